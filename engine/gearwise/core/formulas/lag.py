"""The highest value of a first-order lag that follows a repeating cycle, such as a temperature."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

#: After so many time constants nothing is left of the start. Over a run of 600, e^t is finite.
_SETTLED, _LONGEST_RUN = 40.0, 600.0

#: For some segments along the first axis: the input, and each one's time over the time constant.
Pieces = Callable[[], Iterable[tuple[Any, Any]]]


def periodic_peak(pieces: Pieces) -> Any:
    """One pass from zero gives the state that the cycle repeats from, and a second its peak."""
    end, _, elapsed = _follow(pieces(), np.float64(0))
    return _follow(pieces(), end / -np.expm1(-elapsed))[1]


def _follow(pieces: Iterable[tuple[Any, Any]], state: Any) -> tuple[Any, Any, Any]:
    """The last state, the highest, and the time that has passed."""
    highest, elapsed = state, np.float64(0)
    for inputs, shares in pieces:
        inputs, shares = np.broadcast_arrays(inputs, np.minimum(shares, _SETTLED))
        longest = np.fmax.reduce(shares.reshape(len(shares), -1), axis=1, initial=0).cumsum()
        cuts = np.flatnonzero(np.diff(longest // _LONGEST_RUN)) + 1
        for x, share in zip(np.split(inputs, cuts), np.split(shares, cuts), strict=True):
            time = share.cumsum(axis=0)
            growth = np.exp(time)
            states = (state + (x * -np.expm1(-share) * growth).cumsum(axis=0)) / growth
            state, highest = states[-1], np.maximum(highest, states.max(axis=0))
            elapsed = elapsed + time[-1]
    return state, highest, elapsed
