"""The first value of one figure at which a part passes.

Passing is not monotonic: a longer pause can change the mode, and a lower torque limit spares the
gearbox but starves the load. So the search looks into every stretch that holds a band edge, or in
which each check passes at one end at least, and not only into the first that ends in a pass.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.formulas import ops
from gearwise.core.formulas.frame import Frame
from gearwise.core.formulas.terms import COMPARISONS
from gearwise.core.rulesets.status import PASS
from gearwise.core.selection.outcome import Quantity
from gearwise.core.selection.procedure import Procedure, Step
from gearwise.core.units import Unit

Figures = NDArray[np.float64]

_SPLIT, _ROUNDS, _MOST_STRETCHES = 16, 5, 32


@attrs.frozen
class Search:
    procedure: Procedure
    #: A frame with one job or one part for each of some values of the figure.
    frame_for: Callable[[Figures], Frame]
    #: The steps that must pass; all of them, if left out.
    steps: Sequence[Step] | None = None
    #: The worst status that counts as passing.
    worst: int = PASS

    def first_passing(self, grid: Figures) -> float | None:
        """`grid` runs from the value that is wanted most to the one wanted least."""
        edges = _edges(self.procedure)
        for _ in range(_ROUNDS + 1):
            frame = self.frame_for(grid)
            met = self._met(frame)
            passing = self._passing(frame)
            end = int(passing.argmax()) if passing.any() else len(grid) - 1
            found = float(grid[end]) if passing.any() else None
            states = np.array([frame.grid(edge).ravel() for edge in edges])
            hopeful = (met[:, :-1] | met[:, 1:]).all(axis=0) & (met[:, :-1] != met[:, 1:]).any(
                axis=0
            )
            hopeful |= (states[:, :-1] != states[:, 1:]).any(axis=0)
            stretches = np.flatnonzero(hopeful[:end])[:_MOST_STRETCHES]
            if not len(stretches):
                break
            finer = [np.linspace(grid[k], grid[k + 1], _SPLIT + 1) for k in stretches]
            grid = np.concatenate([*finer, grid[end : end + 1]])
        return found

    def last_passing(self, grid: Figures) -> float:
        """The end of the passing stretch that `grid` starts in."""
        for _ in range(_ROUNDS + 1):
            passing = self.passes(grid)
            if passing.all():
                return float(grid[-1])
            end = max(int(passing.argmin()), 1)
            grid = np.linspace(grid[end - 1], grid[end], _SPLIT + 1)
        return float(grid[0])

    def passes(self, figures: Figures) -> NDArray[np.bool_]:
        return self._passing(self.frame_for(figures))

    def _met(self, frame: Frame) -> NDArray[np.bool_]:
        steps = self.procedure.binding if self.steps is None else self.steps
        return np.array([frame.grid(step.binding_status).ravel() <= self.worst for step in steps])

    def _passing(self, frame: Frame) -> NDArray[np.bool_]:
        if self.steps is None:
            return np.asarray(frame.grid(self.procedure.verdict).ravel() <= self.worst)
        return np.asarray(self._met(frame).all(axis=0))


def _edges(procedure: Procedure) -> list[ops.Op]:
    """Operations whose value changes where the rules change course: bands, modes and branches."""
    edges = [step.applies for step in procedure.binding]
    for term in procedure.terms:
        if term.kind == "table":
            edges += [key.piece for key in term.detail.keys]
        elif term.kind in COMPARISONS and not term.axes & ops.PART:
            edges.append(term.op)
    return list({edge.key: edge for edge in edges if not edge.axes & ops.SEGMENT}.values())


def roundings(si: float, unit: Unit, safe_side: int) -> Iterator[Quantity]:
    """Round figures near a bound, shortest first: the nearest, then that on its safe side."""
    figure = unit.from_si(si)
    for digits in range(4, 10):
        step = 10.0 ** (math.floor(math.log10(abs(figure) or 1)) - digits + 1)
        outward = math.ceil if safe_side > 0 else math.floor
        for count in dict.fromkeys((round(figure / step), outward(figure / step))):
            yield Quantity.of(unit.to_si(count * step), unit)
