"""The figures at which a state changes, found by narrowing in on them and then rounded."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Sequence

import attrs
import numpy as np

#: A change is narrowed to this share of its figure. Changes as close as `_SAME` are one.
_NARROW, _SAME = 2e-10, 1e-6
_SPLIT = 4


@attrs.frozen
class Edge:
    """The states at `below` and `above` differ. `at` is the roundest figure between them."""

    below: float
    at: float
    above: float


def find_edges(
    grid: Sequence[float], states_at: Callable[[Sequence[float]], Sequence[Hashable]]
) -> list[Edge]:
    """A change that is undone before the next point of `grid` is not seen."""
    states = dict(zip(grid, states_at(grid), strict=True))
    floor = (grid[-1] - grid[0]) * 1e-4

    def is_within(share: float, low: float, high: float) -> bool:
        return high - low <= share * max(abs(low), abs(high), floor)

    while True:
        changes = [(a, b) for a, b in itertools.pairwise(sorted(states)) if states[a] != states[b]]
        wide = [pair for pair in changes if not is_within(_NARROW, *pair)]
        if not wide:
            break
        finer = [x for pair in wide for x in np.linspace(*pair, _SPLIT + 1)[1:-1].tolist()]
        states |= zip(finer, states_at(finer), strict=True)
    joined: list[tuple[float, float]] = []
    for low, high in changes:
        is_near = joined and is_within(_SAME, joined[-1][1], low)
        joined.append((joined.pop()[0] if is_near else low, high))
    return [Edge(low, roundest(low, high), high) for low, high in joined]


def roundest(low: float, high: float) -> float:
    """A round figure within the rules' tolerance of a range, or else the range's middle."""
    slack = 2e-9 * max(abs(low), abs(high))
    if low <= 0 <= high:
        return 0.0
    middle = (low + high) / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 8))
    return next((x for x in rounded if low - slack <= x <= high + slack), float(f"{middle:.12g}"))
