"""Axes that would fail in service. Their figures are made up, and were worked out apart."""

import tomllib
from pathlib import Path

import pytest

import gearwise
from support import check
from train.sets import plus


def case(name):
    return tomllib.loads((Path(__file__).with_name("cases") / f"{name}.toml").read_text("utf-8"))


def judged(engine, name, model=None, **tables):
    data = plus(case(name), tables)
    return (engine.explain(data, model) if model else engine.select(data)).candidates[0]


def figures(candidate, id):
    result = check(candidate, id)
    return result.status, pytest.approx((result.demand.value, result.limit.value), rel=2e-3)


def test_a_shaft_that_the_catalog_lacks(engine):
    part = judged(engine, "unknown-motor-shaft")
    assert (part.verdict, part.missing) == ("incomplete", ("motor.shaft",))
    assert check(part, "motor_shaft").reason == "the catalog gives no motor.shaft"
    confirmed = {"SGM7A-50D": {"shaft_diameter": "28 mm"}}
    assert judged(engine, "unknown-motor-shaft", confirmed=confirmed).verdict == "fail"


def test_the_motor_carries_the_coupling_in_every_command(engine):
    data = case("coupling-inertia")
    assert engine.train(data).sets == ()
    for kind in ("gearbox", "coupling", "motor"):
        (part,) = engine.select(data, kind=kind).candidates
        needed = [part.values[f"motor_{name}_needed"].value for name in ("peak", "rms")]
        assert (part.verdict, needed) == ("fail", pytest.approx([50, 20.2], rel=2e-3))


def test_a_stop_beyond_the_motor(engine):
    # 8.6 kg·m² from 3.455 rad/s in 0.05 s is 7.43 N·m at the motor, and rotor and gear add 0.69.
    assert figures(judged(engine, "stop-beyond-motor"), "motor_stop") == ("fail", (8.12, 3.457))


def test_the_worse_of_a_stop_s_time_and_torque_counts(engine):
    part = judged(engine, "stop-time-and-torque", "AB060-010")
    assert figures(part, "emergency_stop") == ("fail", (471.2, 120))


@pytest.mark.parametrize(
    ("name", "id", "status"),
    [
        ("hot-motor", "motor_ambient", "missing"),
        ("continuous-above-rated-speed", "motor_rms", "fail"),
        ("long-overload", "motor_heating", "fail"),
        ("no-motor-curve", "motor_curve", "missing"),
        ("stated-torque-beyond-motor", "motor_peak", "fail"),
        ("bearing-life", "bearing_life", "missing"),
    ],
)
def test_nothing_passes(engine, name, id, status):
    selection = engine.select(case(name))
    assert selection.best is None
    assert check(selection.candidates[0], id).status == status


def test_beyond_its_rated_speed_a_light_load_is_not_known_to_be_safe(engine):
    data = case("continuous-above-rated-speed")
    data["cycle"]["segments"][0]["torque"] = "3 Nm"
    assert engine.select(data).candidates[0].verdict == "incomplete"


def test_a_typed_curve_decides(engine):
    curve = {"peak_curve": [["0 rpm", "1.2 Nm"], ["5000 rpm", "0 Nm"]]}
    selection = engine.select(plus(case("no-motor-curve"), {"motor": curve}))
    assert {candidate.verdict for candidate in selection.candidates} == {"fail"}


def test_the_mean_speed_of_a_cyclic_duty(engine):
    # 5800 rpm for 19 min 5 s of every 33 min 10 s
    assert figures(judged(engine, "long-overspeed", "PLN190-004"), "load_speed") == (
        "fail",
        (3337, 750),
    )


def test_a_brake_that_barely_holds_does_not_stop(engine):
    explanation = engine.explain(case("weak-brake"), "AF042-003")
    (part,) = explanation.candidates
    assert [check(part, id).status for id in ("holding_brake", "brake_stop")] == ["pass", "fail"]
    # From 750 mm/s, at an even rate.
    time, distance = (part.values[f"stopping_{name}"].value for name in ("time", "distance"))
    assert (time > 5, distance) == (True, pytest.approx(750 * time / 2))
    assert "stopping_distance" in gearwise.render(explanation)
    assert any("typed in the job" in note for note in part.notes)


def test_a_searched_motor_has_its_own_brake(engine):
    sets = engine.train(case("typed-brake"), "motors-siemens-1fk2").sets
    assert sets
    for found in sets[:3]:
        (motor,) = engine.select(found.job, kind="motor").candidates
        ratings = {name: rating.value for name, rating in motor.ratings.items()}
        assert motor.option == "holding brake"
        assert (ratings["inertia"], ratings["mass"]) == (
            ratings["inertia_with_brake"],
            ratings["mass_with_brake"],
        )
        assert found.candidates[0].values["brake_torque"].value == ratings["brake_torque"] != 5


def test_a_no_load_torque_that_is_not_listed_is_stated(engine):
    part = judged(engine, "unknown-no-load-torque")
    efficiency = part.ratings["efficiency"].value / 100
    assert part.values["gear_drag"].value == pytest.approx(67 / 160 * (1 / efficiency - 1))
    assert any("no-load torque" in note for note in part.notes)


def test_room_temperature_costs_no_train(engine):
    def passing(data):
        return [found.models for found in engine.train(data).sets if found.verdict == "pass"]

    data = case("room-temperature")
    stated = passing(data)
    del data["environment"]
    # Couplings with an elastomer need a temperature, so stating it may add better sets.
    sets = [found for found in engine.train(data).sets if found.verdict == "pass"]
    assert len(stated) > 100
    for found in sets[:: len(sets) // 10]:
        warm = found.job.to_dict() | {"environment": {"temperature": "20 degC"}}
        assert engine.train(warm).best
