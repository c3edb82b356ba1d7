"""Generated recordings, against the figures of the clean cycles behind them."""

import io
import math

import numpy as np
import pytest

from gearwise.core.errors import GearwiseError
from gearwise.core.files.document import from_mapping
from gearwise.machine.jobs import read_job, require_movement
from jobs.figures import RPM, figures

# Ten periods of 2 s at 1 kHz: 0.2 s up to 300 rpm, 0.4 s on, 0.2 s down, and the pause.
MS = np.arange(20_001)
CORNERS = (500, 700, 1100, 1300)
TIME = MS / 1000
SPEED = np.interp(MS % 2000, CORNERS, (0, 300, 300, 0))
TORQUE = np.array([0, 40, 10, -30, 0])[np.digitize(MS % 2000, CORNERS)]
MEAN_TORQUE = ((30 * 40**3 + 120 * 10**3 + 30 * 30**3) / 180) ** (1 / 3)


def recorded(*columns, header="time [s],speed [rpm],torque [Nm]", load=None, **trace):
    text = io.BytesIO()
    np.savetxt(text, np.column_stack(np.broadcast_arrays(*columns)), "%.12g", ",", header=header)
    data = {"cycle": {"trace": {"file": "log", **trace}}, "load": load}
    return read_job(from_mapping(data), {"log": text.getvalue()})


def noise(size, seed=0):
    return size * np.random.default_rng(seed).normal(size=len(MS))


def filtered(values, samples=8):
    return np.convolve(values, np.ones(samples) / math.sqrt(samples), "same")


@pytest.mark.parametrize(
    "speed",
    [
        SPEED,
        SPEED + noise(0.3),
        SPEED + noise(1.5, 1),
        SPEED + noise(3, 2),
        -SPEED + noise(5, 3),
        np.round((SPEED + noise(1)) / 3) * 3,
    ],
    ids=["clean", "0.1 %", "0.5 %", "1 %", "1.7 % backwards", "quantised"],
)
def test_ten_noisy_cycles_give_the_clean_figures(speed):
    job = recorded(TIME, speed, TORQUE + noise(0.4, 9))
    found = figures(job)
    assert found["duty"] == pytest.approx(0.4, rel=0.01)
    assert found["cycles_per_hour"] == pytest.approx(1800)
    assert found["mean_torque"] == pytest.approx(MEAN_TORQUE, rel=0.01)
    assert job.cycle.on_time == pytest.approx(0.8, rel=0.05)
    assert 0.999 < found["top_acceleration"] / (1500 * RPM) < 1.2


def test_filtered_noise_lengthens_the_moves_a_little_and_adds_none():
    found = figures(recorded(TIME, SPEED + filtered(noise(1)), TORQUE))
    assert 0.4 <= found["duty"] < 0.42
    assert found["cycles_per_hour"] == pytest.approx(1800)


def test_the_threshold_is_stated_and_can_be_set():
    slow_and_fast = SPEED * np.where(MS < 10_000, 0.1, 1)
    assert recorded(TIME, slow_and_fast, TORQUE).cycle.moves == 10
    job = recorded(TIME, slow_and_fast, TORQUE, standstill="50 rpm")
    assert job.cycle.moves == 5
    assert any("exceeds 50 rpm" in note and "back at 5 rpm" in note for note in job.motion.notes)
    assert [warning.key for warning in job.warnings] == ["cycle.trace.standstill"]


def test_a_dip_ends_a_move_only_if_it_reaches_the_lower_level():
    def moves(dip):
        speed = np.interp(TIME, [1, 2, 3, 4, 5], [0, 100, dip, 100, 0])
        return recorded(TIME, speed, 1, standstill="5 rpm").cycle.moves

    assert (moves(2), moves(0.2)) == (1, 2)


@pytest.mark.parametrize("level", [0, 1])
def test_passing_through_zero_ends_a_move_but_is_no_pause(level):
    job = recorded(TIME, 100 * np.cos(TIME * math.pi / 2) + noise(level), 1)
    assert (job.cycle.moves, job.cycle.on_time) == (10, math.inf)


def test_a_steady_run_has_no_moves_and_little_acceleration():
    job = recorded(TIME, 100 + noise(1), 5)
    assert (job.cycle.moves, figures(job)["duty"]) == (0, pytest.approx(1))
    assert figures(job)["top_acceleration"] < 30 * RPM  # from sample to sample it is 6000 rpm/s


def test_smoothing_can_be_set():
    job = recorded(TIME, SPEED + noise(1), TORQUE, smoothing="0 s")
    assert figures(job)["top_acceleration"] > 4000 * RPM
    job = recorded(TIME, SPEED + noise(1), TORQUE, smoothing="80 ms")
    assert figures(job)["top_acceleration"] == pytest.approx(1500 * RPM, rel=0.02)
    assert any("over 80 ms" in note for note in job.motion.notes)


