"""Stiffness, backlash and lost motion, from a sweep of torque with the input locked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.errors import Fault, GearwiseError
from gearwise.core.files.text import Source
from gearwise.machine.measure.bench import BenchTable, ColumnChoice, Figures, read_bench
from gearwise.machine.measure.encoders import unwrapped
from gearwise.machine.measure.loops import (
    FALLING,
    RISING,
    Branch,
    branches_of,
    mean_curve,
    torque_offset,
)
from gearwise.machine.measure.result import MeasuredCurve, MeasuredValue, Measurement
from gearwise.machine.measure.signals import noise_of, steadied, strays, turning_points

#: A sweep reaches the nominal torque if it comes this near on average, and this near each way:
#: not every loop shows the offset of its torque sensor.
_REACHED, _REACHED_EACH_WAY = 0.97, 0.9
#: So many readings of a branch should lie between the two torques of the lost motion.
_NEAR_ZERO = 3
#: A stray reading is a bad one if it is off by this share of the sweep.
_BAD = 0.1
_CURVE_POINTS = 200
_SIDES = (1, -1)


@attrs.frozen
class Definition:
    """Where on the loop the figures are read, as shares of the nominal torque."""

    stiffness_from: float
    stiffness_to: float
    lost_motion_at: float


def measure_hysteresis(
    source: Source,
    nominal_torque: float,
    definition: Definition,
    *,
    torque: ColumnChoice | None = None,
    angle: ColumnChoice | None = None,
    offset: float | None = None,
    sheet: str | None = None,
) -> Measurement:
    """Torques are in N·m. Without `offset`, the torque sensor's zero is taken from the loop."""
    bench = read_bench(
        source, [torque or ColumnChoice("torque"), angle or ColumnChoice("angle")], sheet
    )
    readings, angles = bench.channels["torque"].figures, unwrapped(bench.channels["angle"])
    bad = _bad(readings) | _bad(angles)
    readings, angles = readings[~bad], angles[~bad]
    angles, notes = angles - np.median(angles), []
    if np.dot(readings - readings.mean(), angles) < 0:
        angles = -angles
        notes.append("The angle falls as the torque rises, so its sign is reversed.")
    torque_noise, angle_noise = noise_of(readings), noise_of(angles)
    longest = int(np.diff(turning_points(readings, float(np.ptp(readings)) / 5)).max())
    torques, uncertainty = steadied(readings, torque_noise, widest=longest // 100)
    flexibility = float(np.ptp(angles) / (np.ptp(torques) or 1))
    noise = math.hypot(angle_noise, float(np.median(uncertainty)) * flexibility)
    if offset is None:
        as_read = _loop(bench, torques, angles, uncertainty, nominal_torque)
        offset = torque_offset(as_read, nominal_torque, noise)
        if offset:
            notes.append(
                f"The loop is centred on {_torque(offset)}, which is taken as the torque sensor's "
                "zero. --torque-offset overrules that."
            )
    torques = torques - offset
    branches = _loop(bench, torques, angles, uncertainty, nominal_torque)
    stiffness = _stiffness(branches, nominal_torque, definition)

    def read(direction: int, at: float, side: int) -> float:
        own = (branch for branch in branches if branch.direction == direction)
        return _mean(branch.angle_at(at, side, nominal_torque, noise) for branch in own)

    # Each branch is read as it arrives at zero, before the play is crossed.
    upper, lower = read(FALLING, 0, 1), read(RISING, 0, -1)
    light = definition.lost_motion_at * nominal_torque
    top, bottom = read(FALLING, light, 1), read(RISING, -light, -1)
    if math.isnan(upper + lower + top + bottom):
        message = "The torque does not come back to zero from both ends of the sweep."
        raise GearwiseError(bench.fault(message, "Record a whole loop, in steps of 20 % at most."))
    others = [read(RISING, light, 1), read(FALLING, -light, -1)]
    lost_motion = np.nanmax([top, bottom, *others]) - np.nanmin([top, bottom, *others])
    warnings = list(_shortfalls(bench, torques, nominal_torque, definition))
    if warnings:
        stiffness = math.nan
    elif not stiffness > 0:
        stiffness, cure = math.nan, "Check the column of the angle, and record more points."
        warnings.append(bench.fault("The readings give no slope for the stiffness.", cure))
    if max(np.sum(np.abs(branch.torque) <= light) for branch in branches) < _NEAR_ZERO:
        message = "The torque steps are coarse, so backlash and lost motion are only estimates."
        warnings.append(bench.fault(message, "Record more points around zero."))
    if bad.any():
        message = f"{bad.sum()} reading(s) lie far from their neighbours, and are left out."
        warnings.append(bench.fault(f"{message} This is the first.", row=int(bad.argmax())))
    centre = (upper + lower) / 2
    curves = (
        MeasuredCurve(name, x, y - centre, "N*m", "arcmin")
        for name, direction in (("rising", RISING), ("falling", FALLING))
        for x, y in [mean_curve(branches, direction, _CURVE_POINTS)]
    )
    return Measurement(
        kind="hysteresis",
        bench=bench,
        values={
            "stiffness": MeasuredValue(stiffness, "N*m/arcmin"),
            "backlash": MeasuredValue(max(upper - lower, 0.0), "arcmin"),
            "lost_motion": MeasuredValue(float(lost_motion), "arcmin"),
        },
        conditions={
            "nominal_torque": MeasuredValue(nominal_torque, "N*m"),
            "lowest_torque": MeasuredValue(float(torques.min()), "N*m"),
            "highest_torque": MeasuredValue(float(torques.max()), "N*m"),
            "torque_offset": MeasuredValue(offset, "N*m"),
            "branches": MeasuredValue(len(branches), ""),
            "torque_noise": MeasuredValue(torque_noise, "N*m"),
            "angle_noise": MeasuredValue(angle_noise, "arcmin"),
        },
        curves=tuple(curves),
        notes=tuple(notes),
        warnings=(*bench.warnings, *warnings),
    )


def _bad(readings: Figures) -> NDArray[np.bool_]:
    low, high = np.percentile(readings, [2, 98])
    bad = strays(readings, _BAD * float(high - low))
    # A sweep may start or end within the play, a jump away from the other readings.
    for rows in (slice(2), slice(-2, None)):
        bad[rows] &= (readings[rows] < low) | (readings[rows] > high)
    return bad


def _torque(si: float) -> str:
    return MeasuredValue(si, "N*m").text()


def _loop(
    bench: BenchTable, torques: Figures, angles: Figures, uncertainty: Figures, nominal: float
) -> list[Branch]:
    branches = branches_of(torques, angles, uncertainty, nominal)
    if {branch.direction for branch in branches} != {RISING, FALLING}:
        message = (
            f"The torque runs between {_torque(torques.min())} and {_torque(torques.max())}, "
            "but makes no loop."
        )
        cure = f"Sweep it to {_torque(nominal)}, to {_torque(-nominal)} and back, in that order."
        raise GearwiseError(bench.fault(message, cure))
    return branches


def _mean(figures: Iterable[float]) -> float:
    known = [figure for figure in figures if not math.isnan(figure)]
    return sum(known) / len(known) if known else math.nan


def _stiffness(branches: Sequence[Branch], nominal: float, definition: Definition) -> float:
    """The slope of the loop's middle line, over both senses of torque."""
    sides = []
    for side in _SIDES:
        shares = (definition.stiffness_from, definition.stiffness_to)
        low, high = sorted(side * share * nominal for share in shares)
        sides.append(
            [
                _mean(b.flexibility(low, high) for b in branches if b.direction == direction)
                for direction in (RISING, FALLING)
            ]
        )
    flexibility = _mean(sum(pair) / 2 for pair in sides)
    if math.isnan(flexibility):
        flexibility = _mean(slope for pair in sides for slope in pair)
    return 1 / flexibility if flexibility else math.nan


def _shortfalls(
    bench: BenchTable, torques: Figures, nominal: float, definition: Definition
) -> Iterator[Fault]:
    reached = np.array([torques.max(), -torques.min()]) / (definition.stiffness_to * nominal)
    if reached.mean() < _REACHED or reached.min() < _REACHED_EACH_WAY:
        yield bench.fault(
            f"The sweep runs from {_torque(torques.min())} to {_torque(torques.max())}, and does "
            f"not reach the nominal torque of {_torque(nominal)}, so the stiffness is unknown.",
            "Sweep further, or check --nominal-torque and the column's unit.",
        )
