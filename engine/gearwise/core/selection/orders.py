"""The line that a coupling is ordered by. What the job types is repeated, never rounded."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gearwise.core.jobs.model import Job
from gearwise.core.selection.binding import CatalogRow, driver, is_between, typed_shaft
from gearwise.core.units import format_quantity, parse_unit

_OPEN = "to be stated"


def order_line(job: Job, coupling: CatalogRow, option: str = "") -> str:
    """`job` holds the figures of the parts that it names."""
    details = (f"{label}: {text or _OPEN}" for label, text in _details(job, coupling))
    return "; ".join(filter(None, (coupling.model, option, *details)))


def _details(job: Job, coupling: CatalogRow) -> Iterator[tuple[str, str]]:
    design = coupling.cell("type")
    if coupling.cell("output") == "flange":
        yield "bore", _bore(job, driver(job))
    else:
        yield "bore 1", _bore(job, driver(job))
        yield "bore 2", _bore(job, "load")
    if design == "safety":
        yield "disengagement torque", _setting(job, coupling)
    if design == "line_shaft":
        distance, length = _typed(job, "shaft_distance"), _typed(job, "length")
        if distance or not length:
            yield "distance between shafts", distance
        if length:
            yield "overall length", length


def _setting(job: Job, coupling: CatalogRow) -> str:
    """The job's, unless the part is known not to take it."""
    setting = job.inputs.get("coupling.disengagement_torque")
    cells = (coupling.cell(f"{end}_disengagement_torque") for end in ("min", "max"))
    low, high = (
        otherwise if cell is None or math.isnan(cell) else float(cell)
        for cell, otherwise in zip(cells, (0.0, math.inf), strict=True)
    )
    if setting is None or is_between(setting, low, high):
        return _typed(job, "disengagement_torque")
    side, end = ("at least", low) if float(setting) < low else ("at most", high)
    return f"{_OPEN}, as it takes {side} {format_quantity(end, parse_unit('N*m'), digits=6)}"


def _bore(job: Job, table: str) -> str:
    if shaft := typed_shaft(job, table):
        return shaft.text
    listed = job.inputs.get(f"{table}.shaft")
    if listed is None:
        return ""
    return f"{format_quantity(float(listed), parse_unit('mm'), digits=6)}, tolerance {_OPEN}"


def _typed(job: Job, key: str) -> str:
    return " ".join(str(job.document.get(("coupling", key)) or "").split())
