"""Encoder readings that wrap around, made continuous."""

from __future__ import annotations

import math

import numpy as np

from gearwise.measure.bench import Channel, Figures

#: Noise can carry a reading a little beyond the end of its range.
_SLACK = 1.02


def unwrapped(channel: Channel, expected: Figures | None = None) -> Figures:
    """The angle, without the jumps at the ends of the encoder's range.

    `expected` is about how far it turns in each step. Without that, it takes the shorter way.
    """
    steps, span = np.diff(channel.figures), float(np.ptp(channel.figures))
    period, wraps = math.tau, np.ones(len(steps), dtype=bool)
    if span > math.tau * _SLACK:  # it counts revolutions, and wraps only at the end of that count
        wraps = np.abs(steps) > span / 2
        if channel.counts:
            count = math.tau / channel.counts
            period = _register(channel.figures / count) * count or period
    turns = np.round(((0 if expected is None else expected) - steps) / period) * wraps
    return np.asarray(channel.figures + period * np.r_[0, np.cumsum(turns)])


def _register(counts: Figures) -> float:
    """The range of a binary counter, if that is what the readings overflow; otherwise 0."""
    steps = np.abs(np.diff(counts))
    size = 2.0 ** math.ceil(math.log2(max(float(steps.max()), 1)))
    usual = float(np.percentile(steps, 90))
    return size if size - steps.max() <= 2 * usual + 1 else 0.0
