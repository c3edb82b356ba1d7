"""Inputs that would look easier than they are, if they were taken at face value."""

import numpy as np
import pytest

import gearwise
from support import check, job


def recording(folder, speed_error, pause=0.8, header="speed [rpm],torque [Nm]"):
    """Ten moves of 0.4 s at 300 rpm, with 55, 10 and -45 N·m."""
    time = np.arange(round(10_000 * (0.4 + pause)) + 1) / 1000
    phase = np.round(time % (0.4 + pause), 6)
    speed = np.interp(phase, [0, 0.1, 0.3, 0.4], [0, 300, 300, 0])
    torque = np.select([phase < 0.1, phase < 0.3, phase < 0.4], [55, 10, -45], 0)
    table = np.column_stack([time, speed + speed_error(len(time)), torque])
    np.savetxt(folder / "log.csv", table, "%.4f", ",", header=f"time [s],{header}", comments="")
    return {"cycle": {"trace": {"file": str(folder / "log.csv")}}}


def noise(offset, deviation):
    return lambda count: np.random.default_rng(1).normal(offset, deviation, count)


@pytest.mark.parametrize(("offset", "deviation"), [(0.2, 0), (1, 0.2), (-1, 0.5)])
def test_an_offset_in_the_speed_hides_no_pause(engine, tmp_path, offset, deviation):
    values = engine.cycle(recording(tmp_path, noise(offset, deviation))).values
    assert values["duty"].value == pytest.approx(100 / 3, rel=0.01)
    assert values["cycles_per_hour"].value == pytest.approx(3000)


def test_an_offset_above_the_threshold_is_warned_of(tmp_path):
    (warning,) = gearwise.load_job(recording(tmp_path, noise(4, 0))).warnings
    assert "crawls" in warning.message


def test_noise_in_long_pauses_does_not_dilute_the_mean(engine, tmp_path):
    values = engine.cycle(recording(tmp_path, noise(0, 1.2), pause=19.6)).values
    exact = ((15 * 55**3 + 60 * 10**3 + 15 * 45**3) / 90) ** (1 / 3)
    assert values["mean_torque"].value == pytest.approx(exact, rel=0.01)


def test_a_compound_header_that_speaks_of_the_motor(tmp_path):
    data = recording(tmp_path, np.zeros, header="Drehzahl [1/min],Motordrehmoment [Nm]")
    with pytest.raises(gearwise.GearwiseError, match="speaks of the motor"):
        gearwise.load_job(data)


def test_a_position_that_wraps_faster_than_it_is_sampled(tmp_path):
    time = np.arange(200) * 0.016
    angle = np.cumsum(np.minimum(time, 1) * 288) % 360
    table = np.column_stack([time, angle, 1 + 0 * time])
    header = "time [s],position [deg],torque [Nm]"
    np.savetxt(tmp_path / "log.csv", table, "%.4f", ",", header=header, comments="")
    with pytest.raises(gearwise.GearwiseError, match="how many turns"):
        gearwise.load_job({"cycle": {"trace": {"file": str(tmp_path / "log.csv")}}})


def test_an_arm_s_brake_must_hold_it_level_though_it_rests_upright(engine):
    data = {
        "mechanism": {"type": "arm", "mass": "10 kg", "radius": "400 mm", "start_angle": "-90 deg"},
        "moves": [
            {"distance": f"{turn} deg", "time": "2 s", "law": "triangle", "pause": "2 s"}
            for turn in (180, -180)
        ],
        "motor": {"brake_torque": "1 Nm"},
    }
    result = check(engine.explain(data, "AF060-010").candidates[0], "holding_brake")
    assert result.status == "fail"
    assert result.demand.value == pytest.approx(10 * 9.80665 * 0.4, rel=1e-3)


def test_a_stated_rate_that_the_cycle_cannot_make_is_warned_of():
    (warning,) = gearwise.load_job(job(cycle={"cycles_per_hour": 4000})).warnings
    assert "only 1800 moves an hour" in warning.message


def test_a_ramp_s_torque_is_not_taken_for_a_torque_at_rest(engine, tmp_path):
    data = recording(tmp_path, noise(0, 1)) | {"motor": {"brake_torque": "2 Nm"}}
    result = check(engine.explain(data, "AF075-010").candidates[0], "holding_brake")
    assert (result.status, result.demand.value) == ("pass", 0)


def test_round_thousands_are_refused_unless_the_job_shows_its_decimal_mark():
    segments = [{"time": "0,5 s", "speed": "3.000 rpm", "torque": "5 Nm"}]
    with pytest.raises(gearwise.GearwiseError, match=r"speed: '3\.000 rpm' is ambiguous"):
        gearwise.load_job({"cycle": {"segments": segments}})
