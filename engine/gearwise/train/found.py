"""The sets that a search holds on to."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from gearwise.rulesets.status import MISSING, PASS
from gearwise.train.front import Points, beaten, unbeaten

_COUNTS = ("size", "inertia_ratio", "lost_motion")
#: `choice` and `name` rank the parts' names, and settle ties. `limit` is NaN if none is needed.
SET = np.dtype(
    [(name, np.intp) for name in ("motor", "gearbox", "coupling", "choice", "name", "verdict")]
    + [(name, float) for name in ("limit", *_COUNTS)]
)
Sets = NDArray[np.void]

#: Each verdict, without a torque limit and with one. A set only beats those that ask for no less.
_TIERS = ((PASS, False), (PASS, True), (MISSING, False), (MISSING, True))


def _points(sets: Sets) -> Points:
    return np.stack([sets[name] for name in _COUNTS], axis=1)


def _ranked(sets: Sets) -> Sets:
    keys = ("verdict", *_COUNTS, "choice", "name")
    return sets[np.lexsort([sets[key] for key in reversed(keys)])]


class Found:
    def __init__(self, most_incomplete: int) -> None:
        self._most_incomplete = most_incomplete
        self._tiers = {tier: np.empty(0, SET) for tier in _TIERS}

    def add(self, sets: Sets) -> None:
        if not len(sets):
            return
        for verdict, limited in _TIERS:
            own = sets[(sets["verdict"] == verdict) & (np.isnan(sets["limit"]) != limited)]
            own = _ranked(np.concatenate([self._tiers[verdict, limited], own]))
            own = own[unbeaten(_points(own))]
            for (other, needs_limit), rivals in self._tiers.items():
                if (other, needs_limit) < (verdict, limited) and needs_limit <= limited:
                    own = own[~beaten(_points(own), _points(rivals), by_equals=True)]
            self._tiers[verdict, limited] = own

    def beats(self, points: Points) -> NDArray[np.bool_]:
        """Where a set with these counts would not be kept, whatever its verdict and its limit."""
        return beaten(points, _points(self._tiers[PASS, False]), by_equals=False)

    def wants_incomplete(self, size: float) -> bool:
        """Whether an incomplete set of at least this size could still be among those kept."""
        sizes = np.concatenate([self._tiers[tier]["size"] for tier in _TIERS[2:]])
        return bool(np.count_nonzero(sizes < size) < self._most_incomplete)

    def sets(self) -> Sets:
        sets = _ranked(np.concatenate(list(self._tiers.values())))
        return sets[: np.count_nonzero(sets["verdict"] == PASS) + self._most_incomplete]
