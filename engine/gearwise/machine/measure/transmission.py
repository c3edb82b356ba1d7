"""Transmission accuracy, from the angles of both shafts in an unloaded run."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.errors import Fault, GearwiseError
from gearwise.core.files.text import Source
from gearwise.machine.measure.bench import BenchTable, ColumnChoice, Figures, read_bench
from gearwise.machine.measure.encoders import unwrapped
from gearwise.machine.measure.result import MeasuredCurve, MeasuredValue, Measurement
from gearwise.machine.measure.ripple import FEWEST_READINGS, without_noise
from gearwise.machine.measure.signals import turning_points

#: The output has reversed once it has come back this far. So much of a run is left out after a
#: reversal, where the play is crossed; and next to any other standstill, a tenth of it.
_REVERSAL = math.radians(1)
#: A jump of this many usual steps, and of this angle at least, starts another run.
_JUMP_STEPS, _JUMP = 10, math.radians(10)
#: A drift of this share of the figure is worth a warning.
_DRIFT_SHARE = 0.1
_CURVE_POINTS = 720


@attrs.frozen(eq=False)
class _Run:
    """A stretch in one direction."""

    rows: NDArray[np.intp]
    direction: int
    #: How far the output turns, with the step that its last reading stands for.
    travel: float


@attrs.frozen(eq=False)
class _Trace:
    run: _Run
    #: The output's travel from the start of the run, and the error without noise.
    turned: Figures
    error: Figures
    noise: float

    def worst_revolution(self) -> tuple[Figures, Figures]:
        """Of its revolutions, the last of which may overlap, the one whose error spans most."""
        last = max(float(self.turned.max()) - math.tau, 0)
        starts = [*np.arange(0, last, math.tau), last]
        reached = np.maximum.accumulate(self.turned)
        windows = (slice(*reached.searchsorted([at, at + math.tau + 1e-9])) for at in starts)
        rows = max(windows, key=lambda rows: float(np.ptp(self.error[rows])))
        return self.turned[rows] - self.turned[rows][0], self.error[rows]

    def drift(self) -> float:
        """How much the error grows in a revolution; 0 if the run is too short to tell."""
        later = self.turned >= math.tau
        if self.turned.max() < 1.25 * math.tau:
            return 0.0
        before = np.interp(self.turned[later] - math.tau, self.turned, self.error)
        return float(np.mean(self.error[later] - before))


def measure_transmission(
    source: Source,
    ratio: float,
    *,
    input: ColumnChoice | None = None,
    output: ColumnChoice | None = None,
    sheet: str | None = None,
) -> Measurement:
    """`ratio` is positive. Whether the gearbox reverses is seen from the readings."""
    bench = read_bench(
        source, [input or ColumnChoice("input"), output or ColumnChoice("output")], sheet
    )
    outputs = unwrapped(bench.channels["output"])
    runs = list(_runs(outputs, bench.restarts))
    whole = [run for run in runs if run.travel >= math.tau * (1 - 1e-3)]
    if not whole:
        longest = max((run.travel for run in runs), default=0) / math.tau
        message = f"The longest run is {longest:.3g} of one revolution of the output."
        cure = "Record at least one whole revolution in one direction, and check the column's unit."
        raise GearwiseError(bench.fault(message, cure))
    sign, inputs = _inputs(bench, outputs, ratio)
    errors = outputs - inputs / (sign * ratio)
    traces = [_trace(run, outputs, errors) for run in whole]
    worst = [trace.worst_revolution() for trace in traces]
    spans = [float(np.ptp(error)) for _, error in worst]
    for trace in traces:
        _check_ratio(bench, trace, inputs, outputs, ratio)
    conditions = {"ratio": MeasuredValue(sign * ratio, ""), "runs": MeasuredValue(len(whole), "")}
    curves = []
    for name, direction in (("forward", 1), ("backward", -1)):
        if own := [index for index, run in enumerate(whole) if run.direction == direction]:
            index = max(own, key=spans.__getitem__)
            conditions[name] = MeasuredValue(spans[index], "arcsec")
            curves.append(_curve(name, *worst[index]))
    conditions["noise"] = MeasuredValue(max(trace.noise for trace in traces), "arcsec")
    notes = ["The output turns against the input."] if sign < 0 else []
    if len(curves) == 1:
        notes.append("The table has whole revolutions in one direction only.")
    return Measurement(
        kind="transmission",
        bench=bench,
        values={"transmission_accuracy": MeasuredValue(max(spans), "arcsec")},
        conditions=conditions,
        curves=tuple(curves),
        notes=tuple(notes),
        warnings=(*bench.warnings, *_doubts(bench, runs, traces, max(spans), ratio)),
    )


def _runs(outputs: Figures, restarts: NDArray[np.intp]) -> Iterator[_Run]:
    steps = np.abs(np.diff(outputs))
    jumps = np.flatnonzero(steps > max(_JUMP, _JUMP_STEPS * np.percentile(steps, 90))) + 1
    for first, end in pairwise(np.unique(np.r_[0, restarts, jumps, len(outputs)])):
        turns = first + np.array(turning_points(outputs[first:end], _REVERSAL))
        for start, stop in pairwise(turns):
            rows, direction = (
                np.arange(start, stop + 1),
                1 if outputs[stop] > outputs[start] else -1,
            )
            turned = direction * (outputs[rows] - outputs[start])
            ahead, behind = _REVERSAL / (10 if start == turns[0] else 1), _REVERSAL / 10
            moving = rows[(turned > ahead) & (turned < turned[-1] - behind)]
            if len(moving) > 2:
                step = float(np.percentile(steps[moving[:-1]], 90))
                # Of a reversal's reading, it is open which of the two runs it belongs to.
                slack = step + (ahead + behind) / 2
                yield _Run(moving, direction, float(turned[-1]) + slack)


def _inputs(bench: BenchTable, outputs: Figures, ratio: float) -> tuple[int, Figures]:
    """The sense of rotation, and the input's angle, which may turn far between two readings."""
    steps = np.diff(outputs) * ratio
    tried = {sign: unwrapped(bench.channels["input"], sign * steps) for sign in (1, -1)}
    misfit = {sign: np.abs(np.diff(tried[sign]) - sign * steps) for sign in tried}
    sign = min(tried, key=lambda sign: np.minimum(misfit[sign], np.abs(steps)).sum())
    return sign, tried[sign]


