"""What only our own page asks for. None of it is public."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import tomli_w

import gearwise
from gearwise.core.errors import input_error
from gearwise.core.files.document import from_mapping
from gearwise.views.document import Look, Paragraph, ResultDocument
from gearwise.views.forms import describe_forms, has_chain, leading_model
from gearwise.views.renderers.workbench import to_workbench
from gearwise.views.rendering import present
from gearwise.views.uploads import describe_file, describe_recordings
from gearwise.web.contents import read_upload, unwrap
from gearwise.web.operations import (
    ANY_MODEL,
    AUDITING,
    COMPARING,
    SELECTING,
    Operation,
    accuracy_of,
    audit_of,
    comparison_of,
    selection_of,
    train_of,
)
from gearwise.web.options import CATALOG, MAKER_ONLY, RULES, UNITS, QueryParameter
from gearwise.web.request import ApiRequest

#: Base64 makes a file a third longer, and the job needs room beside it.
_FILE_SHARE = 0.72
_ALL = QueryParameter("all", "Show every row, not an overview.", is_flag=True)


def describe_setup(engine: gearwise.Engine, body_bytes: int) -> dict[str, Any]:
    return describe_forms(engine.inventory()) | {"fileBytes": int(body_bytes * _FILE_SHARE)}


def open_file(
    engine: gearwise.Engine, query: Mapping[str, str], body: Mapping[str, Any]
) -> dict[str, Any]:
    return describe_file(engine, read_upload(body), query.get("expected"))


def columns_in(body: Mapping[str, Any]) -> dict[str, Any]:
    contents = unwrap(body)
    return describe_recordings(contents.job, contents.recordings)


def save_job(body: Mapping[str, Any]) -> dict[str, Any]:
    """A faulty job is written too: it may be a day's work."""
    try:
        return {"text": tomli_w.dumps(from_mapping(unwrap(body).job, None).data)}
    except TypeError:
        raise input_error("A list holds a null, which TOML does not have.", "Remove it.") from None


def _drawn(request: ApiRequest, result: gearwise.Result) -> dict[str, Any]:
    return to_workbench(present(result, Look(request.system, bool(request.options.get("all")))))


def _tab(
    title: str, options: tuple[QueryParameter, ...], ask: Callable[[ApiRequest], gearwise.Result]
) -> Operation:
    return Operation(title, options, lambda request: _drawn(request, ask(request)))


def _calculation(request: ApiRequest) -> gearwise.Result:
    """Of the model that was clicked, or else of the first in the list."""
    if (model := request.options["model"]) is not None:
        return selection_of(request, model)
    selection = selection_of(request)
    model = leading_model(selection)
    return selection if model is None else selection_of(request, model)


def _accuracy(request: ApiRequest) -> dict[str, Any]:
    if not has_chain(request.job, request.engine.inventory()):
        hint = Paragraph("Name a gearbox or coupling model, or add components under Accuracy.")
        return to_workbench(
            ResultDocument(title="", summary="There is no chain to work out yet.", blocks=[hint])
        )
    return _drawn(request, accuracy_of(request))


#: The page's tabs. Each answers with a few kilobytes, where the public route may take megabytes.
VIEWS = {
    "select": _tab("Selection", (*SELECTING, _ALL, UNITS), selection_of),
    "explain": _tab("Calculation", (*SELECTING, ANY_MODEL, UNITS), _calculation),
    "compare": _tab("Makers", (*COMPARING, UNITS), comparison_of),
    "train": _tab("Train", (CATALOG, RULES, MAKER_ONLY, _ALL, UNITS), train_of),
    "accuracy": Operation("Accuracy", (CATALOG, RULES, UNITS), _accuracy),
    "audit": _tab("Audit", AUDITING, audit_of),
}
