"""The core procedures, against cases worked out in exact arithmetic."""

import pytest

from support import check, job, move

CASES = {
    "A": job(),
    "B": job((0.1, 0.2, 0.1, 0.8)),
    "C": job((2, 56, 2, 10), 250, (120, 70, -60), 15),
    "D": job((0.04, 0.02, 0.04, 0.2), 200, (30, 5, -25), 4),
    "E": job((0.5, 2, 0.5, 2), 300, (80, 45, -40), 12),
    "F": job(),
    "G": job((5, 50, 5, 1440), 200, (60, 40, -30), 8),
}
CASES["F"]["cycle"]["segments"] += move((0.2, 0.4, 0.2, 1.2), -300, (-40, -10, 30))


@pytest.mark.parametrize(
    ("case", "figures"),
    {
        "A": (40, 1800, 225, 25.111),
        "B": (33.333, 3000, 225, 25.111),
        "C": (85.714, 51.429, 241.667, 71.445),
        "D": (33.333, 12000, 120, 24.244),
        "E": (60, 720, 250, 50.723),
        "F": (40, 1800, 225, 25.111),
        "G": (4, 2.4, 183.333, 41.061),
    }.items(),
)
def test_shared_quantities(engine, case, figures):
    values = engine.cycle(CASES[case]).values
    names = ("duty", "cycles_per_hour", "mean_speed", "mean_torque")
    assert [values[name].value for name in names] == pytest.approx(figures, abs=6e-4)


def s5(factor, peak, mode="S5"):
    return {"mode": mode, "shock_factor": factor, "peak_torque": peak}


MACRON = {
    "A": ("AF060-010", s5(1.3, 63.05)),
    "F": ("AF060-010", s5(1.3, 63.05)),
    "B": ("AF075-010", s5(2.0, 97)),
    "C": ("AF075-010", {"mode": "S1"}),
    "D": ("AF075-010", s5(2.0, 77.6)),
    "E": ("AF075-010", s5(1.0, 116.4, "S1+S5")),
    "G": ("AF075-010", s5(1.0, 77.6)),
}
DUTCH = {case: MACRON[case] for case in "AFCEG"} | {"B": ("AF075-010", s5(1.8, 87.3))}
CYCLIC = {"mode": "cyclic", "speed_factor": 1.15, "cycle_factor": 1.3, "peak_torque": 63.05}
CONTINUOUS = {"mode": "continuous", "cycle_factor": 2.0}
CGI = {
    "A": ("AF060-010", CYCLIC | {"required_nominal_torque": 28.877}),
    "F": ("AF060-010", CYCLIC | {"required_nominal_torque": 28.877}),
    "B": ("AF075-010", CYCLIC | {"cycle_factor": 1.8, "peak_torque": 87.3}),
    "C": ("AF100-010", CONTINUOUS | {"required_nominal_torque": 164.324}),
    "D": ("AF075-010", CYCLIC | {"cycle_factor": 2.0, "peak_torque": 77.6}),
    "E": ("AF100-010", CONTINUOUS | {"required_nominal_torque": 116.663}),
    "G": ("AF075-010", CONTINUOUS | {"required_nominal_torque": 94.439}),
}
BY_RULES = {"macron": MACRON, "gam": MACRON, "dutch-ks": DUTCH, "apex": DUTCH, "cgi": CGI}


@pytest.mark.parametrize(("rules", "case"), [(r, c) for r in BY_RULES for c in BY_RULES[r]])
def test_selection(engine, rules, case):
    model, values = BY_RULES[rules][case]
    best = engine.select(CASES[case], ["apex-af"], rules, maker_only=True).best
    assert best.model == model
    assert {name: best.values[name].value for name in values} == pytest.approx(values, abs=6e-4)


def test_beyond_the_dutch_table_nothing_passes(engine):
    selection = engine.select(CASES["D"], ["apex-af"], "dutch-ks", maker_only=True)
    verdicts = {candidate.model: candidate.verdict for candidate in selection.candidates}
    assert selection.best is None
    assert (verdicts["AF075-010"], verdicts["AF042-010"]) == ("not_recommended", "fail")


def test_without_a_motor_every_size_is_incomplete(engine):
    selection = engine.select(job(peak=None), ["apex-af"], "macron", maker_only=True)
    outcomes = {(candidate.verdict, candidate.missing) for candidate in selection.candidates}
    assert outcomes == {("incomplete", ("motor.peak_torque",))}


def test_gam_keeps_the_ratio_that_its_print_omits(engine):
    candidate = engine.explain(CASES["C"], "AF100-025", rules="gam").candidates[0]
    assert check(candidate, "mean_speed").demand.value == pytest.approx(241.667 * 25, rel=1e-5)
    assert check(candidate, "mean_speed").status == "fail"


def test_our_checks_catch_the_peak_that_s1_never_looks_at(engine):
    overload = job((0.001, 10, 0.5, 1), 100, (300, 10, -10), peak=None)
    maker, both = (
        engine.explain(overload, "AF060-010", rules="macron", maker_only=only).candidates[0]
        for only in (True, False)
    )
    assert (maker.verdict, both.verdict, both.governing) == ("pass", "fail", "load_peak")
    assert check(both, "load_peak").rules == "good-practice"


def test_our_checks_see_a_holding_torque(engine):
    holding = job(peak=20)
    holding["cycle"]["segments"][3]["torque"] = "150 Nm"
    candidate = engine.explain(holding, "AF075-010").candidates[0]
    assert check(candidate, "load_peak").demand.value == pytest.approx(150 * 1.3)
    assert candidate.verdict == "fail"


@pytest.mark.parametrize("key", ["acceleration_torque", "holding_torque"])
@pytest.mark.parametrize("model", ["AF100-100", "CSG-20-100", "RV-42N-105"])
def test_a_stated_torque_is_checked_whatever_a_maker_replaces(engine, key, model):
    slow = job((0.2, 2, 0.2, 3), 25, (60, 40, -40), peak=1.5, ratio=None)
    slow["motor"] = slow["motor"] if model.startswith("AF") else {}
    assert engine.explain(slow, model).best
    candidate = engine.explain(slow | {"load": {key: "3000 Nm"}}, model).candidates[0]
    assert (candidate.verdict, check(candidate, "stated_peak").status) == ("fail", "fail")


def test_what_a_job_asks_under_given_is_checked_or_said_to_be_unread(engine):
    data = job(peak=6, given={"required_life": "30000 h", "collision_time": "0.1 s"})
    tabled, untabled = (engine.explain(data, m).candidates[0] for m in ("PLN090-010", "AF075-010"))
    assert (tabled.governing, untabled.missing) == ("service_life", ("part.service_life",))
    assert "'macron' does not look at given.collision_time." in tabled.notes