def _trace(run: _Run, outputs: Figures, errors: Figures) -> _Trace:
    own = errors[run.rows] - errors[run.rows[0]]
    turned = run.direction * (outputs[run.rows] - outputs[run.rows[0]])
    # The input is the steadier ruler, unless the ratio is so wrong that it is no ruler at all.
    ruler = turned - run.direction * own if np.ptp(own) < _REVERSAL else turned
    return _Trace(run, turned, *without_noise(ruler, own))


def _check_ratio(
    bench: BenchTable, trace: _Trace, inputs: Figures, outputs: Figures, ratio: float
) -> None:
    """A wrong ratio makes the error grow steadily, until that is most of it."""
    rows = trace.run.rows
    line = np.polyval(np.polyfit(trace.turned, trace.error, 1), trace.turned)
    growth = float(np.ptp(line)) * min(math.tau / float(np.ptp(trace.turned)), 1)
    if growth > max(2 * float(np.ptp(trace.error - line)), trace.noise, 1e-9):
        found = abs(np.polyfit(outputs[rows], inputs[rows], 1)[0])
        raise GearwiseError(
            bench.fault(
                f"The shafts turn at a ratio of about {found:.7g}, not {ratio:.7g}.",
                "Give the exact ratio, such as 2133/13, and check the columns and their units.",
                row=int(rows[0]),
            )
        )


def _doubts(
    bench: BenchTable, runs: Sequence[_Run], traces: Sequence[_Trace], figure: float, ratio: float
) -> Iterator[Fault]:
    used = [trace.run for trace in traces]
    if short := [run for run in runs if run not in used]:
        message = f"{len(short)} run(s) under one revolution of the output are left out."
        yield bench.fault(f"{message} This is the first.", row=int(short[0].rows[0]))
    if any(len(run.rows) < FEWEST_READINGS for run in used):
        yield bench.fault(
            f"A run has fewer than {FEWEST_READINGS} readings. Its noise stays in the figure, and "
            "its peaks may be missed.",
            "Record more points.",
        )
    drift = max((abs(trace.drift()) for trace in traces), default=0)
    if drift > max(_DRIFT_SHARE * figure, *(trace.noise for trace in traces), 1e-9):
        yield bench.fault(
            f"The error drifts by {MeasuredValue(drift, 'arcsec').text()} in each revolution, "
            "which is "
            "part of the figure.",
            f"Check that the ratio is exactly {ratio:.7g}, and that no encoder slips.",
        )


def _curve(name: str, turned: Figures, error: Figures) -> MeasuredCurve:
    """The lowest and the highest point of each stretch, so that the drawing keeps the peaks."""
    stretches = np.array_split(np.arange(len(error)), min(len(error), _CURVE_POINTS // 2))
    rows = np.unique([[s[error[s].argmin()], s[error[s].argmax()]] for s in stretches])
    return MeasuredCurve(name, turned[rows], error[rows] - error.mean(), "deg", "arcsec")
