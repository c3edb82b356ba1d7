"""Why one rule set does not pass a part that another does."""

from __future__ import annotations

from typing import Any

import attrs

from gearwise.analysis.compare.factors import Demand, Factor, demands_of, uncancelled
from gearwise.analysis.compare.steps import modes_of
from gearwise.core.formulas.terms import walk
from gearwise.core.selection.outcome import CheckResult
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System


@attrs.frozen(eq=False)
class Divergence:
    """`strict` and `lenient` are the same part under two rule sets; only the second passes it."""

    strict: Candidate
    lenient: Candidate
    #: unknown, factors, skipped, unchecked or check: see docs/compare.md.
    cause: str
    #: The check that keeps the part from passing, and the lenient set's on the same rating.
    check: CheckResult | None = None
    counterpart: CheckResult | None = None
    #: The factors of each of the two that the other does not have.
    factors: tuple[Factor, ...] = ()
    other_factors: tuple[Factor, ...] = ()

    @property
    def step(self) -> str | None:
        """The first thing that the two do differently on the way to that check."""
        named = [f.name for f in (*self.factors, *self.other_factors) if f.term.kind != "literal"]
        return named[0] if named else self.check.id if self.check else None

    def text(self, system: System = "metric") -> str:
        """What follows the strict rule set's name."""
        model, other, check = self.strict.model, self.lenient.rules, self.check
        if self.cause == "unknown" or check is None:
            return f"cannot judge {model}, which {other} passes: it needs {self._lacking}."
        verb = "refuses" if self.strict.verdict == "fail" else "does not recommend"
        text = f"{verb} {model}, which {other} passes. Its check {check.id}{_in_mode(self.strict)}"
        if check.demand and check.limit and not check.reason:
            text += f" has {check.demand.text(system)} against {check.limit.text(system)}."
        else:
            text += f" is not met: {check.reason}." if check.reason else " is not met."
        return f"{text} {self._difference(system)}".rstrip()

    @property
    def _lacking(self) -> str:
        return listing(self.strict.missing)

    def _difference(self, system: System) -> str:
        other, counterpart = self.lenient.rules, self.counterpart
        if counterpart is None:
            return f"{other} has no such check."
        if self.cause == "skipped":
            return f"{other} skips that{_in_mode(self.lenient)}: {counterpart.reason}."
        if self.cause != "factors":
            return ""
        own, theirs = (_product(side, system) for side in (self.factors, self.other_factors))
        if not own:
            return f"Only {other} takes {theirs}."
        return f"It takes {own}, where {other} takes {theirs or 'no such factor'}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "rules": self.strict.rules,
            "against": self.lenient.rules,
            "model": self.strict.model,
            "catalog": self.strict.catalog,
            "verdict": self.strict.verdict,
            "cause": self.cause,
            "step": self.step,
            "check": self.check and self.check.to_dict(),
            "counterpart": self.counterpart and self.counterpart.to_dict(),
            "factors": [_described(factor) for factor in self.factors],
            "other_factors": [_described(factor) for factor in self.other_factors],
            "message": f"{self.strict.rules} {self.text()}",
        }


def _in_mode(candidate: Candidate) -> str:
    modes = modes_of(candidate)
    return f" (mode {', '.join(modes)})" if modes else ""


def _product(factors: tuple[Factor, ...], system: System) -> str:
    def wording(factor: Factor) -> str:
        figure = factor.quantity.text(system)
        text = figure if factor.term.kind == "literal" else f"{factor.name} = {figure}"
        return text if factor.power > 0 else f"{text} on the limit's side"

    return listing([wording(factor) for factor in factors])


def _described(factor: Factor) -> dict[str, Any]:
    return {"name": factor.name, "power": factor.power} | factor.quantity.to_dict()


def find_divergence(strict: Candidate, lenient: Candidate) -> Divergence:
    if strict.verdict == "incomplete":
        lacking = (c for c in strict.checks if c.status == "missing" and not c.advice)
        return Divergence(strict, lenient, "unknown", next(lacking, None))
    step = strict.governing_step
    assert step is not None
    check = _result(strict, step.id)
    demand = next((d for d in demands_of(strict) if d.step is step), None)
    rivals = [d for d in demands_of(lenient) if demand and d.name == demand.name]
    if demand and rivals:
        rival = max(rivals, key=lambda d: d.point.get(d.required))
        own, other = uncancelled(demand.factors, rival.factors)
        cause, counterpart = "factors" if own or other else "check", _result(lenient, rival.step.id)
        return Divergence(strict, lenient, cause, check, counterpart, tuple(own), tuple(other))
    if namesake := _dormant(lenient, demand, step.id):
        cause = "skipped" if namesake.status == "skipped" else "check"
        return Divergence(strict, lenient, cause, check, namesake)
    return Divergence(strict, lenient, "unchecked", check)


def _result(candidate: Candidate, id: str) -> CheckResult:
    return next(check for check in candidate.checks if check.id == id)


def _dormant(lenient: Candidate, demand: Demand | None, id: str) -> CheckResult | None:
    """A check that reads the same rating or has the same id, though it sets no demand here."""
    rating = demand.rating if demand else None
    for step in lenient.run.procedure.binding:
        reads = (term.name for term in walk(step.check.require) if term.kind == "part")
        if rating.name in reads if rating else step.id == id:
            return _result(lenient, step.id)
    return None
