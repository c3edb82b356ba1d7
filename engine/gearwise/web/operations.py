"""The public routes: each is the command of its name, on a job that comes as JSON."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs

from gearwise.accuracy.figures import Accuracy, chain_accuracy
from gearwise.audit.run import Audit, Subject, audit
from gearwise.comparison.axis import parse_sweep
from gearwise.comparison.compare import Comparison, compare
from gearwise.comparison.sweep import sweep
from gearwise.errors import refusal
from gearwise.report.dossier import compile_dossier
from gearwise.report.sizing import sizing_page
from gearwise.results import Selection
from gearwise.train.plan import find_train
from gearwise.train.result import Train
from gearwise.web.options import CATALOG, KIND, MAKER_ONLY, MODEL, RULES, UNITS, Option
from gearwise.web.question import Question


@attrs.frozen
class Operation:
    summary: str
    options: tuple[Option, ...]
    #: Gives the data of a JSON answer, or the text of a page.
    run: Callable[[Question], dict[str, Any] | str]


def selection_of(asked: Question, model: str | None = None) -> Selection:
    how = asked.keywords("kind", "maker_only")
    if model is not None:
        return asked.engine.explain(asked.job, model, asked.catalogs, asked.rules, **how)
    sort = asked.options.get("sort")
    return asked.engine.select(asked.job, asked.catalogs, asked.rules, sort=sort, **how)


def comparison_of(asked: Question) -> Comparison:
    how = asked.keywords("kind", "maker_only")
    return compare(asked.planner, asked.job, asked.catalogs, asked.rule_sets, **how)


def train_of(asked: Question) -> Train:
    how = asked.keywords("maker_only")
    return find_train(asked.planner, asked.job, asked.catalogs, asked.rules, **how)


def accuracy_of(asked: Question) -> Accuracy:
    return chain_accuracy(asked.planner, asked.job, asked.planner.catalogs(asked.catalogs))


def audit_of(asked: Question) -> Audit:
    subjects: list[Subject] = [*asked.rule_sets, *(asked.catalogs or ())]
    if asked.job.fields:
        raise refusal("An audit takes no job.", "Leave it out.", key="job")
    if not subjects:
        raise refusal("Nothing is named to audit.", "Add ?rules=ID or ?catalog=ID, or send a file.")
    return audit(asked.planner, subjects)


def _compare(asked: Question) -> dict[str, Any]:
    comparison, varied = comparison_of(asked), asked.options["sweep"]
    return (comparison if varied is None else sweep(comparison, *parse_sweep(varied))).to_dict()


def _report(asked: Question) -> str:
    how = asked.keywords("model", "kind", "maker_only")
    dossier = compile_dossier(
        asked.engine, asked.job, catalogs=asked.catalogs, rules=asked.rules, **how
    )
    return sizing_page(dossier, asked.system)


SELECTING = (CATALOG, RULES, KIND, MAKER_ONLY)
ANY_MODEL = Option("model", "A model, or CATALOG:MODEL. Default: the best.")
COMPARING = (
    CATALOG,
    Option("rules", "An installed rule set's id. Default: every maker's.", repeats=True),
    KIND,
    MAKER_ONLY,
)
_SORT = Option("sort", "Within a verdict, rank by a column, a value or `utilization`.")
_SWEEP = Option("sweep", "NAME or NAME=LOW:HIGH: an input to vary, such as `cycles_per_hour`.")
AUDITING = (
    Option("rules", "An installed rule set to audit.", repeats=True),
    Option("catalog", "An installed catalog to audit.", repeats=True),
)

OPERATIONS = {
    "select": Operation(
        "Rank the parts that suit a job.",
        (*SELECTING, _SORT),
        lambda asked: selection_of(asked).to_dict(),
    ),
    "explain": Operation(
        "Judge one model, and find what would make it pass.",
        (MODEL, *SELECTING),
        lambda asked: selection_of(asked, asked.options["model"]).to_dict(),
    ),
    "cycle": Operation(
        "Work out the figures of the load alone.",
        (),
        lambda asked: asked.engine.cycle(asked.job).to_dict(),
    ),
    "compare": Operation(
        "Hold the makers' procedures side by side on one job.", (*COMPARING, _SWEEP), _compare
    ),
    "train": Operation(
        "Find a motor, a gearbox and a coupling together.",
        (CATALOG, RULES, MAKER_ONLY),
        lambda asked: train_of(asked).to_dict(),
    ),
    "accuracy": Operation(
        "Work out the stiffness, lost motion and accuracy of the job's chain.",
        (CATALOG,),
        lambda asked: accuracy_of(asked).to_dict(),
    ),
    "audit": Operation(
        "Find what is wrong or unproven in rule sets and catalogs.",
        AUDITING,
        lambda asked: audit_of(asked).to_dict(),
    ),
    "report": Operation(
        "Write a sizing report, as one HTML file.", (ANY_MODEL, *SELECTING, UNITS), _report
    ),
}
