"""What a mechanism asks of the gearbox output in a given state of motion."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from gearwise.core.jobs.cycle import Array
from gearwise.core.jobs.fields import LINEAR
from gearwise.machine.mechanisms.bodies import Body

GRAVITY = 9.80665
_USUAL_PRESSURE_ANGLE = math.radians(20)


class Course(NamedTuple):
    """The state in each segment: in metres for a linear mechanism, otherwise in radians."""

    position: Array
    speed: Array
    acceleration: Array
    payload: Array
    #: The process force, or torque, against the positive direction.
    process: Array


@attrs.frozen
class Machine:
    keys: Mapping[str, Any]
    bodies: Body

    def __getitem__(self, key: str) -> float:
        return float(self.keys.get(key, 0.0))

    @property
    def kind(self) -> str:
        return str(self.keys["type"])

    @property
    def linear(self) -> bool:
        return self.kind in LINEAR

    @property
    def lever(self) -> float:
        """Travel per radian of the gearbox output; 1 where travel is that angle."""
        return (self["diameter"] / 2 or self["lead"] / math.tau) if self.linear else 1.0

    def inertia(self, payload: float) -> float:
        """All that the gearbox output accelerates."""
        radius = self.lever if self.linear else self["radius"]
        return self._turning + (self["mass"] + payload + self["counterweight"]) * radius**2

    def torque(self, course: Course) -> Array:
        own = self._turning * course.acceleration / self.lever
        return self._effort(course) * self.lever + own + self["drag"] * np.sign(course.speed)

    def holding_torque(self, course: Course) -> float:
        """The most that a brake must hold, wherever along the travel the axis stops."""
        still = np.zeros_like(course.speed)
        return float(abs(self.torque(course._replace(speed=still, acceleration=still))).max())

    def shaft_forces(self, course: Course) -> dict[str, Array]:
        """Those of `radial_force` and `axial_force` that the mechanism puts on the gearbox."""
        if self.keys.get("own_bearings") or self.kind == "screw":
            return {}
        if not self.linear:
            weight = (self["mass"] + course.payload + self.bodies.mass) * GRAVITY
            if self.kind == "table":
                return {"axial_force": weight} if weight.any() else {}
            swing = abs(self._moment(course)) * np.hypot(course.speed**2, course.acceleration)
            return {"radial_force": weight + swing}
        pull = self._pull(course)
        if self.kind == "belt":
            return {"radial_force": 2 * self.pretension(course) + pull}
        if self.kind == "winch":
            return {"radial_force": pull + 2 * abs(self._counterpull(course))}
        helix = self["helix_angle"]
        apart = math.tan(self.keys.get("pressure_angle", _USUAL_PRESSURE_ANGLE)) / math.cos(helix)
        radial = {"radial_force": pull * math.hypot(1, apart)}
        return radial | {"axial_force": pull * math.tan(helix)} if helix else radial

    def pretension(self, course: Course) -> float:
        """As given, or else what keeps both strands of a belt taut anywhere along the travel."""
        return float(self.keys.get("pretension", self._pull(course).max()))

    def rope_force(self, course: Course) -> Array:
        """The tension in the rope that a winch's load hangs on."""
        return self._demand(course) + self._counterpull(course)

    @property
    def _turning(self) -> float:
        return self["inertia"] + self.bodies.inertia

    def _moment(self, course: Course) -> Array:
        return (self["mass"] + course.payload) * self["radius"] + self.bodies.moment

    def _counterpull(self, course: Course) -> Array:
        return self["counterweight"] * (GRAVITY - course.acceleration)

    def _demand(self, course: Course) -> Array:
        """The force, or torque, that the moving mass needs."""
        mass = self["mass"] + course.payload
        if not self.linear:
            demand = mass * self["radius"] ** 2 * course.acceleration + course.process
            if self.kind == "arm":
                demand += GRAVITY * self._moment(course) * np.cos(course.position)
            return demand
        pressing = mass * GRAVITY * math.cos(self["incline"]) + self["clamping_force"]
        friction: Array = self["friction"] * pressing * np.sign(course.speed)
        along = mass * (course.acceleration + GRAVITY * math.sin(self["incline"]))
        demand = along + friction + course.process - self._counterpull(course)
        # A balanced counterweight leaves a rounding error, which is no load to hold.
        return np.where(abs(demand) < 1e-12 * abs(along), 0.0, demand)

    def _effort(self, course: Course) -> Array:
        """The demand as it reaches the gearbox, through the mechanism's losses."""
        demand = self._demand(course)
        forward = self.keys.get("efficiency", 1.0)
        back = self.keys.get("back_efficiency", forward)
        flow = np.sign(demand) * np.sign(course.speed)
        factor: Array = np.select([flow > 0, flow < 0], [1 / forward, back], 1.0)
        return demand * factor

    def _pull(self, course: Course) -> Array:
        """The larger of the forces before and behind the losses: either may be the shaft's."""
        return np.maximum(abs(self._effort(course)), abs(self._demand(course)))
