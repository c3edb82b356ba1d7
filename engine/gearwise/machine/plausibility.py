"""Warnings for figures that are possible, but more likely a slip of units."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from gearwise.core.errors import Fault
from gearwise.core.files.document import Document
from gearwise.core.files.lines import KeyPath
from gearwise.core.jobs.cycle import Cycle
from gearwise.core.jobs.model import Job
from gearwise.core.units import format_number

# Peak torque over rotor inertia, in rad/s². Servo motors lie near 10^4 to 10^5.
_MOTOR_ACCELERATION = (100.0, 5e6)
_USUAL_MOTOR_ACCELERATION = 3e4
_PEAK_OVER_RATED = 3.0
_ROTOR = (2e-7, 0.1)  # kg·m², where no torque is known
# The load's inertia at the motor, over the rotor's. Real axes lie near 0.3 to 100.
_MISMATCH = (0.01, 1000.0)
_USUAL_RATIOS = (1.0, 100.0)
# The load's inertia torque may exceed the cycle's a little, where friction helps braking.
_INERTIA_TORQUE_SHARE = (5e-4, 1.25)
# A mechanism's typed inertia, over that of all else that it moves. A screw outweighs its load.
_LEAST_OWN_SHARE = 2e-4
_MOST_OWN_SHARE = {"belt": 20.0, "rack": 20.0, "winch": 20.0, "screw": 1000.0}
_FASTEST_OUTPUT = 3000.0  # rad/s
_INERTIA_CURE = "Check the unit: 1 kg*m^2 is 10,000 kg*cm^2."


def plausibility_warnings(job: Job) -> Iterator[Fault]:
    rotors = list(_of_rotors(job))
    yield from rotors
    if job.cycle is not None:
        yield from _of_cycle(job.cycle, job.inputs, job.document)
    if job.inputs.get("load.inertia"):
        doubt = _against_torque(job) or _against_mechanism(job)
        yield from filter(None, [doubt or (None if rotors else _against_motor(job))])


def _motor_torque(job: Job) -> float:
    motor = job.fields.get("motor", {})
    return float(motor.get("peak_torque", _PEAK_OVER_RATED * motor.get("rated_torque", 0.0)))


def _of_rotors(job: Job) -> Iterator[Fault]:
    torque = _motor_torque(job)
    low, high = (torque / limit for limit in _MOTOR_ACCELERATION[::-1]) if torque else _ROTOR
    trace = job.fields.get("cycle", {}).get("trace", {})
    rotors: dict[KeyPath, Any] = {
        ("motor", "inertia"): job.inputs.get("motor.inertia"),
        ("cycle", "trace", "motor_inertia"): trace.get("motor_inertia"),
    }
    for path, rotor in rotors.items():
        if rotor and not low < rotor < high:
            message = "This rotor inertia is unlikely for a servo motor of this size."
            yield job.document.fault(path, message, _INERTIA_CURE)


def _of_cycle(cycle: Cycle, inputs: Mapping[str, Any], document: Document) -> Iterator[Fault]:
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
    typed = document.get(("cycle", "cycles_per_hour"))
    if isinstance(typed, float) and 1 <= typed < counted * 3600 / 100:  # TOML's 1.200 is 1.2
        yield document.fault(
            ("cycle", "cycles_per_hour"),
            "This is read with a decimal point, though the cycle as given makes "
            f"{format_number(counted * 3600)} moves an hour.",
            "For thousands, drop the point.",
        )


def _inertia_torque(job: Job) -> float:
    """What a typed load inertia takes in the cycle's steepest ramp; 0 if there is none."""
    if job.cycle is None or "mechanism" in job.fields:
        return 0.0
    return float(job.inputs["load.inertia"]) * float(abs(job.cycle["acceleration"]).max())


def _against_torque(job: Job) -> Fault | None:
    if job.cycle is None or not (needed := _inertia_torque(job)):
        return None
    carried = abs(job.cycle["torque"]).max()
    least, most = (share * carried for share in _INERTIA_TORQUE_SHARE)
    if least < needed < most:
        return None
    return job.document.fault(
        ("load", "inertia"),
        f"Accelerating this inertia takes {format_number(needed)} N·m, but the cycle's "
        f"largest torque is {format_number(carried)} N·m.",
        f"The cycle's torque must include the inertia torque. {_INERTIA_CURE}",
    )


def _against_mechanism(job: Job) -> Fault | None:
    mechanism = job.fields.get("mechanism", {})
    own = mechanism.get("inertia", 0.0)
    rest = float(job.inputs["load.inertia"]) - own
    if not own or rest <= 0:
        return None
    if _LEAST_OWN_SHARE < own / rest < _MOST_OWN_SHARE.get(mechanism["type"], math.inf):
        return None
    message = f"This is {format_number(own / rest, 2)} times the inertia of all else that moves."
    return job.document.fault(("mechanism", "inertia"), message, _INERTIA_CURE)


def _against_motor(job: Job) -> Fault | None:
    """The last resort, for an inertia that no ramp's torque bears out."""
    path = ("mechanism" if "mechanism" in job.fields else "load", "inertia")
    rotor = job.inputs.get("motor.inertia") or _motor_torque(job) / _USUAL_MOTOR_ACCELERATION
    if not rotor or job.document.get(path) is None or _inertia_torque(job):
        return None
    is_direct = job.cycle is None and "gearbox" not in job.fields
    lowest, highest = job.ranges.get("gearbox.ratio") or (
        (1.0, 1.0) if is_direct else _USUAL_RATIOS
    )
    mismatch = float(job.inputs["load.inertia"]) / float(rotor)
    if mismatch / lowest**2 > _MISMATCH[0] and mismatch / highest**2 < _MISMATCH[1]:
        return None
    message = "This inertia is out of all proportion to the motor."
    return job.document.fault(path, message, _INERTIA_CURE)
