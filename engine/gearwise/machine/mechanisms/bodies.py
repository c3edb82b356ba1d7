"""Mass and inertia of simple shapes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from gearwise.core.errors import Fault, GearwiseError, input_error

_SIZES = {
    "disc": ("diameter",),
    "tube": ("diameter", "bore"),
    "block": ("length", "width"),
    "point": (),
}
_ALL_SIZES = ("diameter", "bore", "length", "width", "thickness", "density")


class Body(NamedTuple):
    mass: float = 0.0
    #: Mass times the offset of its centre.
    moment: float = 0.0
    #: About the axis of the gearbox output.
    inertia: float = 0.0


def total(bodies: list[Body]) -> Body:
    return Body(*(sum(figures) for figures in zip(*bodies, strict=True)))


def body_of(keys: Mapping[str, Any]) -> Body:
    _check_keys(keys)
    if keys["shape"] == "block":
        area = keys["length"] * keys["width"]
        gyration = (keys["length"] ** 2 + keys["width"] ** 2) / 12
    else:
        outer, inner = keys.get("diameter", 0.0), keys.get("bore", 0.0)
        if inner and inner >= outer:
            raise input_error("The bore is not smaller than the diameter.", "Check both.")
        area = math.pi * (outer**2 - inner**2) / 4
        gyration = (outer**2 + inner**2) / 8
    mass = keys.get("count", 1) * (keys.get("mass") or keys["density"] * area * keys["thickness"])
    offset = keys.get("offset", 0.0)
    return Body(mass, mass * offset, mass * (gyration + offset**2))


def _check_keys(keys: Mapping[str, Any]) -> None:
    shape = keys["shape"]
    needed: tuple[str, ...] = ("mass", "offset")
    allowed: tuple[str, ...] = ()
    faults = []
    if shape != "point":
        allowed = (*_SIZES[shape], "thickness", "density")
        needed = (*_SIZES[shape], "thickness") if "density" in keys else _SIZES[shape]
        if ("mass" in keys) == ("density" in keys):
            faults.append(Fault(f"A {shape} needs either 'mass' or 'density'.", "Give one."))
    cure = f"A {shape} takes {', '.join(map(repr, allowed or needed))}."
    if "thickness" in allowed:
        cure += " Its thickness is its extent along the axis."
    faults += [Fault(f"'{key}' is missing.", cure) for key in needed if key not in keys]
    faults += [
        Fault(f"'{key}' is not used for this shape.", cure)
        for key in _ALL_SIZES
        if key in keys and key not in allowed
    ]
    if faults:
        raise GearwiseError(*faults)
