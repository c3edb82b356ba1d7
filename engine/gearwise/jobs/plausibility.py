"""Warnings for figures that are possible, but more likely a slip of units."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from gearwise.errors import Fault
from gearwise.files.document import Document
from gearwise.jobs.cycle import Cycle
from gearwise.units import format_number

# Peak torque over rotor inertia, in rad/s². Servo motors lie near 10^4 to 10^5.
_MOTOR_ACCELERATION = (100.0, 5e6)
_LARGEST_ROTOR = 0.5  # kg·m²
# The load's inertia torque may exceed the cycle's a little, where friction helps braking.
_INERTIA_TORQUE_SHARE = (5e-4, 1.25)
_FASTEST_OUTPUT = 3000.0  # rad/s
_INERTIA_CURE = "Check the unit: 1 kg*m^2 is 10,000 kg*cm^2."


def doubts(inputs: Mapping[str, Any], cycle: Cycle | None, document: Document) -> Iterator[Fault]:
    if rotor := inputs.get("motor.inertia"):
        torque = inputs.get("motor.peak_torque")
        low, high = _MOTOR_ACCELERATION
        if not (low < torque / rotor < high if torque else rotor < _LARGEST_ROTOR):
            message = "This rotor inertia is unlikely for a servo motor of this size."
            yield document.fault(("motor", "inertia"), message, _INERTIA_CURE)
    if cycle is None:
        return
    if cycle["top_speed"].max() > _FASTEST_OUTPUT:
        message = "The top speed is unlikely for a gearbox output."
        path = ("moves",) if "moves" in document.data else ("cycle",)
        yield document.fault(path, message, "Check the unit of the speeds.")
    counted = cycle.moves / cycle["time"].sum()
    if 0 < counted * 1.05 < inputs.get("cycle.cycles_per_hour", 0):
        yield document.fault(
            ("cycle", "cycles_per_hour"),
            f"The cycle as given makes only {format_number(counted * 3600)} moves an hour, and "
            "the duty is worked out from it.",
            "If the machine really runs faster, shorten the pause instead.",
        )
    if document.get(("cycle", "segments")) and "load.inertia" in inputs:
        needed = inputs["load.inertia"] * abs(cycle["acceleration"]).max()
        carried = abs(cycle["torque"]).max()
        least, most = (share * carried for share in _INERTIA_TORQUE_SHARE)
        if needed and not least < needed < most:
            yield document.fault(
                ("load", "inertia"),
                f"Accelerating this inertia takes {format_number(needed)} N·m, but the cycle's "
                f"largest torque is {format_number(carried)} N·m.",
                f"A segment's torque must include the inertia torque. {_INERTIA_CURE}",
            )
