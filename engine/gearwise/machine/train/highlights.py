"""The few sets that a first look shows. The trade-offs often run into the hundreds."""

from __future__ import annotations

import math
from collections.abc import Sequence

from gearwise.core.selection.outcome import Quantity
from gearwise.machine.train.result import TrainSet

INCOMPLETE_SHOWN = 3
_MOST_STEPS = 7
#: A larger set is worth a line once it improves a figure by this factor.
_GAIN = 2


def _figure(quantity: Quantity) -> float:
    return quantity.value if isinstance(quantity.value, float) else math.inf


def highlights(ranked: Sequence[TrainSet]) -> dict[TrainSet, str]:
    """Sets in their order, each with what it is best at, if anything."""
    picked: dict[TrainSet, list[str]] = {}
    if len(ranked) <= _MOST_STEPS:
        picked = {found: [] for found in ranked}
    for found in ranked:
        if len(picked) < _MOST_STEPS and all(_gains(found, other) for other in picked):
            picked[found] = []
    if ranked and ranked[0].needs_limit:
        for found in [found for found in ranked if not found.needs_limit][:1]:
            picked.setdefault(found, []).append("the smallest that needs no torque limit")
    for name, words in (
        ("inertia_ratio", "lowest inertia ratio"),
        ("lost_motion", "least lost motion"),
    ):
        figures = [_figure(getattr(found, name)) for found in ranked]
        if len(set(figures)) > 1:
            picked.setdefault(ranked[figures.index(min(figures))], []).append(f"the {words}")
    return {found: "; ".join(picked[found]) for found in ranked if found in picked}


def _gains(found: TrainSet, other: TrainSet) -> bool:
    pairs = ((found.inertia_ratio, other.inertia_ratio), (found.lost_motion, other.lost_motion))
    return any(_figure(own) * _GAIN < _figure(theirs) for own, theirs in pairs)
