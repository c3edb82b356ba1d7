"""The calculations of several rule sets for one part, lined up step by step."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from gearwise.analysis.compare.factors import demands_of
from gearwise.core.formulas import ops
from gearwise.core.formulas.notation import unit_of
from gearwise.core.formulas.terms import Term
from gearwise.core.rulesets.status import STATUSES
from gearwise.core.selection.outcome import (
    Outcome,
    Quantity,
    comparison_unit,
    quantity_at,
    quantity_of,
)
from gearwise.core.selection.reasons import live_roots
from gearwise.core.units import Unit
from gearwise.core.units.dimension import NUMBER

#: The kinds of step, in the order in which they are shown.
KINDS = ("mode", "factor", "value", "requirement")


@attrs.frozen(eq=False)
class StepFigure:
    """One rule set's result for a step."""

    kind: str
    name: str
    value: Quantity
    op: ops.Op
    unit: Unit | None
    #: For a mode: all that it can be.
    choices: frozenset[str] = frozenset()
    #: For a requirement: the part's rating, and the check that asks for it, with its status.
    rating: Quantity | None = None
    check: str | None = None
    status: str | None = None

    def agrees(self, other: StepFigure) -> bool:
        own, theirs = self.value.value, other.value.value
        if self.unit and other.unit and isinstance(own, float) and isinstance(theirs, float):
            return math.isclose(self.unit.to_si(own), other.unit.to_si(theirs), rel_tol=1e-9)
        shared = self.choices & other.choices
        # Two makers may have different words for the same mode.
        return own == theirs or (self.kind == "mode" and not {own, theirs} <= shared)

    def to_dict(self) -> dict[str, Any]:
        about = {"check": self.check, "status": self.status} if self.check else {}
        return self.value.to_dict() | about


@attrs.frozen
class StepRow:
    kind: str
    #: A value's id; for a requirement, the part's column or else the check's id.
    name: str
    #: By the id of each rule set that has this step.
    figures: Mapping[str, StepFigure]
    differs: bool

    @property
    def rating(self) -> Quantity | None:
        return next(iter(self.figures.values())).rating

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "name": self.name,
            "differs": self.differs,
            "rating": self.rating and self.rating.to_dict(),
            "figures": {id: figure.to_dict() for id, figure in self.figures.items()},
        }


def own_values(outcome: Outcome) -> list[Term]:
    """The maker's own values that its checks rest on here, in the order of calculation."""
    procedure, point = outcome.run.procedure, outcome.point
    values = procedure.rules.values
    return [
        term
        for term in point.live_terms(*live_roots(procedure, point))
        if term.kind == "value"
        and term.type != "truth"
        and not term.axes & ops.SEGMENT
        and term.name in values
        and values[term.name].term is term
        and not values[term.name].entry.is_shared
    ]


def modes_of(outcome: Outcome) -> tuple[str, ...]:
    """The texts that the procedure works out, such as its duty type."""
    texts = (outcome.point.value(term) for term in own_values(outcome) if term.type == "text")
    return tuple(str(text) for text in texts if text)


def figures_of(outcome: Outcome) -> Iterator[StepFigure]:
    point = outcome.point
    for term in own_values(outcome):
        kind = "mode" if term.type == "text" else "factor" if term.dimension == NUMBER else "value"
        unit = None if kind == "mode" else unit_of(term)
        value = quantity_at(point, term)
        yield StepFigure(kind, term.name, value, term.op, unit, term.choices or frozenset())
    # Of several checks on one rating, the last is kept: the worst, and then the most demanding.
    for demand in sorted(
        demands_of(outcome),
        key=lambda d: (point.get(d.step.status), point.get(d.required)),
    ):
        rating = demand.rating
        unit = unit_of(rating) if rating else comparison_unit(demand.comparison)
        yield StepFigure(
            "requirement",
            demand.name,
            quantity_of(float(point.get(demand.required)), unit),
            demand.required,
            unit,
            rating=quantity_at(point, rating) if rating else None,
            check=demand.step.id,
            status=STATUSES[int(point.get(demand.step.status))],
        )


def line_up(outcomes: Mapping[str, Outcome]) -> tuple[StepRow, ...]:
    """Values are matched by their ids, and checks by the rating that they bound."""
    table: dict[tuple[str, str], dict[str, StepFigure]] = {}
    for id, outcome in outcomes.items():
        for figure in figures_of(outcome):
            table.setdefault((figure.kind, figure.name), {})[id] = figure
    rows = []
    for (kind, name), figures in table.items():
        pairs = itertools.combinations(figures.values(), 2)
        acts = kind == "factor" and any(figure.value.value != 1 for figure in figures.values())
        unasked = (acts or kind == "requirement") and len(figures) < len(outcomes)
        rows.append(StepRow(kind, name, figures, unasked or not all(a.agrees(b) for a, b in pairs)))
    return tuple(sorted(rows, key=_place))


def _place(row: StepRow) -> tuple[int, bool, str]:
    is_requirement = row.kind == "requirement"
    return KINDS.index(row.kind), is_requirement and not row.rating, row.name * is_requirement
