"""The sets that a search holds on to."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import NDArray

from gearwise.machine.train.pareto import Points, beaten, unbeaten
from gearwise.machine.train.refusals import REFUSED

_COUNTS = ("size", "inertia_ratio", "lost_motion")
#: `choice` and `name` rank the parts' names, and settle ties. `limit` is NaN if none is needed.
SET = np.dtype(
    [(name, np.intp) for name in ("motor", "gearbox", "coupling", "choice", "name", "doubts")]
    + [(name, float) for name in ("limit", *_COUNTS)]
)
Sets = NDArray[np.void]


def _points(sets: Sets) -> Points:
    return np.stack([sets[name] for name in _COUNTS], axis=1)


def _ranked(sets: Sets) -> Sets:
    keys = ("doubts", *_COUNTS, "choice", "name")
    return sets[np.lexsort([sets[key] for key in reversed(keys)])]


class Found:
    def __init__(self, most_incomplete: int) -> None:
        self._most_incomplete = most_incomplete
        #: By doubts, and by the need of a limit. A set only beats those that ask for no less.
        self._tiers = {(0, False): np.empty(0, SET)}

    def add(self, sets: Sets) -> None:
        if not len(sets):
            return
        needs = ~np.isnan(sets["limit"])
        new = product(np.unique(sets["doubts"]).tolist(), (False, True))
        for doubts, limited in sorted({*self._tiers, *new}):
            own = sets[(sets["doubts"] == doubts) & (needs == limited)]
            own = _ranked(np.concatenate([self._tiers.get((doubts, limited), own[:0]), own]))
            own = own[unbeaten(_points(own))]
            for (other, needs_limit), rivals in self._tiers.items():
                if (other, needs_limit) < (doubts, limited) and needs_limit <= limited:
                    own = own[~beaten(_points(own), _points(rivals), by_equals=True)]
            self._tiers[doubts, limited] = own

    def beats(self, points: Points) -> NDArray[np.bool_]:
        """Where a set with these counts would not be kept, whatever its doubts and its limit."""
        return beaten(points, _points(self._tiers[0, False]), by_equals=False)

    def most_doubts(self, size: float) -> int:
        """The most that a set of at least this size can have, and still be among those kept."""
        sets = np.concatenate(list(self._tiers.values()))
        settled = np.sort(sets["doubts"][(sets["doubts"] > 0) & (sets["size"] < size)])
        most = self._most_incomplete
        return int(settled[most - 1] if len(settled) >= most else REFUSED) - 1

    def sets(self) -> Sets:
        sets = _ranked(np.concatenate(list(self._tiers.values())))
        return sets[: np.count_nonzero(sets["doubts"] == 0) + self._most_incomplete]
