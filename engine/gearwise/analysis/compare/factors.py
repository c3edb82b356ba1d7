"""A check's demand and limit as products, so that those of two makers can be cancelled."""

from __future__ import annotations

import math
from collections.abc import Iterator

import attrs

from gearwise.core.formulas import ops
from gearwise.core.formulas.margins import sides
from gearwise.core.formulas.notation import as_text, symbolic
from gearwise.core.formulas.point import Point
from gearwise.core.formulas.terms import Term
from gearwise.core.selection.outcome import Outcome, Quantity, quantity_at
from gearwise.core.selection.procedure import Step
from gearwise.core.units.dimension import NUMBER

#: Values can be nested so that writing their product out would never end.
_MOST_FACTORS = 64


@attrs.frozen(eq=False)
class Factor:
    term: Term
    point: Point
    #: 1 if it raises the utilization, -1 if it lowers it.
    power: int

    @property
    def name(self) -> str:
        return as_text(symbolic(self.term))

    @property
    def figure(self) -> float:
        return float(self.point.get(self.term.op))

    @property
    def quantity(self) -> Quantity:
        return quantity_at(self.point, self.term)

    @property
    def is_one(self) -> bool:
        return self.term.dimension == NUMBER and self.figure == 1

    def equals(self, other: Factor) -> bool:
        return (
            self.power == other.power
            and self.term.dimension == other.term.dimension
            and math.isclose(self.figure, other.figure, rel_tol=ops.TOLERANCE)
        )


def factors_of(term: Term, point: Point, power: int = 1) -> list[Factor]:
    """Of a choice, only the side taken. A value that is no product keeps its name."""
    found: list[Factor] = []
    pending = [(term, power)]
    while pending:
        term, power = pending.pop()
        inner = _taken(term, point, through_values=True)
        if inner.kind in ("*", "/") and len(found) + len(pending) < _MOST_FACTORS:
            first, *rest = inner.args
            pending += [(arg, -power if inner.kind == "/" else power) for arg in reversed(rest)]
            pending.append((first, power))
        else:
            found.append(Factor(_taken(term, point, through_values=False), point, power))
    return found


def _taken(term: Term, point: Point, through_values: bool) -> Term:
    while True:
        if term.kind == "value" and through_values:
            term = term.args[0]
        elif term.kind == "if" and len(live := point.live_args(term)) == 2:
            term = live[1]
        else:
            return term


@attrs.frozen(eq=False)
class Demand:
    """The comparison that decides a check for one part."""

    step: Step
    point: Point
    comparison: Term

    @property
    def factors(self) -> list[Factor]:
        demand, limit = sides(self.comparison)
        return [*factors_of(demand, self.point), *factors_of(limit, self.point, -1)]

    @property
    def rating(self) -> Term | None:
        """The part's column that the limit is a multiple of, if there is one."""
        limit = sides(self.comparison)[1]
        columns = [
            factor.term
            for factor in factors_of(limit, self.point)
            if factor.power > 0 and factor.term.kind == "part"
        ]
        return next((term for term in columns if term.dimension == limit.dimension), None)

    @property
    def name(self) -> str:
        """The same for the checks of any maker that bound the same rating."""
        return self.rating.name if self.rating else self.step.id

    @property
    def required(self) -> ops.Op:
        """The least rating that would do; or, with no rating, the demand."""
        demand, limit = sides(self.comparison)
        if self.rating is None or self.rating.op.key == limit.op.key:
            return demand.op
        return ops.apply("*", demand.op, ops.divide(self.rating.op, limit.op))


def demands_of(outcome: Outcome) -> Iterator[Demand]:
    """Those of the checks that apply and count for the verdict."""
    point = outcome.point
    for step in outcome.run.procedure.binding:
        counts = point.get(step.applies) and not point.get(step.check.advice.op)
        if counts and (comparison := point.deciding(step.check.require)):
            yield Demand(step, point, comparison)


def uncancelled(own: list[Factor], other: list[Factor]) -> tuple[list[Factor], list[Factor]]:
    """What is left of two products once their equal factors are struck out."""
    own, other = list(own), list(other)
    for by_name in (True, False):
        for factor in list(own):
            twins = (
                f for f in other if factor.equals(f) and (not by_name or f.name == factor.name)
            )
            if twin := next(twins, None):
                own.remove(factor)
                other.remove(twin)
    return _telling(own), _telling(other)


def _telling(factors: list[Factor]) -> list[Factor]:
    return [factor for factor in factors if factor.term.kind != "literal" or not factor.is_one]
