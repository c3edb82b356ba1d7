import numpy as np
import pytest

from gearwise.core.jobs.cycle import Cycle
from gearwise.core.jobs.motion import Motion
from gearwise.machine.jobs import load_job
from gearwise.machine.polylines import polylines
from jobs.figures import RPM


def test_ramps_are_drawn_from_corner_to_corner():
    segments = [
        {"time": "1 s", "speed": ["0 rpm", "-60 rpm"], "torque": "-4 Nm"},
        {"time": "2 s", "speed": ["-60 rpm", "-20 rpm"], "torque": "3 Nm"},
    ]
    time, speed, torque = polylines(load_job({"cycle": {"segments": segments}}).motion)
    assert time == pytest.approx([0, 1, 1, 3])
    assert speed / RPM == pytest.approx([0, -60, -60, -20])
    assert torque == pytest.approx([-4, -4, 3, 3])


def test_a_long_cycle_is_thinned_and_keeps_its_peaks_where_they_are():
    speed, torque = np.random.default_rng(1).normal(size=(2, 100_003))
    speed[777], torque[54_321], torque[54_322] = -9, 50, -40
    columns = {"speed": speed, "top_speed": abs(speed), "torque": torque}
    cycle = Cycle.of(speed == 0, time=0.001, acceleration=1, moving=1, **columns)
    lines = polylines(Motion(cycle), most=600)
    assert 200 < len(lines.time) <= 600
    assert (lines.speed.min(), lines.torque.max(), lines.torque.min()) == (-9, 50, -40)
    assert lines.time[lines.torque.argmax()] == pytest.approx(54.321)
    assert lines.time[[0, -1]] == pytest.approx([0, 100.003])
