"""The branches of a hysteresis loop, and the zero of its torque sensor."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import attrs
import numpy as np

from gearwise.machine.measure.bench import Figures
from gearwise.machine.measure.signals import binned, local_value, slope_of, turning_points

RISING, FALLING = 1, -1
#: A branch belongs to the full loop if it starts at this share of the sweep's end, or beyond.
_FULL = 0.9
#: Shares of the nominal torque: the widest window for a local value, the gap beyond which a table
#: is too coarse to approach zero from one side, and the largest offset that is looked for.
_REACH, _COARSE, _MOST_OFFSET = 0.25, 0.05, 0.1
#: A reading is surely on one side of zero if it is this many deviations away.
_SURE = 4
#: An offset must improve the symmetry by this many standard errors of the angle.
_CHANCE = 4


@attrs.frozen(eq=False)
class Branch:
    """The readings from one end of the sweep towards the other."""

    direction: int
    torque: Figures
    angle: Figures
    #: The noise that is left in each torque.
    uncertainty: Figures

    def angle_at(self, torque: float, side: int, nominal: float, noise: float) -> float:
        """From the readings on one side of zero alone, as the play lies between the two sides."""
        margin = np.maximum(_SURE * self.uncertainty, 1e-9 * nominal)
        own = side * self.torque > margin
        if not own.any() or np.abs(self.torque[own]).min() > _COARSE * nominal + margin.max():
            own = side * self.torque >= -margin
        if not own.any() or np.abs(self.torque[own] - torque).min() > _REACH * nominal:
            return float("nan")
        return local_value(self.torque[own], self.angle[own], torque, noise, _REACH * nominal)

    def flexibility(self, low: float, high: float) -> float:
        """The slope of angle over torque between two torques; NaN unless it covers most of that."""
        within = (self.torque >= low) & (self.torque <= high)
        # Around a reversal, a reading may belong to either branch.
        margin = 0.01 * (high - low) + _SURE * self.uncertainty
        inner = (self.torque > self.torque.min() + margin) & (
            self.torque < self.torque.max() - margin
        )
        for rows in (within & inner, within):
            if rows.sum() > 1 and np.ptp(self.torque[rows]) >= (high - low) / 2:
                return slope_of(self.torque[rows], self.angle[rows])
        return float("nan")


def branches_of(
    torque: Figures, angle: Figures, uncertainty: Figures, nominal: float
) -> list[Branch]:
    """Those of the full loop. The virgin curve from zero and any smaller loops are left out."""
    ends = {RISING: max(torque.min(), -nominal), FALLING: min(torque.max(), nominal)}
    branches = []
    for start, stop in pairwise(turning_points(torque, float(np.ptp(torque)) / 5)):
        rows = slice(start, stop + 1)
        direction = RISING if torque[stop] > torque[start] else FALLING
        if ends[direction] * direction < 0 and torque[start] / ends[direction] >= _FULL:
            branches.append(Branch(direction, torque[rows], angle[rows], uncertainty[rows]))
    return branches


def mean_curve(branches: Sequence[Branch], direction: int, bins: int) -> tuple[Figures, Figures]:
    own = [branch for branch in branches if branch.direction == direction]
    return binned(
        np.concatenate([b.torque for b in own]), np.concatenate([b.angle for b in own]), bins
    )


def torque_offset(branches: Sequence[Branch], nominal: float, noise: float) -> float:
    """The torque that the loop is symmetric about, if that is clearly not zero.

    The ends of the sweep say nothing of it: a bench may well go further one way than the other.
    """
    near = []
    for branch in branches:
        rows = np.abs(branch.torque) <= 3 * _MOST_OFFSET * nominal
        if branch.torque.min() < -nominal / 3 and branch.torque.max() > nominal / 3 and rows.any():
            near.append(attrs.evolve(branch, torque=branch.torque[rows], angle=branch.angle[rows]))
    if {branch.direction for branch in near} != {RISING, FALLING}:
        return 0.0
    rising, falling = (mean_curve(near, direction, 600) for direction in (RISING, FALLING))
    offsets = np.linspace(-1, 1, 801)[:, None] * _MOST_OFFSET * nominal
    around = np.linspace(-1.5, 1.5, 601) * _MOST_OFFSET * nominal
    sums = np.interp(offsets + around, *rising) + np.interp(offsets - around, *falling)
    misfit = np.abs(sums - np.median(sums, axis=1, keepdims=True)).mean(axis=1)
    best, at_zero = int(misfit.argmin()), misfit[len(misfit) // 2]
    # Among so many trials, one fits the noise of a few readings well by chance.
    readings = sum(len(branch.torque) for branch in near) / 4
    chance = _CHANCE * noise / math.sqrt(readings)
    is_clear = 1.5 * misfit[best] + chance + 1e-6 * np.ptp(rising[1]) < at_zero
    return float(offsets[best, 0]) if is_clear and 0 < best < len(misfit) - 1 else 0.0
