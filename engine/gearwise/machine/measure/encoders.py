"""Encoder readings that wrap around, made continuous."""

from __future__ import annotations

import math

import numpy as np

from gearwise.machine.measure.bench import BenchChannel, Figures

#: Noise can carry a reading a little beyond the end of its range.
_SLACK = 1.02
#: A counter that overflows within a revolution has at least this range. The play of a gearbox can
#: carry a reading this share of it across its end.
_SMALLEST_REGISTER, _PLAY = 256, 1 / 16


def unwrapped(channel: BenchChannel, expected: Figures | None = None) -> Figures:
    """The angle, without the jumps at the ends of the encoder's range.

    `expected` is about how far it turns in each step. Without that, it takes the shorter way.
    """
    steps, span = np.diff(channel.figures), float(np.ptp(channel.figures))
    period, wraps = math.tau, np.ones(len(steps), dtype=bool)
    counts_revolutions = span > math.tau * _SLACK
    register = _register(channel, counts_revolutions)
    if counts_revolutions or register:  # it wraps only at the end of its count
        period, wraps = register or period, np.abs(steps) > span / 2
    turns = np.round(((0 if expected is None else expected) - steps) / period) * wraps
    return np.asarray(channel.figures + period * np.r_[0, np.cumsum(turns)])


def _register(channel: BenchChannel, counts_revolutions: bool) -> float:
    """The range of a binary counter as an angle, if the readings overflow one; otherwise 0."""
    if not channel.counts or len(channel.figures) < 2:
        return 0.0
    count = math.tau / channel.counts
    counts = np.round(channel.figures / count, 3)
    steps = np.abs(np.diff(counts))
    size = 2.0 ** math.ceil(math.log2(max(float(steps.max()), 1)))
    longest_step = 2 * float(np.percentile(steps, 90)) + 1
    if not counts_revolutions:
        if not _SMALLEST_REGISTER <= size < channel.counts or np.ptp(counts) > size:
            return 0.0
        longest_step = max(min(longest_step, size / 4), size * _PLAY)
    return size * count if size - steps.max() <= longest_step else 0.0
