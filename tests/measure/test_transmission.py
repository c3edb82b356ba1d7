import numpy as np
import pytest

from bench_tables import RIPPLE_SPAN, ripple, table, turning
from gearwise import GearwiseError
from gearwise.machine.measure.transmission import measure_transmission

HEADERS = "input [deg],output [deg]"
ONE_TURN = np.linspace(0, 360, 3600, endpoint=False)


def measure(inputs, outputs, ratio=10, headers=HEADERS):
    return measure_transmission(table(headers, inputs, outputs), ratio)


def figure(measurement):
    return measurement.values["transmission_accuracy"].value


def runout(degrees):
    return 20 * np.sin(np.radians(degrees))


def test_a_clean_run_gives_its_span():
    result = measure(*turning(ONE_TURN, noise=0))
    assert figure(result) == pytest.approx(RIPPLE_SPAN, rel=0.001)
    assert result.warnings == ()


@pytest.mark.parametrize("seed", range(4))
def test_noise_is_taken_off_and_the_ripple_is_not(seed):
    inputs, outputs = turning(ONE_TURN, seed=seed)
    assert np.ptp(outputs - inputs / 10) * 3600 > 1.15 * RIPPLE_SPAN
    result = measure(inputs, outputs)
    assert figure(result) == pytest.approx(RIPPLE_SPAN, rel=0.025)
    assert result.conditions["noise"].value == pytest.approx(3, rel=0.1)


def test_a_damaged_tooth_is_not_taken_for_noise():
    def nicked(degrees):
        return runout(degrees) + 30 * np.exp(-(((degrees - 90) / 0.3) ** 2))

    assert figure(measure(*turning(ONE_TURN, error=nicked, noise=1))) == pytest.approx(70, rel=0.04)


@pytest.mark.parametrize(
    ("unit", "per_turn", "wraps_at"),
    [
        ("deg", 360, 360),
        ("rad", 2 * np.pi, 2 * np.pi),
        ("rev", 1, 1),
        ("rev", 1, 4),
        ("8388608 counts/rev", 2**23, 2**23),
        ("3600000 counts/rev", 3_600_000, 2**24),
    ],
)
@pytest.mark.parametrize("sense", [1, -1])
def test_both_encoders_may_wrap(unit, per_turn, wraps_at, sense):
    inputs, outputs = turning(ONE_TURN)
    readings = [
        (angles / 360 * per_turn + start * wraps_at) % wraps_at - wraps_at / 2
        for angles, start in ((sense * inputs, 0.3), (outputs, 0.9))
    ]
    if wraps_at > per_turn:  # an output that counts revolutions stays within its range
        readings[1] = outputs / 360 * per_turn
    result = measure(*readings, headers=f"input [{unit}],output [{unit}]")
    assert figure(result) == pytest.approx(RIPPLE_SPAN, rel=0.025)
    assert result.conditions["ratio"].value == sense * 10


@pytest.mark.parametrize("sense", [1, -1])
def test_the_input_may_turn_further_than_half_a_turn_between_readings(sense):
    inputs, outputs = turning(np.arange(0, 360, 2.0), ratio=160, error=runout, noise=0)
    result = measure(sense * inputs % 360, outputs % 360, 160)
    assert figure(result) == pytest.approx(40, rel=0.001)


def test_of_runs_in_both_directions_the_largest_counts_and_the_backlash_does_not():
    out = np.linspace(0, 400, 4000)
    ideal = np.r_[out, out[-2::-1], out[1:]]
    inputs, outputs = turning(ideal, error=runout, backlash=600)
    outputs[4000:7999] += runout(ideal[4000:7999]) / 2 / 3600
    result = measure(inputs % 360, outputs % 360)
    got = {name: result.conditions[name].value for name in ("runs", "forward", "backward")}
    assert got == pytest.approx({"runs": 3, "forward": 40, "backward": 60}, rel=0.02)
    assert figure(result) == got["backward"]


