"""Every edge of the core procedures: under it, on it and over it."""

import pytest

from support import job

# edge: the factor under it, on it, over it
KS = {
    1000: (1.0, 1.1, 1.1),
    1500: (1.1, 1.3, 1.3),
    2000: (1.3, 1.6, 1.6),
    3000: (1.6, 1.8, 1.8),
    5000: (1.8, 2.0, 2.0),
    9000: (2.0, 2.05, 2.05),
}
FS = {edge: KS[edge] for edge in (1000, 1500, 2000)} | {3000: (1.6, 2.0, 2.0)}
CF = {1000: (1.0, 1.3, 1.3), 2000: (1.3, 1.6, 1.6), 3000: (1.6, 1.8, 1.8), 5000: (1.8, 1.8, 2.0)}
SF = {1000: (1.0, 1.15, 1.15), 3000: (1.15, 1.3, 1.3), 5000: (1.3, 1.3, 1.5)}
BY_RATE = {
    ("macron", "shock_factor"): FS,
    ("gam", "shock_factor"): FS,
    ("dutch-ks", "shock_factor"): KS | {10000: (2.05, 2.05, None)},
    ("apex", "shock_factor"): KS | {10000: (2.05, 2.05, None)},
    ("cgi", "cycle_factor"): CF,
    ("macron", "load_shock_factor"): KS | {10000: (2.05, 2.05, 2.05)},
}
# Within 1e-9 of an edge is on it.
NUDGES = ((1 - 1e-8, 0), (1 - 1e-10, 1), (1, 1), (1 + 1e-10, 1), (1 + 1e-8, 2))


def candidate(engine, data, rules):
    return engine.explain(data, "AF075-010", ["apex-af"], rules).candidates[0]


@pytest.mark.parametrize(
    ("rules", "name", "edge"), [(*key, edge) for key, table in BY_RATE.items() for edge in table]
)
def test_edges_by_cycle_rate(engine, rules, name, edge):
    for nudge, side in NUDGES:
        period = 3600 / (edge * nudge)
        data = job([period * share for share in (0.1, 0.2, 0.1, 0.6)])
        assert candidate(engine, data, rules).values[name].value == BY_RATE[rules, name][edge][side]


@pytest.mark.parametrize("edge", SF)
def test_edges_by_input_speed(engine, edge):
    for nudge, side in NUDGES:
        data = job(rpm=edge * nudge / 10 / 0.75)
        assert candidate(engine, data, "cgi").values["speed_factor"].value == SF[edge][side]


@pytest.mark.parametrize("rules", ["macron", "gam", "dutch-ks", "apex", "cgi"])
def test_edges_of_the_mode(engine, rules):
    is_cgi = rules == "cgi"
    modes = ("cyclic", "continuous", "continuous") if is_cgi else ("S5", "S1+S5", "S1")
    for nudge, side in NUDGES:
        by_duty = job((1, 6 * nudge - 2, 1, 10 - 6 * nudge))
        by_time = job((1, 1, 1, 1200 * nudge - 3) if is_cgi else (1, 1200 * nudge - 2, 1, 3000))
        for data in (by_duty, by_time):
            assert candidate(engine, data, rules).values["mode"].value == modes[side]


def test_rounding_and_other_units_do_not_move_a_job_off_an_edge(engine):
    data = job((0.1, 0.2, 0.1, 0.8))
    data["cycle"]["segments"][3]["time"] = "800 ms"
    result = candidate(engine, data, "macron")
    assert result.values["shock_factor"].value == 2.0
    assert "3000 1/h, an edge that the table of shock_factor leaves out" in result.notes[0]


def test_a_demand_on_its_limit_passes(engine):
    verdicts = [
        engine.explain(job(peak=72 / 12.61 * nudge), "AF060-010", maker_only=True).best is not None
        for nudge, _ in NUDGES
    ]
    assert verdicts == [True, True, True, True, False]
