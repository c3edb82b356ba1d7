"""Telling moves from the noise around standstill."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearwise.core.jobs.cycle import Array

#: A move lasts until its speed is back at this share of the threshold.
HYSTERESIS = 0.1
#: A threshold lies this many standard deviations of the noise above zero,
_DEVIATIONS = 6
#: and between these shares of the top speed.
_LOWEST, _HIGHEST = 0.005, 0.1
#: Above this speed, in rad/s, even a signal that looks like noise is taken for a real shaking.
_FASTEST_NOISE = 1.0
_BLOCK = 16
#: This share of the travel, at no torque, lowers a cubic mean by a third as much.
_STRAY_TRAVEL = 0.01


class Moves(NamedTuple):
    """For each sample: whether it is part of a move, and whether a move ends with it."""

    moving: NDArray[np.bool_]
    stops: NDArray[np.bool_]


def offset_at_rest(speed: Array, threshold: float | None) -> float:
    """What a sensor reads at standstill: the level of the flat stretches below the threshold."""
    means = speed[: len(speed) // _BLOCK * _BLOCK].reshape(-1, _BLOCK).mean(axis=1)
    low = abs(means) < (threshold or _LOWEST * abs(speed).max())
    flat = low[1:] & low[:-1] & (abs(np.diff(means)) <= abs(means[1:]) / 2)
    # The soft ends of a move are slow too, but they do not stay at one level.
    if flat.sum() < max(2, low.sum() / 3):
        return 0.0
    return float(np.median(means[low]))


def noise_at_rest(speed: Array) -> float:
    """The standard deviation where the speed flutters around zero; 0 if it nowhere does."""
    blocks = speed[: len(speed) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    peaks = abs(blocks).max(axis=1)
    flutters = np.count_nonzero(np.diff(np.sign(blocks).astype(np.int8)), axis=1) >= 3
    flutters &= peaks < _HIGHEST * abs(speed).max()
    if flutters.sum() < 2:
        return 0.0
    levels = np.sqrt(np.einsum("ij,ij->i", blocks, blocks) / _BLOCK)
    # Filtered noise strays from zero for whole blocks, so those near it count too.
    near = (peaks > 0) & (peaks < _DEVIATIONS * np.median(levels[flutters]))
    return float(max(np.median(levels[flutters]), np.median(levels[flutters | near])))


def threshold_for(speed: Array, at_rest: float, white: float) -> float:
    top = float(abs(speed).max())
    if top < min(_DEVIATIONS * white, _FASTEST_NOISE):  # nothing but noise
        return _DEVIATIONS * white
    return min(max(_DEVIATIONS * at_rest, _LOWEST * top), _HIGHEST * top)


def dilutes(speed: Array, moving: NDArray[np.bool_]) -> bool:
    """Whether the pauses seem to travel far enough to lower a speed-weighted mean."""
    return bool(moving.any() and abs(speed[~moving]).sum() > _STRAY_TRAVEL * abs(speed).sum())


def find_moves(speed: Array, threshold: float) -> Moves:
    """The recording is one period, so a move or a pause may run over its end into its start."""
    count = len(speed)
    direction = (speed > threshold).astype(np.int8) - (speed < -threshold)
    moving, stops = np.ones(count, dtype=bool), direction * np.roll(direction, -1) < 0
    slow = direction == 0
    if slow.all():
        return Moves(~moving, stops)
    starts = np.flatnonzero(slow & ~np.roll(slow, 1))
    ends = np.flatnonzero(~slow & np.roll(slow, 1))
    if len(ends) and ends[0] < starts[0]:
        ends = np.append(ends[1:], ends[0] + count)
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        between = (
            speed[start:end] if end <= count else np.append(speed[start:], speed[: end - count])
        )
        before, after = int(direction[start - 1]), int(direction[end % count])
        rest = _rest(between, before, after, threshold * HYSTERESIS)
        stops[(start + rest.start) % count] = bool(rest) or before != after
        # A speed that only passes through zero, or touches it, stays there more briefly.
        if 2 * len(rest) > len(between):
            moving.put(np.arange(start + rest.start, start + rest.stop), False, mode="wrap")
    return Moves(moving, stops)


def _rest(speed: Array, before: int, after: int, level: float) -> range:
    """The samples at rest between two moves of these directions."""
    ending, starting = speed * before - level, speed * after - level
    still = np.flatnonzero((ending <= 0) & (starting <= 0))
    if not len(still):
        return range(0)
    middle = int(still[len(still) // 2])
    return range(_reach(ending[:middle]), len(speed) - _reach(starting[:middle:-1]))


def _reach(excess: Array) -> int:
    """How many samples lie above the level on average, so that noise does not cut a move short."""
    total = excess.cumsum()
    return int(total.argmax()) + 1 if len(total) and total.max() > 0 else 0
