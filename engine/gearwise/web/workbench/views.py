"""The page's tabs. Each answers with a few kilobytes, where the public route may take megabytes."""

from __future__ import annotations

from gearwise.web.operations import ANY_MODEL, AUDITING, COMPARING, SELECTING, Operation
from gearwise.web.options import CATALOG, MAKER_ONLY, RULES, UNITS, QueryParameter
from gearwise.web.workbench.chain import chain_view
from gearwise.web.workbench.findings import findings_view
from gearwise.web.workbench.makers import makers_view
from gearwise.web.workbench.ranking import ranking_view
from gearwise.web.workbench.sets import sets_view
from gearwise.web.workbench.working import working_view

_ALL = QueryParameter("all", "Show every row, not an overview.", is_flag=True)

VIEWS = {
    "select": Operation("Selection", (*SELECTING, _ALL, UNITS), ranking_view),
    "explain": Operation("Calculation", (*SELECTING, ANY_MODEL, UNITS), working_view),
    "compare": Operation("Makers", (*COMPARING, UNITS), makers_view),
    "train": Operation("Train", (CATALOG, RULES, MAKER_ONLY, _ALL, UNITS), sets_view),
    "accuracy": Operation("Accuracy", (CATALOG, UNITS), chain_view),
    "audit": Operation("Audit", AUDITING, findings_view),
}
