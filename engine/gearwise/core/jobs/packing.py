"""A job as one row of floats: its inputs, then the block of its cycle."""

from __future__ import annotations

import math
from array import array
from collections.abc import Mapping
from functools import cache
from typing import Any

from gearwise.core.jobs.cycle import CYCLE_FIGURES, Cycle
from gearwise.core.jobs.fields import input_units

LOWEST_RATIO, HIGHEST_RATIO = "lowest ratio", "highest ratio"

#: A longer cycle is not worth a second copy.
_MOST_SEGMENTS = 64


@cache
def positions() -> Mapping[str, int]:
    """Where each figure stands in a row. The cycle's block follows the last."""
    numbers = [name for name, unit in input_units().items() if unit]
    figures = [f"cycle.{name}" for name in CYCLE_FIGURES]
    return {name: k for k, name in enumerate([*numbers, *figures, LOWEST_RATIO, HIGHEST_RATIO])}


def pack(
    inputs: Mapping[str, Any],
    fields: Mapping[str, Any],
    cycle: Cycle | None,
    ratios: tuple[float, float] | None,
) -> bytes:
    """Empty for a job that figures alone do not describe, such as one that names a model."""
    places = positions()
    if cycle is None or len(cycle) > _MOST_SEGMENTS or not cycle.ever_moves:
        return b""
    if "given" in fields or "accuracy" in fields or not inputs.keys() <= places.keys():
        return b""
    row = array("d", [math.nan]) * len(places)
    for name, figure in inputs.items():
        row[places[name]] = figure
    for name in CYCLE_FIGURES:
        row[places[f"cycle.{name}"]] = getattr(cycle, name)
    row[places[LOWEST_RATIO]], row[places[HIGHEST_RATIO]] = ratios or (0.0, math.inf)
    return row.tobytes() + cycle.block.tobytes()
