"""Linear ramps of speed, as the segments of a cycle."""

from __future__ import annotations

from typing import Any

import numpy as np

from gearwise.core.jobs.cycle import Array

# A speed this small beside the top speed is a zero that arithmetic has blurred.
_ZERO_SPEED = 1e-12


def ramp_columns(time: Array, start: Array, end: Array) -> dict[str, Array]:
    """The columns of linear ramps that do not pass through zero."""
    return {
        "time": time,
        "speed": (start + end) / 2,
        "top_speed": np.maximum(abs(start), abs(end)),
        "acceleration": (end - start) / time,
    }


def speeds_at_ends(segments: list[dict[str, Any]]) -> list[tuple[float, float]]:
    ends = [s["speed"] if isinstance(s["speed"], list) else [s["speed"]] * 2 for s in segments]
    zero = _ZERO_SPEED * max(abs(speed) for pair in ends for speed in pair)
    return [(a if abs(a) > zero else 0.0, b if abs(b) > zero else 0.0) for a, b in ends]


def split_at_zero(time: Any, start: Any, end: Any) -> list[tuple[Any, Any, Any]]:
    """The two halves of a ramp through zero, each as time, start and end."""
    return [(time * start / (start - end), start, 0.0), (time * end / (end - start), 0.0, end)]
