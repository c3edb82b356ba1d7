"""Two rule sets or two catalogs: what differs in meaning, and jobs whose verdict moves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

import gearwise
from gearwise.analysis.diff.catalog_changes import CatalogChanges
from gearwise.analysis.diff.catalog_moves import catalog_moves
from gearwise.analysis.diff.changes import Change, differing
from gearwise.analysis.diff.moves import Move, rule_moves
from gearwise.analysis.diff.rule_changes import RuleChanges
from gearwise.core.catalogs.model import Catalog
from gearwise.core.describe import FORMAT, describe_catalog, describe_rules
from gearwise.core.errors import GearwiseError, input_error
from gearwise.core.rulesets.model import RuleSet
from gearwise.machine.planner import AxisPlanner

Item = RuleSet | Catalog

_SEARCH_NOTE = "The search for verdicts that move is a sample. Finding none proves nothing."


@attrs.frozen(eq=False)
class Difference:
    """What changes from one edition to another."""

    old: Item
    new: Item
    changes: tuple[Change, ...]
    #: Titles, sources, notes and the like, which change no result.
    remarks: tuple[Change, ...]
    moves: tuple[Move, ...]
    notes: tuple[str, ...]
    #: What the caller calls the two.
    names: tuple[str, str]

    def to_dict(self) -> dict[str, Any]:
        old, new = (
            describe_rules(item) if isinstance(item, RuleSet) else describe_catalog(item)
            for item in (self.old, self.new)
        )
        return {
            "format": FORMAT,
            "gearwise": gearwise.__version__,
            "kind": "rules" if isinstance(self.old, RuleSet) else "catalog",
            "old": old,
            "new": new,
            "changes": [change.to_dict() for change in self.changes],
            "remarks": [change.to_dict() for change in self.remarks],
            "moves": [move.to_dict() for move in self.moves],
            "notes": list(self.notes),
        }


def _sort(item: Item) -> str:
    return f"{item.selects} rule set" if isinstance(item, RuleSet) else f"{item.kind} catalog"


def pair_of(olds: Sequence[Item], news: Sequence[Item]) -> tuple[Item, Item]:
    """An id may stand for a rule set and a catalog. Two of one sort are taken, if there are any."""
    pairs = [(old, new) for old in olds for new in news]
    return next((pair for pair in pairs if _sort(pair[0]) == _sort(pair[1])), pairs[0])


def diff(planner: AxisPlanner, old: Item, new: Item, names: tuple[str, str]) -> Difference:
    if _sort(old) != _sort(new):
        message = f"'{old.id}' is a {_sort(old)}, but '{new.id}' is a {_sort(new)}."
        raise input_error(message, "Name two rule sets or two catalogs, for one kind of part.")
    found: RuleChanges | CatalogChanges
    moves: list[Move] = []
    note = _SEARCH_NOTE
    if isinstance(old, RuleSet) and isinstance(new, RuleSet):
        found = RuleChanges(old, new)
        moves = rule_moves(planner, found)
        if not (old.checks and new.checks):
            note = "A rule set without checks gives no verdict that could move."
    else:
        assert isinstance(old, Catalog)
        assert isinstance(new, Catalog)
        found = CatalogChanges(old, new)
        moves, note = _for_catalogs(planner, found)
    changes = tuple(found.changes())
    keys = ("id", "title", "maker", "version", "source")
    about = ({name: getattr(item, name) or None for name in keys} for item in (old, new))
    remarks = (*differing("wording", *about), *found.remarks())
    return Difference(old, new, changes, remarks, tuple(moves), (note,) if changes else (), names)


def _for_catalogs(planner: AxisPlanner, found: CatalogChanges) -> tuple[list[Move], str]:
    kind = found.new.part_kind
    if not (kind.has_rules or found.new.rules):
        return [], f"A {kind.id} gets no verdict of its own, so no jobs are given."
    try:
        catalog_sets = [planner.catalog_set([c], None, kind, False) for c in (found.old, found.new)]
    except GearwiseError as error:
        return [], f"No verdicts could be worked out: {error}"
    return catalog_moves(planner, found, catalog_sets), _SEARCH_NOTE
