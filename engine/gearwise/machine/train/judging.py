"""The checks of all stages on many combinations of parts, and the torque limit that each needs.

The checks of a stage may read any stage's columns. Each is rewritten so that such a column has a
name of its own, whoever reads it. The combinations are then one table of parts to a frame.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Indices
from gearwise.core.formulas import ops
from gearwise.core.formulas.frame import CycleGroup, Frame
from gearwise.core.formulas.ops import Op
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.status import MISSING, PASS
from gearwise.core.search.bisection import Figures, bisect, whole_middle
from gearwise.core.search.vary import JobVariants
from gearwise.core.selection.procedure import Procedure
from gearwise.core.selection.tables import OneJob, figure_of
from gearwise.machine.axis.model import Axis
from gearwise.machine.train.candidates import StageCandidates
from gearwise.machine.train.obstacles import (
    REFUSED,
    CheckOp,
    MissingCount,
    Obstacles,
    as_missing_count,
    missing_count_of,
)
from gearwise.machine.train.rewriting import for_job, inputs_of, is_costly, reader, substitution

#: Limits have four digits, and reach down to a hundredth of what the motor gives.
_RUNGS_A_DECADE, _DECADES = 9000, 2
#: What a frame calls the torque limit.
_LIMIT = "limit"


def _column_name(stage: int, column: str) -> str:
    return f"{stage}:{column}"


@attrs.frozen(eq=False)
class _Fetched:
    """Parts for a frame, whose columns are fetched when they are read."""

    count: int
    fetch: Callable[[str], Any]
    memo: dict[bytes, Any] = attrs.Factory(dict)

    def column(self, name: str) -> Any:
        return self.fetch(name)


@attrs.frozen(eq=False)
class _FetchedJobs:
    """Likewise versions of a job, one for each combination."""

    count: int
    fetch: Callable[[str], Any]
    cycles: Sequence[CycleGroup]

    def column(self, name: str) -> Any:
        return self.fetch(name)[:, None]


@attrs.frozen(eq=False)
class _Check:
    id: str
    #: The operation that gives its status.
    op: Op
    #: The positions of the stages whose columns it reads.
    stages: frozenset[int]
    reads_limit: bool
    #: Whether it runs over the cycle for each combination.
    is_costly: bool


@attrs.frozen(eq=False)
class _GroupChecks:
    checks: tuple[_Check, ...]
    verdict: Op


def _ops(checks: Iterable[_Check]) -> list[CheckOp]:
    return [(check.id, check.op) for check in checks]


class CombinationJudge:
    """`stages` are combined one part each. The last is held against the others as a grid.

    A combination is a row of positions, one in each stage but the last, or in the first few.
    """

    def __init__(
        self, axis: Axis, job: Job, stages: Sequence[StageCandidates], obstacles: Obstacles
    ) -> None:
        self.stages, self._obstacles, self._roles = list(stages), obstacles, axis.roles
        self._last, link = len(stages) - 1, stages[-1]
        #: The link's figures that the other stages' checks read. At first they go without a link.
        unlinked = job.without_inputs({link.kind.name("model")})
        self._of_link = {name: (self._last, column) for name, column in link.lent(unlinked).items()}
        self._job = OneJob(unlinked)
        self._typed_limit = figure_of(job, axis.roles.torque_limit)
        self._lent = {
            name: (position, column)
            for position, stage in enumerate(stages[:-1])
            for name, column in stage.lent(job).items()
        }
        named = {stage.kind.name("model"): "any" for stage in stages[:-1] if stage.catalog_set}
        self._groups: list[list[_GroupChecks]] = []
        for position, stage in enumerate(stages):
            own = (
                axis.mounted(job.with_inputs(named), stage.kind)
                if position == self._last
                else unlinked
            )
            procedures = [group.procedure for group, _ in stage.groups] if stage.is_judged else []
            self._groups.append([self._checks(own, position, each) for each in procedures])
        self._linked = [
            [self._checks(unlinked, at, g.procedure, linked=True) for g, _ in stage.groups]
            if stage.is_judged
            else []
            for at, stage in enumerate(stages[:-1])
        ]

    def _rewriter(
        self, job: Job, position: int, roots: Iterable[Op], linked: bool = False
    ) -> Callable[[Op], Op]:
        """What puts the job, and the other stages' columns, into the operations of one stage."""
        leaf = ops.job_input if position == self._last else ops.part_column
        read = inputs_of(roots)
        lendable = self._lent | self._of_link if linked else self._lent
        lent = {n: place for n, place in lendable.items() if n in read and place[0] != position}
        varied = {name: leaf(_column_name(*place)) for name, place in lent.items()}
        certain = [
            n for n, (at, c) in lent.items() if not np.isnan(self.stages[at].column(c)).any()
        ]
        varied[self._roles.torque_limit] = leaf(_LIMIT)
        return for_job(job, varied, certain, lambda c: ops.part_column(_column_name(position, c)))

    def _checks(
        self, job: Job, position: int, procedure: Procedure, linked: bool = False
    ) -> _GroupChecks:
        if not procedure.steps:  # all its checks run on another stage
            return _GroupChecks((), ops.const(np.int8(PASS)))
        rewrite = self._rewriter(procedure.bind(job), position, [procedure.verdict], linked)
        checks = []
        for step in procedure.binding:
            op = rewrite(step.binding_status)
            names = inputs_of([op])
            stages = frozenset(int(name.partition(":")[0]) for name in names - {_LIMIT})
            checks.append(_Check(step.id, op, stages | {position}, _LIMIT in names, is_costly(op)))
        return _GroupChecks(tuple(checks), rewrite(procedure.verdict))

    def rewritten(self, position: int, op: Op, *, linked: bool = False) -> Op:
        """An operation on the part of one stage, for `figures`. `linked`: it reads the link too."""
        return self._rewriter(self._job.job, position, [op], linked)(op)

    def _fetch(self, parts: Indices, limits: Figures | None) -> Callable[[str], Figures]:
        def fetch(name: str) -> Figures:
            if name == _LIMIT:
                own = np.full(len(parts), np.nan) if limits is None else limits
                return np.asarray(np.fmin(own, self._typed_limit))
            position, _, column = name.partition(":")
            return np.asarray(self.stages[int(position)].column(column)[parts[:, int(position)]])

        return fetch

    def _frame(self, parts: Indices, limits: Figures | None = None) -> Frame:
        return Frame(self._job, _Fetched(len(parts), self._fetch(parts, limits)))

    def figures(self, op: Op, parts: Indices, limits: Figures | None = None) -> Figures:
        """The value of an operation from `rewritten`, for each combination."""
        return np.asarray(self._frame(parts, limits).grid(op)[0])

    def alike(self, position: int, roots: Sequence[Op], parts: Indices, limits: Figures) -> Indices:
        """For each set, the first with the same part at a stage and the same figures to read."""
        rewrite, fetch = self._rewriter(self._job.job, position, roots), self._fetch(parts, limits)
        read = [np.nan_to_num(fetch(name), nan=np.inf) for name in inputs_of(map(rewrite, roots))]
        rows = np.column_stack([parts[:, position], *read])
        _, firsts, inverse = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        return np.asarray(firsts[inverse.ravel()])

    def _by_group(self, position: int, parts: Indices) -> Iterator[tuple[_GroupChecks, Indices]]:
        """Each group of a stage, with the places in `parts` of its own candidates."""
        groups = self.stages[position].group_of[parts]
        for index, checks in enumerate(self._groups[position]):
            if len(at := np.flatnonzero(groups == index)):
                yield checks, at

    def drop_unsuited(self, position: int) -> MissingCount:
        """Drop a stage's candidates that fail on their own. Gives the count of those that stay."""
        stage = self.stages[position]
        every, counts = np.arange(len(stage)), np.zeros(len(stage), np.int16)
        for group, at in self._by_group(position, every):
            own = (c for c in group.checks if c.stages == {position} and not c.reads_limit)
            quick = (check for check in own if position == self._last or not check.is_costly)
            frame = self._frame(np.broadcast_to(at[:, None], (len(at), position + 1)))
            counts[at] = self._obstacles.count(stage.kind.id, frame, _ops(quick))[0]
        self.stages[position] = stage.only(counts < REFUSED)
        return counts[counts < REFUSED]

    def sieve(self, parts: Indices) -> MissingCount:
        """The count of the quick checks that these combinations' newest stage makes decidable."""
        newest, counts = parts.shape[1] - 1, np.zeros(len(parts), np.int16)
        for position in range(newest + 1):
            for group, at in self._by_group(position, parts[:, position]):
                joint = (c for c in group.checks if len(c.stages) > 1 and max(c.stages) == newest)
                quick = _ops(c for c in joint if not (c.reads_limit or c.is_costly))
                counts[at] += self._obstacles.count("sieve", self._frame(parts[at]), quick)[0]
        return counts

    def judge(self, parts: Indices) -> tuple[MissingCount, Figures]:
        """Each combination's count, and the limit that it holds under; NaN if none is needed."""
        counts, limits = np.zeros(len(parts), np.int16), np.full(len(parts), np.nan)
        judged = [position for position in range(self._last) if self._groups[position]]
        keys = np.zeros(len(parts), np.intp)
        for position in judged:
            groups = self.stages[position].group_of[parts[:, position]]
            keys = keys * len(self._groups[position]) + groups
        for key in np.unique(keys) if judged else ():
            (at,) = (keys == key).nonzero()
            own = [self._groups[p][self.stages[p].group_of[parts[at[0], p]]] for p in judged]
            counts[at], limits[at] = self._judge_alike(own, parts[at])
        return counts, limits

    @cached_property
    def _top_torque(self) -> Op:
        """What the source gives under the job's own limit."""
        names = (self._roles.peak_torque, self._roles.torque_limit)
        return self.rewritten(-1, ops.apply("fmin", *map(ops.job_input, names)))

    def _judge_alike(
        self, groups: Sequence[_GroupChecks], parts: Indices
    ) -> tuple[MissingCount, Figures]:
        frame, checks = self._frame(parts), [check for group in groups for check in group.checks]
        verdict = ops.fold("max", [group.verdict for group in groups])
        counts = self._obstacles.count("drive", frame, _ops(checks))[0]
        counts = np.maximum(counts, as_missing_count(frame.grid(verdict)[0]))
        limits, top = np.full(len(parts), np.nan), frame.grid(self._top_torque)[0]
        hopeful = (counts >= REFUSED) & (top > 0)
        for check in (check for check in checks if not check.reads_limit):
            hopeful &= frame.grid(check.op)[0] <= MISSING
        if hopeful.any():
            (at,) = hopeful.nonzero()
            limited, found = self._highest_limit(frame, at, top[at], checks, verdict)
            helps = limited < REFUSED
            counts[at[helps]], limits[at[helps]] = limited[helps], found[helps]
        return counts, limits

    @cached_property
    def _reads_limit(self) -> Callable[[Op], bool]:
        return reader([_LIMIT])

    def _highest_limit(
        self, frame: Frame, at: Indices, top: Figures, checks: Sequence[_Check], verdict: Op
    ) -> tuple[MissingCount, Figures]:
        """The highest limit that satisfies the checks that refuse now, and the count under it.

        A lower limit only starves the load further, so no other needs to be tried.
        """
        kept: dict[str, Any] = {}

        def keep(op: Op) -> Op | None:
            if self._reads_limit(op) or op.axes & ops.SEGMENT or op.kind == "const":
                return None
            kept[op.key.hex()] = frame.grid(op)[0][at]
            return ops.part_column(op.key.hex())

        def under(rungs: Indices) -> Frame:
            return Frame(
                self._job, _Fetched(len(at), (kept | {_LIMIT: _torque(rungs)}).__getitem__)
            )

        frozen = substitution(keep)
        verdict, every = frozen(verdict), [frozen(check.op) for check in checks]
        refusals = (
            (op, frame.grid(c.op)[0][at] > MISSING) for op, c in zip(every, checks, strict=True)
        )
        refusing = [(op, refuses) for op, refuses in refusals if refuses.any()]

        def satisfied(rungs: Indices) -> NDArray[np.bool_]:
            trial = under(rungs)
            still = [(trial(op) > MISSING) & refuses for op, refuses in refusing]
            return np.asarray(~np.any(still, axis=0))

        high, span = _rung(top) + 1, _RUNGS_A_DECADE * _DECADES
        low, _ = bisect(high - span, high, satisfied, span.bit_length(), whole_middle)
        last = under(low)
        counts = np.maximum(
            missing_count_of(last, map(last, every)), as_missing_count(last(verdict))
        )
        return counts[0], _torque(low)

    def judge_linked(self, parts: Indices, limits: Figures) -> MissingCount:
        """The count of `judge` again, for whole sets: now with the link's figures."""
        counts = np.zeros(len(parts), np.int16)
        for position, groups in enumerate(self._linked):
            group_of = self.stages[position].group_of[parts[:, position]]
            for index, group in enumerate(groups):
                if len(at := np.flatnonzero(group_of == index)):
                    frame = self._frame(parts[at], limits[at])
                    own = self._obstacles.count("set", frame, _ops(group.checks))[0]
                    counts[at] += np.maximum(own, as_missing_count(frame.grid(group.verdict)[0]))
        return counts

    def judge_last(self, parts: Indices, limits: Figures, lasts: Indices) -> MissingCount:
        """The count of the last stage's checks: a row for each combination, a column for each."""
        grid = np.zeros((len(parts), len(lasts)), np.int16)
        cycles = JobVariants(self._job.job).cycles
        jobs = _FetchedJobs(len(parts), self._fetch(parts, limits), cycles)
        for group, at in self._by_group(self._last, lasts):
            own = np.broadcast_to(lasts[at, None], (len(at), self._last + 1))
            frame = Frame(jobs, _Fetched(len(at), self._fetch(own, None)))
            counts = self._obstacles.count("set", frame, _ops(group.checks))
            grid[:, at] = np.maximum(counts, as_missing_count(frame(group.verdict)))
        return grid


def _torque(rungs: Indices) -> Figures:
    """The figures of four digits, numbered in rising order. Rung 0 is 1000."""
    decade, step = np.divmod(rungs, _RUNGS_A_DECADE)
    scale = 10.0 ** abs(decade)
    return np.asarray(np.where(decade < 0, (1000 + step) / scale, (1000 + step) * scale))


def _rung(torque: Figures) -> Indices:
    """The highest rung that is not above a torque."""
    decade = np.floor(np.log10(torque)) - 3
    return np.asarray(decade * _RUNGS_A_DECADE + np.floor(torque / 10**decade) - 1000, np.intp)
