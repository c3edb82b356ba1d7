"""Jobs and parts that two rule sets judge differently."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.analysis.audit.goals import all_of, fails, holding, passes
from gearwise.analysis.audit.sampling import sample
from gearwise.analysis.audit.search import find, shrink
from gearwise.analysis.audit.trials import Trials
from gearwise.analysis.diff.rule_changes import RuleChanges
from gearwise.analysis.examples import one_part
from gearwise.core.errors import GearwiseError
from gearwise.core.files.document import from_mapping
from gearwise.core.formulas.ops import Op
from gearwise.core.formulas.terms import Term
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.outcome import Outcome
from gearwise.core.selection.parts import with_parts
from gearwise.core.selection.procedure import Procedure, Step
from gearwise.core.selection.run import Run
from gearwise.machine.axis.model import Axis
from gearwise.machine.planner import AxisPlanner

#: A diff looks for no more moves than this.
MOST_MOVES = 12


@attrs.frozen
class EditionVerdict:
    """One edition's word on a job."""

    verdict: str
    #: The check that keeps the part from passing; None if it passes.
    check: str | None
    #: The job as this edition takes it: without the given inputs that only the other declares.
    job: dict[str, Any]

    @classmethod
    def of(cls, outcome: Outcome, job: dict[str, Any]) -> EditionVerdict:
        lacking = (c.id for c in outcome.checks if c.status == "missing" and not c.advice)
        is_refused = outcome.verdict not in ("pass", "incomplete")
        return cls(outcome.verdict, outcome.governing if is_refused else next(lacking, None), job)


@attrs.frozen
class Move:
    """A verdict that moves. It has been replayed from the job and part as they stand here."""

    before: EditionVerdict
    after: EditionVerdict
    #: For rule sets, the part's ratings; for catalogs, only its model, which the job names too.
    part: dict[str, Any]
    maker_only: bool

    @property
    def sort(self) -> tuple[str | None, ...]:
        return self.before.verdict, self.before.check, self.after.verdict, self.after.check

    def to_dict(self) -> dict[str, Any]:
        return attrs.asdict(self)


def rule_moves(planner: AxisPlanner, changes: RuleChanges) -> list[Move]:
    """One for each changed check that can turn a pass, and for each other pair of verdicts."""
    editions = (changes.old, changes.new)
    if not all(rules.checks for rules in editions) or not any(map(changes.affected, editions)):
        return []
    # Only standing in for one of our checks has an effect beyond the maker's own.
    old, new = ({(id, *c.replaces) for id, c in r.checks.items() if c.replaces} for r in editions)
    search = _Search(planner, *(planner.procedure(rules, old == new) for rules in editions))
    pool = sample([*editions, *search.new.practice], tuple(planner.library.catalogs.values()))
    moves: dict[object, Move] = {}
    for strict, lenient in ((search.new, search.old), (search.old, search.new)):
        # A climb from the whole pool may never get to pass. One from these has only to fail.
        passing = find(pool, passes(lenient))
        for step, goal in _goals(strict, lenient, changes.affected(strict.rules)):
            starts = filter(None, (pool, passing)) if len(moves) < MOST_MOVES else ()
            if found := next(filter(None, (find(start, goal) for start in starts)), None):
                for move in search.moves(found, step.binding_status):
                    moves.setdefault(move.sort, move)
    told = {(move.before.verdict, move.after.verdict) for move in moves.values()}
    others = [m for m in search.moves(pool) if (m.before.verdict, m.after.verdict) not in told]
    return [*moves.values(), *others][:MOST_MOVES]


def _goals(
    strict: Procedure, lenient: Procedure, affected: list[str]
) -> Iterator[tuple[Step, Term]]:
    """Each check that may refuse what the other procedure passes, and the condition for that."""
    replaced = {step.check: step for step in lenient.steps if step.stand_ins}
    for step in strict.binding:
        if step.check in replaced:
            rest = tuple(other for other in lenient.steps if other is not replaced[step.check])
            spared = holding(replaced[step.check].skipped)
            yield step, all_of(passes(attrs.evolve(lenient, steps=rest)), spared, fails(step))
        elif step.rules is strict.rules and step.id in affected:
            yield step, all_of(passes(lenient), fails(step))


@attrs.frozen
class _Search:
    planner: AxisPlanner
    old: Procedure
    new: Procedure

    def moves(self, trials: Trials, *kept: Op) -> Iterator[Move]:
        """The plainest of the trials for each pair of verdicts, and each value of `kept`."""

        def states(trials: Trials) -> NDArray[Any]:
            return np.array([trials(op) for op in (self.old.verdict, self.new.verdict, *kept)]).T

        found = states(trials)
        for state in np.unique(found[found[:, 0] != found[:, 1]], axis=0):

            def holds(trials: Trials, state: NDArray[Any] = state) -> NDArray[np.bool_]:
                return np.asarray((states(trials) == state).all(axis=1))

            trial = shrink(trials.take(np.flatnonzero(holds(trials))), holds)
            # A trial that is no sound job under both sets proves nothing.
            with contextlib.suppress(GearwiseError):
                job, part = trial.job(0), trial.part(0)
                before, after = (self._side(p, job, part) for p in (self.old, self.new))
                if before.verdict != after.verdict:
                    yield Move(before, after, part, maker_only=not self.new.practice)

    def _side(
        self, procedure: Procedure, job: dict[str, Any], part: dict[str, Any]
    ) -> EditionVerdict:
        rules = procedure.rules
        written = as_taken_by(rules, job)
        axis = Axis(self.planner, self.planner.job(written), ())
        kind = self.planner.kinds[rules.selects]
        loaded = axis.mounted(with_parts(axis.job, axis.lending_parts(kind)), kind)
        ratings = from_mapping({name: part[name] for name in part if name in rules.columns})
        return EditionVerdict.of(
            Outcome(Run(procedure, loaded, one_part(ratings, rules)), 0), written
        )


def as_taken_by(rules: RuleSet, job: dict[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in job.get("given", {}).items() if key in rules.inputs}
    return {key: table for key, table in (job | {"given": given}).items() if table}
