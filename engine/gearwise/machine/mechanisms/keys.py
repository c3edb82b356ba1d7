"""Which keys each type of mechanism needs, and which it cannot use."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from gearwise.core.errors import Fault
from gearwise.core.files.document import Document
from gearwise.core.jobs.fields import LINEAR, ROTARY

_ON_A_DRUM = ("belt", "rack", "winch")
_AS_TORQUE = "Give it as a torque: 'drag' opposes any motion, and 'torque' also acts at rest."
# The types that use a key, and what to do on the others.
ONLY_FOR = {
    "diameter": (_ON_A_DRUM, "For a part's own inertia, add it to 'bodies'."),
    "lead": (LINEAR, ""),
    "incline": (LINEAR, "A table turns level, and an arm turns upright from its 'start_angle'."),
    "counterweight": (LINEAR, "On an arm, add it to 'bodies' with a negative 'offset'."),
    "friction": (LINEAR, _AS_TORQUE),
    "clamping_force": (LINEAR, _AS_TORQUE),
    "force": (LINEAR, _AS_TORQUE),
    "torque": (ROTARY, "Give a 'force', or 'drag' for a torque that opposes any motion."),
    "radius": (ROTARY, "Give 'diameter' or 'lead'."),
    "start_angle": (("arm",), ""),
    "pretension": (("belt",), ""),
    "pressure_angle": (("rack",), ""),
    "helix_angle": (("rack",), ""),
}
_STEEPEST = {"incline": 90, "pressure_angle": 60, "helix_angle": 60}  # deg
_DERIVED = {
    "inertia": "Remove it. What turns with the gearbox output goes in the mechanism's 'inertia'.",
    "travel_per_angle": "Remove it.",
}


def misfits(
    fields: Mapping[str, Any], moves: Mapping[int, Mapping[str, Any]], document: Document
) -> Iterator[Fault]:
    """Faults that follow from the mechanism's type. A figure may be None, for a faulty one."""
    keys, kind = fields["mechanism"], fields["mechanism"]["type"]
    tables: dict[Any, Mapping[str, Any]] = {("moves", index): move for index, move in moves.items()}
    for path, table in {("mechanism",): keys, **tables}.items():
        for key, (kinds, cure) in ONLY_FOR.items():
            if key in table and kind not in kinds:
                message = f"The type {kind} does not use '{key}'."
                yield document.fault((*path, key), message, cure or "Remove it.")
    carries = any("payload" in move for move in moves.values())
    for key, message, cure in _lacks(keys, kind, carries):
        yield document.fault(("mechanism", key), message, cure)
    for key, degrees in _STEEPEST.items():
        if abs(keys.get(key) or 0.0) > math.radians(degrees) * (1 + 1e-9):
            message = f"This angle is beyond {degrees} deg."
            yield document.fault(("mechanism", key), message, "Check it, and its unit.")
    for key, cure in _DERIVED.items():
        if key in (fields.get("load") or {}):
            yield document.fault(("load", key), "This follows from the mechanism.", cure)


def _lacks(keys: Mapping[str, Any], kind: str, carries: bool) -> Iterator[tuple[str, str, str]]:
    if kind in LINEAR:
        if "mass" not in keys:
            yield "mass", "'mass' is missing.", "Add the mass that moves."
        if kind == "screw" and "lead" not in keys:
            yield "lead", "'lead' is missing.", "Add the screw's travel per revolution."
        if kind != "screw" and ("lead" in keys) == ("diameter" in keys):
            yield "diameter", f"A {kind} needs either 'diameter' or 'lead'.", "Give one."
        return
    if "radius" not in keys and ("mass" in keys or carries):
        yield "radius", "'radius' is missing.", "Add how far from the axis the mass or payload is."
    if "radius" in keys and not ("mass" in keys or carries):
        yield "radius", "No mass sits at this radius.", "Add 'mass', or a move's 'payload'."
    weighs = "mass" in keys or carries or keys.get("bodies", []) != []
    if kind == "arm" and not weighs:
        yield "mass", "The arm has no weight.", "Add 'mass' and 'radius', or 'bodies'."
    if kind == "table" and not (weighs or keys.get("inertia", 0) != 0):
        yield "inertia", "The table has no inertia.", "Add 'inertia' or 'bodies'."
