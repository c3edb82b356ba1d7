"""What the accuracy rules say about reading a hysteresis loop."""

from __future__ import annotations

from gearwise.core.selection.planner import Planner
from gearwise.machine.measure.hysteresis import Definition


def loop_definition(planner: Planner) -> Definition:
    parameters = planner.accuracy(None).rules.parameters
    names = ("stiffness_from", "stiffness_to", "light_load")
    return Definition(*(float(parameters[name].op.value) for name in names))
