"""The remedy for an incomplete candidate: what to confirm, and within which bounds it passes."""

from __future__ import annotations

import numpy as np

from gearwise.core.formulas.frame import Frame
from gearwise.core.formulas.terms import Term
from gearwise.core.rulesets.model import Input
from gearwise.core.search.bisection import Figures
from gearwise.core.search.vary import JobVariants
from gearwise.core.selection.outcome import Outcome, Quantity
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.tables import OneJob
from gearwise.core.units import Unit
from gearwise.machine.remedies.model import Need, Remedy
from gearwise.machine.remedies.search import PassSearch, roundings


def to_confirm(candidate: Candidate) -> Remedy | None:
    needs = needs_of(candidate)
    return Remedy(kind="confirm", candidate=candidate, needs=needs) if needs else None


def needs_of(outcome: Outcome) -> tuple[Need, ...]:
    """Empty if some unknown figure makes it fail whatever it turns out to be."""
    if outcome.is_unjudged:
        return ()
    leaves = {t.name: t for t in outcome.run.procedure.terms if t.kind in ("input", "part")}
    needs = [_solved(outcome, leaves[n]) if n in leaves else Need(n) for n in outcome.missing]
    return () if None in needs else tuple(filter(None, needs))


def _solved(outcome: Outcome, term: Term) -> Need | None:
    run, name, unit = outcome.run, term.name, term.unit
    checks = zip(run.procedure.steps, outcome.checks, strict=True)
    steps = [step for step, check in checks if check.missing == (name,) and not check.advice]
    if unit is None or not steps:
        return Need(name)

    def frame_for(figures: Figures) -> Frame:
        if term.kind == "part":
            column = {name.removeprefix("part."): figures}
            return Frame(OneJob(run.job), run.parts.take([outcome.part] * len(figures), **column))
        return Frame(JobVariants(run.job, {name: figures}), run.parts.take([outcome.part]))

    # As the only unknown, it must pass every check, those that giving it switches on included.
    search = PassSearch(run.procedure, frame_for, None if len(outcome.missing) == 1 else steps)
    grid = _possible(term, unit)
    lowest = search.first_passing(grid)
    if lowest is None:
        return None
    highest = search.last_passing(np.r_[lowest, grid[grid > lowest]])

    def bound(figure: float, end: float, safe_side: int) -> Quantity | None:
        if figure == end:
            return None
        rounded = list(roundings(figure, unit, safe_side))
        passing = search.passes(np.array([unit.to_si(value.value) for value in rounded]))
        return rounded[int(passing.argmax())]

    return Need(name, bound(lowest, grid[0], +1), bound(highest, grid[-1], -1))


def _possible(term: Term, unit: Unit) -> Figures:
    """Rising figures over all that it could be."""
    if unit.offset:
        grid = np.linspace(150.0, 600.0, 46)
    else:
        grid = (
            np.geomspace(0.01, 1, 21)
            if unit.text == "%"
            else unit.to_si(np.geomspace(1e-5, 1e8, 53))
        )
    allowed = term.detail.range if isinstance(term.detail, Input) else None
    if allowed is None:
        return grid
    inside = [x for x in (*grid, allowed.low, allowed.high) if np.isfinite(x) and allowed.holds(x)]
    return np.unique(inside) if inside else grid
