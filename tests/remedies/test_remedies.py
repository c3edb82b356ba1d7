import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gearwise.api.facade import inner
from rule_support import rules
from support import job

ON_AN_EDGE = job((0.1, 0.2, 0.1, 0.8))


def remedies(engine, data, model="AF060-010", rules="macron", maker_only=True):
    selection = engine.explain(data, model, ["apex-af"], rules, maker_only=maker_only)
    return {remedy.kind: remedy for remedy in selection.remedies}


def test_the_highest_torque_limit(engine):
    remedy = remedies(engine, ON_AN_EDGE)["torque_limit"]
    assert (remedy.key, remedy.value.value) == ("motor.torque_limit", 3.711)  # 72 / 19.4


def test_the_shortest_pause_lies_just_past_a_band_edge(engine):
    remedy = remedies(engine, ON_AN_EDGE)["pause"]
    # The factor falls to 1.3 below 2000 cycles an hour: a period of more than 1.8 s.
    assert (remedy.key, remedy.value.value) == ("cycle.segments[3].time", 1.401)


def test_no_limit_is_offered_that_starves_the_load(engine):
    assert "torque_limit" not in remedies(engine, ON_AN_EDGE, maker_only=False)  # 40 / 9.7 > 3.711


def test_a_narrow_window_between_load_and_gearbox_is_found(engine):
    data = job((0.1, 0.2, 0.1, 0.8), torques=(35.9, 10, -30))  # the load needs 3.701 Nm
    assert remedies(engine, data, maker_only=False)["torque_limit"].value.value == 3.711


def test_a_window_that_a_still_longer_pause_closes_again(engine):
    text = """[values.k]
by = "duty"
bands = [
  { range = "< 25", value = 9 },
  { range = "[25, 25.02]", value = 1 },
  { range = "> 25.02", value = 9 },
]
[checks.c]
require = "k * mean_torque <= part.nominal_torque"
"""
    remedy = remedies(engine, job(), rules=rules(engine, text))["pause"]
    assert remedy.value.value == pytest.approx(0.8 / 0.2502 - 0.8, abs=1e-3)


def test_nothing_is_offered_where_nothing_helps(engine):
    assert remedies(engine, job(rpm=1500)) == {}


def test_a_missing_input_comes_with_its_bounds(engine):
    (need,) = inner(remedies(engine, job(peak=None), maker_only=False)["confirm"]).needs
    assert need.name == "motor.peak_torque"
    assert need.at_least.value == pytest.approx(40 / 9.7, abs=1e-3)
    assert need.at_most.value == pytest.approx(72 / 12.61, abs=1e-3)
    for bound in (need.at_least, need.at_most):
        assert engine.explain(job(peak=bound.value), "AF060-010", rules="macron").best


def test_a_missing_rating_comes_with_its_bound(engine):
    warm = job(environment={"temperature": "45 degC"})
    needs = inner(remedies(engine, warm, maker_only=False)["confirm"]).needs
    assert "part.max_operating_temperature" in {need.name for need in needs}
    text = '[checks.c]\nrequire = "2 * mean_torque <= part.average_torque_limit"\n'
    (need,) = inner(remedies(engine, job(), rules=rules(engine, text))["confirm"]).needs
    assert (need.at_least.value, need.at_most) == (50.23, None)


def test_a_selection_says_what_would_be_smaller(engine):
    selection = engine.select(job(peak=12), ["apex-af"], "macron")
    assert selection.best.model == "AF075-010"
    assert [(r.candidate.model, r.value.value) for r in selection.remedies] == [
        ("AF060-010", 5.709)
    ]


@settings(max_examples=40)
@given(
    pause=st.sampled_from([0.05, 0.2, 0.8, 1.4]),
    torque=st.integers(10, 70),
    peak=st.integers(4, 12),
    rule_set=st.sampled_from(["macron", "cgi", "dutch-ks"]),
    maker_only=st.booleans(),
)
def test_applying_a_remedy_as_printed_passes(engine, pause, torque, peak, rule_set, maker_only):
    def data():
        return job((0.1, 0.2, 0.1, pause), torques=(torque, 10, -torque), peak=peak)

    for remedy in remedies(engine, data(), rules=rule_set, maker_only=maker_only).values():
        change = remedy.to_dict()["change"]
        table = mended = data()
        for step in change["path"][:-1]:
            table = table[step]
        table[change["path"][-1]] = change["value"]
        assert engine.explain(mended, "AF060-010", rules=rule_set, maker_only=maker_only).best


def test_a_limit_is_offered_with_what_is_still_to_confirm(engine):
    data = job(peak=10, motor={"inertia": "1.2 kg*cm^2", "rated_speed": "2500 rpm"})
    remedy = remedies(engine, data, maker_only=False)["torque_limit"]
    (need,) = inner(remedy).needs
    assert (remedy.value.value, need.name) == (5.709, "motor.torque_at_top_speed")
    drag = 40 / 10 * (1 / 0.97 - 1)  # assumed, from the nominal torque
    assert need.at_least.value == pytest.approx(40 / 9.7 + 1.33e-4 * 1570.8 + drag, abs=1e-3)


def test_a_move_without_a_pause_is_offered_one(engine):
    data = {
        "mechanism": {"type": "table", "inertia": "0.2 kg*m^2"},
        "moves": [{"distance": "360 deg", "time": "0.4 s", "law": "triangle"}],
        "motor": {"peak_torque": "5 Nm"},
    }
    remedy = remedies(engine, data, rules="dutch-ks")
    assert remedy == {}  # in S1 this guide passes it as it is
    data["motor"] |= {"inertia": "1 kg*cm^2", "rated_torque": "1 Nm"}
    assert remedies(engine, data, maker_only=False)["pause"].key == "moves[0].pause"
