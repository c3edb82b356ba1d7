"""Which checks stood in the way, for a search that finds nothing."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearwise.core.formulas.frame import Frame
from gearwise.core.formulas.ops import Op
from gearwise.core.rulesets.status import MISSING
from gearwise.core.selection.reasons import listing

#: How many checks are missing, so 0 is a pass; REFUSED or more if one refuses. They add up.
Doubts = NDArray[np.int16]
REFUSED = 1000
#: A check's id, and the operation that gives its status.
Test = tuple[str, Op]

#: The stages of the search in their order, each with what it means if nothing gets through.
_STAGES = {
    "gearbox": "No gearbox suits the load",
    "sieve": "No motor suits a gearbox that suits the load",
    "coupling": "No coupling suits the load",
    "accuracy": "No gearbox and coupling that suit the load are accurate enough",
    "drive": "No motor suits a gearbox that suits the load, under any torque limit",
    "set": "No coupling suits a motor and a gearbox that pass",
}
_MOST_NAMED = 4


def as_doubts(statuses: NDArray[Any]) -> Doubts:
    return np.asarray((statuses > MISSING) * np.int16(REFUSED) + (statuses == MISSING))


def doubts_of(frame: Frame, statuses: Iterable[NDArray[Any]]) -> Doubts:
    missing, refused = np.zeros((1, 1), np.int16), np.zeros((1, 1), bool)
    # Most checks vary along one axis only, and are added before the grid is spread out.
    for status in sorted(statuses, key=np.size):
        missing, refused = missing + (status == MISSING), refused | (status > MISSING)
    doubts = np.maximum(missing, refused * np.int16(REFUSED))
    return np.broadcast_to(doubts, (frame.jobs.count, frame.parts.count))


class Refusals:
    def __init__(self) -> None:
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)

    def doubts(self, stage: str, frame: Frame, tests: Iterable[Test]) -> Doubts:
        """Those of some checks, as (jobs, parts). What they refuse is counted."""
        statuses = [(id, frame(op)) for id, op in tests]
        for id, status in statuses:
            if refused := np.count_nonzero(status > MISSING):
                cells = frame.jobs.count * frame.parts.count
                self._counts[stage][id] += int(refused) * cells // status.size
        return doubts_of(frame, (status for _, status in statuses))

    def reason(self, stage: str) -> str:
        counts = sorted(self._counts[stage].items(), key=lambda item: (-item[1], item[0]))
        ids = [id for id, count in counts[:_MOST_NAMED] if count]
        return _STAGES[stage] + (f". The checks that refuse most: {listing(ids)}." if ids else ".")
