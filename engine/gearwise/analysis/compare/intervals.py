"""The intervals of a sweep within which one rule set's answer stays the same."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from gearwise.analysis.compare.answers import Judge
from gearwise.analysis.compare.edges import Edge
from gearwise.analysis.compare.steps import modes_of
from gearwise.analysis.compare.swept_input import SweptInput
from gearwise.core.jobs.model import Job
from gearwise.core.selection.outcome import Outcome, quantity_at
from gearwise.core.selection.parts import CatalogRow
from gearwise.core.selection.ranking import Candidate


@attrs.frozen
class Pick:
    listed: CatalogRow
    option: str

    @property
    def model(self) -> str:
        return self.listed.model

    def to_dict(self) -> dict[str, Any]:
        catalog = self.listed.catalog.id
        return {"model": self.model, "catalog": catalog, "option": self.option or None}


@attrs.frozen(kw_only=True)
class SweepInterval:
    """Its ends are in the unit of the axis. An edge with an answer of its own has equal ends."""

    low: float
    high: float
    holds_low: bool
    holds_high: bool
    modes: tuple[str, ...]
    #: A part of the smallest passing size, which passes throughout; by all checks, and the maker's.
    best: Pick | None
    maker_best: Pick | None
    #: The best verdict of the maker's checks on any part, which says why none may pass.
    maker_verdict: str
    #: What changes at its low end: factors that step, and the check that gains or loses a size.
    causes: tuple[str, ...] = ()

    @property
    def answer(self) -> tuple[object, ...]:
        return self.modes, self.best, self.maker_best, self.maker_verdict

    def to_dict(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False) | {
            "modes": list(self.modes),
            "best": self.best and self.best.to_dict(),
            "maker_best": self.maker_best and self.maker_best.to_dict(),
            "causes": list(self.causes),
        }


@attrs.frozen
class _Walk:
    job: Job
    judge: Judge
    swept: SweptInput

    def interval(self, low: float, high: float, before: SweepInterval | None) -> SweepInterval:
        job = self.swept.put(self.job, (low + high) / 2)
        picks = (before.maker_best, before.best) if before else (None, None)
        by_maker = self._best(job, True, picks[0])
        best = self._best(job, False, picks[1])
        sample = by_maker or next(iter(self.judge.rank(job, True).candidates()), None)
        return SweepInterval(
            low=low,
            high=high,
            holds_low=low == high,
            holds_high=low == high,
            modes=modes_of(sample) if sample else (),
            best=Pick(best.listed, best.option) if best else None,
            maker_best=Pick(by_maker.listed, by_maker.option) if by_maker else None,
            maker_verdict=sample.verdict if sample else "fail",
        )

    def _best(self, job: Job, maker_only: bool, held: Pick | None) -> Candidate | None:
        """Of parts of one size, that of the interval before is kept for as long as it passes."""
        best = self.judge.rank(job, maker_only).best
        if best and held and held.listed != best.listed:
            kept = self.judge.candidate(job, held.listed, maker_only)
            if kept and kept.verdict == "pass" and kept.size_rank == best.size_rank:
                return kept
        return best

    def causes(self, before: SweepInterval, after: SweepInterval, edge: Edge) -> Iterator[str]:
        left = edge.at if before.low == before.high else edge.below
        right = edge.at if after.low == after.high else edge.above
        jobs = [self.swept.put(self.job, figure) for figure in (left, right)]
        for maker_only, picks in (
            (True, (before.maker_best, after.maker_best)),
            (False, (before.best, after.best)),
        ):
            for pick in filter(None, picks) if picks[0] != picks[1] else ():
                old, new = (self.judge.candidate(job, pick.listed, maker_only) for job in jobs)
                if old and new and (old.verdict == "pass") != (new.verdict == "pass"):
                    yield from _reasons(old, new)


def _reasons(old: Outcome, new: Outcome) -> Iterator[str]:
    """The check that turns, after the look-ups under it that step."""
    refused = new if old.verdict == "pass" else old
    unmet = (c.id for c in refused.checks if c.status == "missing" and not c.advice)
    id = next(unmet, None) if refused.verdict == "incomplete" else refused.governing
    for step in (step for step in refused.run.procedure.binding if step.id == id):
        for term in refused.point.live_terms(step.check.require):
            if term.kind == "value" and term.args[0].kind in ("table", "cases"):
                figures = (quantity_at(outcome.point, term) for outcome in (old, new))
                before, after = ("none" if x.value is None else x.text() for x in figures)
                if before != after and term.type == "number":
                    yield f"{term.name} {before} → {after}"
        yield step.id


def intervals_of(
    job: Job, judge: Judge, swept: SweptInput, edges: Sequence[Edge]
) -> tuple[SweepInterval, ...]:
    walk = _Walk(job, judge, swept)
    marks = {edge.at: edge for edge in edges}
    points = sorted({swept.low, swept.high, *(at for at in marks if swept.low < at < swept.high)})
    found = [walk.interval(swept.low, swept.low, None)]
    for low, high in itertools.pairwise(points):
        for ends in ((low, high), (high, high)):
            last = found[-1]
            interval = walk.interval(*ends, last)
            if interval.answer == last.answer:
                found[-1] = attrs.evolve(last, high=interval.high, holds_high=interval.holds_high)
            else:
                edge = marks.get(interval.low)
                causes = dict.fromkeys(walk.causes(last, interval, edge) if edge else ())
                found.append(attrs.evolve(interval, causes=tuple(causes)))
    return tuple(found)
