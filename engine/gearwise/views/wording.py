"""What the terminal, the report and the workbench all say of a candidate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from gearwise.core.rulesets.model import Entry, RuleSet
from gearwise.core.selection.outcome import CheckResult, Quantity
from gearwise.core.selection.ranking import Candidate
from gearwise.core.units import System, format_number

_T = TypeVar("_T")
_Key = TypeVar("_Key", bound=Hashable)

NO_REMEDY = "No torque limit, longer pause or further input makes it pass."
#: The keys of an entry that describe it, and change no result.
WORDING_KEYS = ("title", "symbol", "source", "inferred", "note", "printed", "erratum")
#: Reasons for skipping a check that leave nothing unchecked.
_NO_GAP = ("replaced", "applies only if part.")


def grouped(items: Iterable[_T], key: Callable[[_T], _Key]) -> dict[_Key, list[_T]]:
    """So that what goes for several is said once. The order is kept."""
    groups: dict[_Key, list[_T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def unchecked_by_reason(candidate: Candidate) -> dict[str, list[CheckResult]]:
    """The checks that did not run, and that nothing stands in for."""
    idle = (check for check in candidate.checks if check.status in ("skipped", "missing"))
    return grouped((c for c in idle if not c.reason.startswith(_NO_GAP)), lambda c: c.reason)


def with_option(candidate: Candidate) -> str:
    return f"{candidate.model} with {candidate.option}" if candidate.option else candidate.model


def title_of(candidate: Candidate) -> str:
    return f"{with_option(candidate)}, from {candidate.catalog}"


def order_heading(candidate: Candidate) -> str | None:
    """None if it should not be ordered."""
    headings = {"pass": "Order", "incomplete": "Order, once confirmed"}
    return headings.get(candidate.verdict)


def tally(candidates: Iterable[Candidate]) -> str:
    counts = Counter(candidate.verdict.replace("_", " ") for candidate in candidates)
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())


def in_cell(quantity: Quantity | None, system: System, unknown: str) -> str:
    """As short as a table needs it."""
    if quantity is None or quantity.value is None:
        return unknown
    if isinstance(quantity.value, float) and not quantity.unit:
        return format_number(quantity.value, 3)
    return quantity.text(system)


def own_source(entry: Entry, rules: RuleSet) -> str:
    """An entry's source, unless that of its rule set covers it."""
    is_own = "source" in entry.data or (entry.source != rules.source and not entry.is_shared)
    return entry.source if is_own else ""
