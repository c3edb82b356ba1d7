"""The bounds and choices that a schema sets on one figure or text."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from typing import Any

from gearwise.core.errors import Fault, quoted, suggestion
from gearwise.core.units import Unit, format_quantity, symbol, tidy

_BOUNDS = (
    ("minimum", operator.lt, "at least"),
    ("exclusiveMinimum", operator.le, "above"),
    ("maximum", operator.gt, "at most"),
    ("exclusiveMaximum", operator.ge, "below"),
)


def range_problem(value: float | str, about: Mapping[str, Any], unit: Unit | None) -> Fault | None:
    """What the schema of its column or key has against one value, if anything."""
    if isinstance(value, str) or unit is None:
        if value not in about.get("enum", [value]):
            cure = suggestion(str(value), about["enum"])
            return Fault(f"{quoted(value)} is not a choice here.", cure)
        return None
    figure, shown = tidy(value, unit), format_quantity(value, unit)
    cure = about.get("x-cure", "Correct it. An empty cell stands for unknown.")
    for keyword, breaks, words in _BOUNDS:
        if keyword in about and breaks(figure, about[keyword]):
            bound = f"{about[keyword]} {symbol(unit)}".rstrip()
            return Fault(f"{shown} is impossible: it must be {words} {bound}.", cure)
    if about.get("type") == "integer" and not figure.is_integer():
        return Fault(f"{shown} is not a whole number.", cure)
    return None
