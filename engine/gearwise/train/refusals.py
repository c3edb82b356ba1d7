"""Which checks stood in the way, for a search that finds nothing."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from gearwise.formulas.frame import Frame
from gearwise.formulas.ops import Op
from gearwise.rulesets.status import MISSING, SKIPPED
from gearwise.selection.reasons import listing

Statuses = NDArray[np.int8]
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


class Refusals:
    def __init__(self) -> None:
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)

    def worst(self, stage: str, frame: Frame, tests: Iterable[Test]) -> Statuses:
        """The worst status of some checks, as (jobs, parts). What they refuse is counted."""
        worst = np.full((frame.jobs.count, frame.parts.count), SKIPPED, dtype=np.int8)
        for id, op in tests:
            status = frame(op)
            if refused := np.count_nonzero(status > MISSING):
                self._counts[stage][id] += int(refused) * worst.size // status.size
            np.maximum(worst, status, out=worst, casting="unsafe")
        return worst

    def reason(self, stage: str) -> str:
        counts = sorted(self._counts[stage].items(), key=lambda item: (-item[1], item[0]))
        ids = [id for id, count in counts[:_MOST_NAMED] if count]
        return _STAGES[stage] + (f". The checks that refuse most: {listing(ids)}." if ids else ".")