def test_the_play_that_the_input_takes_up_is_left_out():
    ideal = np.r_[np.linspace(0, 361, 14_440), np.linspace(361, 0, 14_440)]
    follower = np.r_[np.maximum(ideal[:14_440] - 0.1, 0.1), np.minimum(ideal[14_440:] + 0.1, 360.9)]
    result = measure(ideal * 10, follower + runout(follower) / 3600)
    assert figure(result) == pytest.approx(40, rel=0.001)


def test_runs_may_each_start_from_zero():
    inputs, outputs = turning(np.linspace(0, 380, 2000), error=runout)
    again = outputs + (runout(outputs) + 300) / 3600
    result = measure(np.r_[inputs, inputs], np.r_[outputs, again])
    assert (figure(result), result.conditions["runs"].value) == pytest.approx((80, 2), rel=0.02)


def test_a_run_column_separates_runs_that_join_up():
    inputs, outputs = turning(np.linspace(0, 720, 2000, endpoint=False), error=runout)
    number = np.arange(2000) // 1000
    source = table(f"run,{HEADERS}", number, inputs, outputs + number * 200 / 3600)
    assert figure(measure_transmission(source, 10)) == pytest.approx(40, rel=0.03)


def test_speed_may_vary_and_the_run_may_start_at_rest():
    ideal = np.r_[np.zeros(300), 190 * (1 - np.cos(np.linspace(0, np.pi, 6000))), np.full(300, 380)]
    assert figure(measure(*turning(ideal))) == pytest.approx(RIPPLE_SPAN, rel=0.03)


def test_less_than_a_revolution_is_refused_or_left_out():
    with pytest.raises(GearwiseError, match=r"longest run is 0\.75\d* of one revolution"):
        measure(*turning(ONE_TURN[:2700]))
    result = measure(*turning(np.r_[ONE_TURN, 360 - ONE_TURN[:900]]))
    assert "1 run(s) under one revolution" in result.warnings[0].message


@pytest.mark.parametrize("ratio", [5, 9, 10.01, 100])
@pytest.mark.parametrize("period", [360, 1e9])
def test_a_wrong_ratio_is_refused_with_the_right_one(ratio, period):
    inputs, outputs = turning(ONE_TURN)
    with pytest.raises(GearwiseError, match=r"ratio of about (10\.000|9\.9999|10,)"):
        measure(inputs % period, outputs % period, ratio)


def test_a_rounded_ratio_is_pointed_out():
    readings = turning(np.linspace(0, 720, 7200), ratio=2133 / 13, error=runout)
    assert measure(*readings, 2133 / 13).warnings == ()
    assert "drifts by 2" in measure(*readings, 164.08).warnings[0].message


def test_the_curve_keeps_the_peaks():
    result = measure(*turning(np.linspace(0, 360, 9000), error=ripple))
    (curve,) = result.to_dict()["curves"]
    assert len(curve["x"]["values"]) <= 720
    assert curve["x"]["values"][-1] == pytest.approx(360, abs=1.5)
    assert np.ptp(curve["y"]["values"]) == pytest.approx(figure(result), rel=1e-4)


def test_a_mark_just_before_a_reversal_counts():
    def nicked(degrees):
        return runout(degrees) + 150 * np.exp(-(((degrees - 359.5) / 0.2) ** 2))

    out = np.linspace(0, 360, 3601)
    result = measure(*turning(np.r_[out, out[-2::-1]], error=nicked, noise=0))
    assert figure(result) == pytest.approx(170, rel=0.06)


def test_a_counter_may_overflow_within_a_revolution():
    counts = (np.round(x / 360 * 2**24) % 2**20 for x in turning(ONE_TURN))
    unit = f"{2**24} counts/rev"
    result = measure(*counts, headers=f"input [{unit}],output [{unit}]")
    assert figure(result) == pytest.approx(RIPPLE_SPAN, rel=0.025)
