"""The first value of one figure at which a part passes.

Passing is not monotonic: a longer pause can change the mode, and a lower torque limit spares the
gearbox but starves the load. So the search looks into every interval that holds a band edge, or in
which each check passes at one end at least, and not only into the first that ends in a pass.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.formulas.frame import Frame
from gearwise.core.rulesets.status import PASS
from gearwise.core.search.bisection import Figures
from gearwise.core.search.breakpoints import branch_points, differs, scan
from gearwise.core.selection.outcome import Quantity, quantity_of
from gearwise.core.selection.procedure import Procedure, Step
from gearwise.core.units import Unit

_SPLIT, _ROUNDS, _MOST_INTERVALS = 16, 5, 32


@attrs.frozen
class PassSearch:
    procedure: Procedure
    #: A frame with one job or one part for each of some values of the figure.
    frame_for: Callable[[Figures], Frame]
    #: The steps that must pass; all of them, if left out.
    steps: Sequence[Step] | None = None
    #: The worst status that counts as passing.
    worst: int = PASS

    def first_passing(self, grid: Figures) -> float | None:
        """`grid` runs from the value that is wanted most to the one wanted least."""
        branches, steps = branch_points(self.procedure), len(self._steps)

        def states_at(figures: Figures) -> NDArray[Any]:
            """Whether it passes, whether each step is met, and the way through the rules."""
            frame = self.frame_for(figures)
            way = (frame.grid(op).ravel() for op in branches)
            return np.nan_to_num(np.column_stack([self._passing(frame), *self._met(frame), *way]))

        def hopeful(_: Figures, states: NDArray[Any]) -> NDArray[np.intp]:
            passing, met, way = (
                states[:, 0] > 0,
                states[:, 1 : 1 + steps] > 0,
                states[:, 1 + steps :],
            )
            may_pass = (met[:-1] | met[1:]).all(axis=1) & differs(met) | differs(way)
            end = passing.argmax() if passing.any() else len(passing)
            return np.flatnonzero(may_pass[:end])[:_MOST_INTERVALS]

        grid, states = scan(grid, states_at, hopeful, split=_SPLIT, rounds=_ROUNDS)
        return next((float(figure) for figure in grid[states[:, 0] > 0]), None)

    def last_passing(self, grid: Figures) -> float:
        """The end of the passing interval that `grid` starts in."""

        def last_good(_: Figures, passing: NDArray[Any]) -> NDArray[np.intp]:
            return np.maximum(np.flatnonzero(~passing)[:1] - 1, 0)[: len(passing) - 1]

        grid, passing = scan(grid, self.passes, last_good, split=_SPLIT, rounds=_ROUNDS)
        return float(next(iter(grid[last_good(grid, passing)]), grid[-1]))

    @property
    def _steps(self) -> Sequence[Step]:
        return self.procedure.binding if self.steps is None else self.steps

    def passes(self, figures: Figures) -> NDArray[np.bool_]:
        return self._passing(self.frame_for(figures))

    def _met(self, frame: Frame) -> NDArray[np.bool_]:
        return np.array([frame.grid(s.binding_status).ravel() <= self.worst for s in self._steps])

    def _passing(self, frame: Frame) -> NDArray[np.bool_]:
        if self.steps is None:
            return np.asarray(frame.grid(self.procedure.verdict).ravel() <= self.worst)
        return np.asarray(self._met(frame).all(axis=0))


def roundings(si: float, unit: Unit, safe_side: int) -> Iterator[Quantity]:
    """Round figures near a bound, shortest first: the nearest, then that on its safe side."""
    figure = unit.from_si(si)
    for digits in range(4, 10):
        step = 10.0 ** (math.floor(math.log10(abs(figure) or 1)) - digits + 1)
        outward = math.ceil if safe_side > 0 else math.floor
        for count in dict.fromkeys((round(figure / step), outward(figure / step))):
            yield quantity_of(unit.to_si(count * step), unit)
