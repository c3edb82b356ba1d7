"""Motors with gearboxes: the verdict on each pair, and the torque limit that it may need."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Indices
from gearwise.core.formulas import ops
from gearwise.core.formulas.frame import Frame
from gearwise.core.formulas.ops import Op
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.status import MISSING
from gearwise.core.selection.binding import with_given
from gearwise.core.selection.catalog_set import RuleGroup
from gearwise.core.selection.procedure import Procedure
from gearwise.core.selection.tables import OneJob, figure_of
from gearwise.machine.train.candidates import Motors, input_columns
from gearwise.machine.train.refusals import REFUSED, Doubts, Refusals, Test, as_doubts, doubts_of
from gearwise.machine.train.rewriting import (
    Figures,
    for_job,
    inputs_of,
    is_costly,
    reader,
    substitution,
)

LIMIT = "motor.torque_limit"
_PEAK = "motor.peak_torque"
#: Our checks that the motor is strong and fast enough. They run even if only the maker's are asked.
_MOTOR_CHECKS = ("motor_speed", "motor_curve", "motor_peak", "motor_rms")

#: Limits have four digits, and reach down to a hundredth of what the motor gives.
_RUNGS_A_DECADE, _DECADES = 9000, 2


@attrs.frozen(eq=False, slots=False)
class _WithMotor(Procedure):
    """A maker's procedure, with the motor's checks added."""

    makers: Procedure = attrs.field(kw_only=True)

    @cached_property
    def verdict(self) -> Op:
        """A gearbox that none of the maker's checks applies to does not pass by the motor's."""
        return ops.fold("max", [self.makers.verdict, *(s.binding_status for s in self.binding)])


def with_motor_checks(makers: Procedure, full: Procedure) -> Procedure:
    added = (s for s in full.steps if s.rules in full.practice and s.id in _MOTOR_CHECKS)
    return _WithMotor(makers.rules, full.practice, (*makers.steps, *added), makers=makers)


@attrs.frozen(eq=False)
class _Pairs:
    """Parts for a frame, whose columns are fetched when they are read."""

    count: int
    fetch: Callable[[str], Any]
    memo: dict[bytes, Any] = attrs.Factory(dict)

    def column(self, name: str) -> Any:
        return self.fetch(name)


class Drives:
    """One group's gearboxes with the motors. A pair is a motor and a position in `group.parts`.

    The motor's figures become columns of the pair, so that any set of pairs is one table of parts.
    """

    def __init__(
        self,
        job: Job,
        motors: Motors,
        group: RuleGroup,
        values: Mapping[str, Op],
        refusals: Refusals,
    ) -> None:
        procedure = group.procedure
        job = with_given(job, procedure.rule_sets)
        self._job, self._parts, self._refusals = OneJob(job), group.parts, refusals
        names = inputs_of([procedure.verdict, *values.values()]) | {_PEAK}
        self._motors = input_columns(job, "motor", motors.table, names)
        rewrite = for_job(job, self._motors | {LIMIT: np.array([np.nan])}, ops.part_column)
        self._verdict = rewrite(procedure.verdict)
        self._values = {name: rewrite(op) for name, op in values.items()}
        self._top = rewrite(ops.apply("fmin", ops.job_input(_PEAK), ops.job_input(LIMIT)))
        self._reads_limit, reads_motor = reader([LIMIT]), reader(self._motors)
        self._tests = [(step.id, rewrite(step.binding_status)) for step in procedure.binding]
        quick = [(id, op) for id, op in self._tests if not (self._reads_limit(op) or is_costly(op))]
        self._own = [(id, op) for id, op in quick if not reads_motor(op)]
        self._shared = [(id, op) for id, op in quick if reads_motor(op)]

    def _frame(self, motors: Indices, parts: Indices, limits: Figures | None = None) -> Frame:
        def fetch(name: str) -> Figures:
            if name == LIMIT:
                typed = figure_of(self._job.job, LIMIT)
                return np.full(len(parts), typed) if limits is None else np.fmin(limits, typed)
            if name in self._motors:
                return self._motors[name][motors]
            return self._parts.column(name)[parts]

        return Frame(self._job, _Pairs(len(parts), fetch))

    def alone(self, parts: Indices) -> Doubts:
        """Those of the checks that no motor changes."""
        frame = self._frame(np.zeros_like(parts), parts)
        return np.asarray(self._refusals.doubts("gearbox", frame, self._own)[0])

    def sieve(self, motors: Indices, parts: Indices) -> Doubts:
        """Those of the other checks that are quick, and that no torque limit changes."""
        frame = self._frame(motors, parts)
        return np.asarray(self._refusals.doubts("sieve", frame, self._shared)[0])

    def value(
        self, name: str, motors: Indices, parts: Indices, limits: Figures | None = None
    ) -> Figures:
        return np.asarray(self._frame(motors, parts, limits).grid(self._values[name])[0])

    def judge(self, motors: Indices, parts: Indices) -> tuple[Doubts, Figures]:
        """Each pair's doubts, and the limit that they hold under; NaN where none is needed."""
        frame = self._frame(motors, parts)
        doubts = self._refusals.doubts("drive", frame, self._tests)[0]
        doubts = np.maximum(doubts, as_doubts(frame.grid(self._verdict)[0]))
        limits = np.full(len(parts), np.nan)
        top = frame.grid(self._top)[0]
        hopeful = (doubts >= REFUSED) & (top > 0)
        for _, op in self._tests:
            if not self._reads_limit(op):
                hopeful &= frame.grid(op)[0] <= MISSING
        if hopeful.any():
            (at,) = hopeful.nonzero()
            limited, found = self._highest_limit(frame, at, top[at])
            helps = limited < REFUSED
            doubts[at[helps]], limits[at[helps]] = limited[helps], found[helps]
        return doubts, limits

    def _highest_limit(self, frame: Frame, at: Indices, top: Figures) -> tuple[Doubts, Figures]:
        """The highest limit that satisfies the checks that refuse now, and the doubts under it.

        A lower limit only starves the load further, so no other needs to be tried.
        """
        kept: dict[str, Any] = {}

        def keep(op: Op) -> Op | None:
            if self._reads_limit(op) or op.axes & ops.SEGMENT or op.kind == "const":
                return None
            kept[op.key.hex()] = frame.grid(op)[0][at]
            return ops.part_column(op.key.hex())

        def under(rungs: Indices) -> Frame:
            columns = kept | {LIMIT: _torque(rungs)}
            return Frame(self._job, _Pairs(len(at), columns.__getitem__))

        frozen = substitution(keep)
        verdict, every = frozen(self._verdict), [frozen(op) for _, op in self._tests]
        refusing = _refusing(frame, at, self._tests)
        tests = [(frozen(op), refuses) for op, refuses in refusing]
        high = _rung(top) + 1
        low = high - _RUNGS_A_DECADE * _DECADES
        while (high - low > 1).any():
            middle = (low + high) // 2
            trial = under(middle)
            still = np.any([(trial(op) > MISSING) & refuses for op, refuses in tests], axis=0)
            low, high = np.where(still, low, middle), np.where(still, middle, high)
        last = under(low)
        doubts = np.maximum(doubts_of(last, map(last, every)), as_doubts(last(verdict)))
        return doubts[0], _torque(low)


def _refusing(
    frame: Frame, at: Indices, tests: Sequence[Test]
) -> list[tuple[Op, NDArray[np.bool_]]]:
    refusals = ((op, frame.grid(op)[0][at] > MISSING) for _, op in tests)
    return [(op, refuses) for op, refuses in refusals if refuses.any()]


def _torque(rungs: Indices) -> Figures:
    """The figures of four digits, numbered in rising order. Rung 0 is 1000."""
    decade, step = np.divmod(rungs, _RUNGS_A_DECADE)
    scale = 10.0 ** abs(decade)
    return np.asarray(np.where(decade < 0, (1000 + step) / scale, (1000 + step) * scale))


def _rung(torque: Figures) -> Indices:
    """The highest rung that is not above a torque."""
    decade = np.floor(np.log10(torque)) - 3
    return np.asarray(decade * _RUNGS_A_DECADE + np.floor(torque / 10**decade) - 1000, np.intp)
