"""What the accuracy rules say about reading a hysteresis loop."""

from __future__ import annotations

from gearwise.machine.measure.hysteresis import Definition
from gearwise.machine.planner import AxisPlanner


def loop_definition(planner: AxisPlanner) -> Definition:
    parameters = planner.limit_rules.parameters
    names = ("stiffness_from", "stiffness_to", "light_load")
    return Definition(*(float(parameters[name].op.value) for name in names))
