"""Which points no other beats. A point is a row of three counts, and lower is better on each."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

_BLOCK = 256


def unbeaten(points: Points, rivals: NDArray[np.bool_] | None = None) -> NDArray[np.bool_]:
    """Where no earlier point is as good on the second and third counts.

    With the points sorted by their counts, that leaves those that nothing beats, and the first of
    any that are equal. If `rivals` is given, only those points can beat others.
    """
    kept = np.zeros(len(points), dtype=bool)
    rivals = np.ones(len(points), dtype=bool) if rivals is None else rivals
    # The best third count so far, for each second count: one rises, the other falls.
    stairs = np.empty((0, 2))
    for start in range(0, len(points), _BLOCK):
        block = points[start : start + _BLOCK, 1:]
        open_ = np.arange(len(block))
        if len(stairs):
            step = stairs[:, 0].searchsorted(block[:, 0], side="right") - 1
            open_ = open_[(step < 0) | (stairs[step, 1] > block[:, 1])]
        block, beats = block[open_], rivals[start + open_]
        covers = (block[:, None, 0] <= block[:, 0]) & (block[:, None, 1] <= block[:, 1])
        alive = ~np.triu(covers & beats[:, None], 1).any(axis=0)
        kept[start + open_[alive]] = True
        if (alive & beats).any():
            stairs = _stairs(np.concatenate([stairs, block[alive & beats]]))
    return kept


def _stairs(corners: Points) -> Points:
    corners = corners[np.lexsort(corners.T[::-1])]
    lowest = np.minimum.accumulate(corners[:, 1])
    return corners[np.r_[True, lowest[1:] < lowest[:-1]]]


def beaten(points: Points, rivals: Points, *, by_equals: bool) -> NDArray[np.bool_]:
    """Where some rival is as good on all counts and, unless `by_equals`, better on one."""
    both = np.concatenate([rivals, points])
    is_rival = np.arange(len(both)) < len(rivals)
    order = np.lexsort((is_rival != by_equals, *both.T[::-1]))
    kept = np.empty(len(both), dtype=bool)
    kept[order] = unbeaten(both[order], is_rival[order])
    return ~kept[len(rivals) :]
