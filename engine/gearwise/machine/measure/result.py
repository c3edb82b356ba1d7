"""What a measurement returns."""

from __future__ import annotations

import math
from typing import Any

import attrs

import gearwise
from gearwise.core.errors import Fault
from gearwise.core.units import System, Unit, format_quantity, parse_unit, tidy
from gearwise.machine.measure.bench import BenchTable, Figures


def _unit(text: str) -> Unit:
    return parse_unit(text)


@attrs.frozen
class MeasuredValue:
    """In SI, with the unit to show it in. NaN is unknown."""

    si: float
    unit: Unit = attrs.field(converter=_unit)

    @property
    def value(self) -> float | None:
        return None if math.isnan(self.si) else tidy(self.si, self.unit)

    def text(self, system: System = "metric") -> str:
        return format_quantity(self.si, self.unit, system)

    def to_dict(self) -> dict[str, Any]:
        return {"value": self.value, "unit": self.unit.text}


@attrs.frozen(eq=False)
class MeasuredCurve:
    """A few hundred points to draw, in SI, with the units to draw them in."""

    name: str
    x: Figures
    y: Figures
    x_unit: Unit = attrs.field(converter=_unit)
    y_unit: Unit = attrs.field(converter=_unit)

    def to_dict(self) -> dict[str, Any]:
        def axis(figures: Figures, unit: Unit) -> dict[str, Any]:
            shown = unit.from_si(figures)
            return {"unit": unit.text, "values": [float(f"{x:.6g}") for x in shown]}

        return {"name": self.name, "x": axis(self.x, self.x_unit), "y": axis(self.y, self.y_unit)}


@attrs.frozen(eq=False, kw_only=True)
class Measurement:
    #: "hysteresis" or "transmission".
    kind: str
    bench: BenchTable = attrs.field(repr=False)
    values: dict[str, MeasuredValue]
    #: What was given, and what was found out about the recording, such as its noise.
    conditions: dict[str, MeasuredValue]
    curves: tuple[MeasuredCurve, ...]
    notes: tuple[str, ...]
    warnings: tuple[Fault, ...]

    @property
    def is_complete(self) -> bool:
        return all(figure.value is not None for figure in self.values.values())

    def to_dict(self) -> dict[str, Any]:
        bench = self.bench
        return {
            "format": 1,
            "gearwise": gearwise.__version__,
            "measurement": self.kind,
            "file": bench.table.file,
            "hash": bench.table.hash,
            "rows": len(bench.lines),
            "columns": {role: channel.header.text for role, channel in bench.channels.items()},
            "values": {name: figure.to_dict() for name, figure in self.values.items()},
            "conditions": {name: figure.to_dict() for name, figure in self.conditions.items()},
            "curves": [curve.to_dict() for curve in self.curves],
            "notes": list(self.notes),
            "warnings": [warning.to_dict() for warning in self.warnings],
        }