@pytest.mark.parametrize("start", [0, 0.5, 0.9, 1.3, 1.999])
def test_a_window_of_whole_periods_may_start_anywhere(start):
    job = recorded(TIME, SPEED, TORQUE, window=[f"{start} s", f"{start + 6} s"])
    assert (job.cycle.moves, job.cycle.on_time) == (3, pytest.approx(0.8))
    assert figures(job)["duty"] == pytest.approx(0.4)


def test_a_table_of_corners_is_read_like_segments():
    time, speed = [0, 0.2, 0.2, 0.6, 0.6, 0.8, 0.8, 2], [0, 300, 300, 300, 300, 0, 0, 0]
    found = figures(recorded(time, speed, [40, 40, 10, 10, -30, -30, 0, 0]))
    assert [found[name] for name in ("duty", "mean_torque", "top_acceleration")] == pytest.approx(
        [0.4, MEAN_TORQUE, 1500 * RPM]
    )


def test_steps_that_lengthen_in_the_pauses_are_no_gap():
    kept = (MS % 50 == 0) | (SPEED > 0)
    job = recorded(TIME[kept], SPEED[kept], TORQUE[kept])
    assert figures(job)["duty"] == pytest.approx(0.4)
    assert "far apart" in job.warnings[0].message


@pytest.mark.parametrize("wrap", [math.inf, 360])
def test_speed_follows_from_an_encoder(wrap):
    angle = np.round(np.cumsum(SPEED) * 6 / 1000 / 0.01) * 0.01 % wrap
    found = figures(recorded(TIME, angle, TORQUE, header="time [s],position [deg],torque [Nm]"))
    names = ("top_speed", "duty", "cycles_per_hour", "mean_torque")
    assert [found[n] for n in names] == pytest.approx([300 * RPM, 0.4, 1800, MEAN_TORQUE], rel=0.01)
    assert found["top_acceleration"] == pytest.approx(1500 * RPM, rel=0.15)


def test_a_linear_speed_is_turned_into_a_shaft_speed():
    header, load = "time [s],speed [mm/s],torque [Nm]", {"travel_per_angle": "120 mm/rev"}
    job = recorded(TIME, SPEED, TORQUE, header=header, load=load)
    assert figures(job)["top_speed"] == pytest.approx(150 * RPM)


def test_a_recording_at_the_motor_is_carried_to_the_output():
    load = np.array([7, 40, 10, -30, 7])[np.digitize(MS % 2000, CORNERS)]
    gear = np.array([1, 1 / 0.8, 1 / 0.8, 0.8, 1])[np.digitize(MS % 2000, CORNERS)]
    rotor = 2e-4 * np.array([0, 1, 0, -1, 0])[np.digitize(MS % 2000, CORNERS)] * 15_000 * RPM
    columns = TIME, SPEED * 10, load * gear / 10 + rotor
    job = recorded(*columns, at="motor", ratio="10:1", efficiency=0.8, motor_inertia="2 kg*cm^2")
    middles = np.searchsorted(np.cumsum(job.cycle["time"]), [0.2, 0.6, 0.9, 1.2])
    assert job.cycle["torque"][middles] == pytest.approx([7, 40, 10, -30])
    assert figures(job)["top_speed"] == pytest.approx(300 * RPM)
    assert all(words in " ".join(job.motion.notes) for words in ("80 %", "2 kg·cm²"))

    bare = recorded(*columns, at="motor", ratio=10)
    assert figures(bare)["top_torque"] == pytest.approx(50 + 30 * RPM)
    assert all(words in " ".join(bare.motion.notes) for words in ("No efficiency", "No motor_in"))


@pytest.mark.parametrize("speed", [0, noise(0.1)], ids=["still", "noise"])
def test_a_recording_that_never_moves_gives_its_peak_but_cannot_be_sized_by(speed):
    job = recorded(TIME, speed, -50)
    assert figures(job)["top_torque"] == 50
    assert ["never moves" in warning.message for warning in job.warnings] == [True]
    with pytest.raises(GearwiseError, match="never moves"):
        require_movement(job)


def test_a_fast_shaking_is_not_taken_for_noise():
    assert figures(recorded(TIME, 150 * np.sin(MS * 2.5), 1))["duty"] == pytest.approx(1)


def test_forces_come_from_a_column_or_from_the_load():
    header = "time [s],speed [rpm],torque [Nm],radial force [kN]"
    cycle = recorded(TIME, SPEED, TORQUE, 0.9, header=header, load={"axial_force": "70 N"}).cycle
    assert (set(cycle["radial_force"]), set(cycle["axial_force"])) == ({900}, {70})


@pytest.mark.parametrize(("torque", "words"), [(0, "zero throughout"), (-5, "opposes")])
def test_a_doubtful_torque_gets_a_warning(torque, words):
    (warning,) = recorded(TIME, SPEED, torque).warnings
    assert words in warning.message
