"""The figures at which a state changes, found by narrowing in on them and then rounded."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.search.bisection import Figures
from gearwise.core.search.breakpoints import States, differs, scan

#: A change is narrowed to this share of its figure. Changes as close as `_SAME` are one.
_NARROW, _SAME = 2e-10, 1e-6
_SPLIT, _MOST_ROUNDS = 4, 40


@attrs.frozen
class Edge:
    """The states at `below` and `above` differ. `at` is the roundest figure between them."""

    below: float
    at: float
    above: float


def find_edges(grid: Figures, states_at: States) -> list[Edge]:
    """Each figure at which the states change. One that is undone within the grid is not seen."""
    floor = (grid[-1] - grid[0]) * 1e-4

    def is_within(share: float, low: Any, high: Any) -> Any:
        return high - low <= share * np.maximum(np.maximum(abs(low), abs(high)), floor)

    def still_wide(figures: Figures, states: NDArray[Any]) -> NDArray[np.intp]:
        return np.flatnonzero(differs(states) & ~is_within(_NARROW, figures[:-1], figures[1:]))

    figures, states = scan(grid, states_at, still_wide, split=_SPLIT, rounds=_MOST_ROUNDS)
    joined: list[tuple[float, float]] = []
    for at in np.flatnonzero(differs(states)):
        low, high = figures[at : at + 2].tolist()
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
