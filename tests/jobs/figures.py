"""What the tests of jobs share: a cycle's figures by their definitions, and a job's faults."""

import math

import numpy as np
import pytest

from gearwise.core.errors import GearwiseError
from gearwise.machine.jobs import load_job

RPM = math.tau / 60
G = 9.80665


def figures(job):
    cycle = job.cycle
    time, speed, torque = cycle["time"], abs(cycle["speed"]), abs(cycle["torque"])
    moving, turned = time @ cycle["moving"], time @ speed
    return {
        "time": time.sum(),
        "duty": moving / time.sum(),
        "cycles_per_hour": 3600 * cycle.moves / time.sum(),
        "turned": turned,
        "top_speed": cycle["top_speed"].max(),
        "top_acceleration": abs(cycle["acceleration"]).max(),
        "top_torque": torque.max(),
        "mean_torque": np.cbrt((time * speed) @ torque**3 / turned) if turned else None,
        "rms_torque": math.sqrt(time @ torque**2 / time.sum()),
    }


def faults_of(source):
    with pytest.raises(GearwiseError) as caught:
        load_job(source)
    return caught.value.faults


def fault_of(source):
    (fault,) = faults_of(source)
    return fault
