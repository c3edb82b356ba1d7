"""Our JSON Schemas as files, for editors."""

from __future__ import annotations

import json
from collections.abc import Iterable
from importlib import resources

from gearwise.core.errors import input_error, quoted, suggestion
from gearwise.core.kinds.model import Kind

_SUFFIX = ".schema.json"


def schema_text(name: str, kinds: Iterable[Kind] = ()) -> str:
    """One of our schemas, or the `ID-row` or `ID-job` of one of these kinds."""
    files = resources.files("gearwise_schemas").iterdir()
    schemas = {f.name.removesuffix(_SUFFIX): f for f in files if f.name.endswith(_SUFFIX)}
    added = {
        f"{kind.id}-{table}": schema
        for kind in kinds
        for table, schema in (("row", kind.row_schema), ("job", kind.job_schema))
        if not kind.is_built_in
    }
    if name in added:
        return json.dumps(added[name], indent=2, ensure_ascii=False) + "\n"
    if name not in schemas:
        raise input_error(
            f"There is no schema {quoted(name)}.", suggestion(name, [*schemas, *added])
        )
    return schemas[name].read_text(encoding="utf-8")
