"""The shipped gearbox and motor plugins, under their default rule sets."""

import math
from collections import Counter

import pytest

from gearwise.analysis.coverage import coverage
from gearwise.analysis.examples import run_examples
from gearwise.api.facade import inner
from support import check, job, write

SLOW = {"times": (0.3, 1, 0.3, 1.4), "rpm": 10, "ratio": None}
CSF_EXAMPLE = {"times": (0.3, 3, 0.4, 0.2), "rpm": 14, "torques": (400, 320, 200), "peak": None}


def judged(engine, data, model, **options):
    return engine.explain(data, model, **options).candidates[0]


def steady(*phases, **tables):
    segments = [{"time": t, "speed": f"{n} rpm", "torque": f"{m} Nm"} for t, n, m in phases]
    return {"cycle": {"segments": segments}} | tables


@pytest.mark.parametrize("id", ["harmonic-drive", "nabtesco", "stober", "siemens"])
def test_the_examples_hold_and_reach_everything(engine, id):
    rules = engine.rule_set(id)
    results = run_examples(inner(rules))
    assert [str(mismatch) for result in results for mismatch in result.mismatches] == []
    assert set(coverage(inner(rules), (result.outcome for result in results)).values()) == {True}


def test_every_gearbox_is_ranked_by_its_own_rules(engine):
    result = engine.select(job(ratio=None)).to_dict()
    assert len(result["candidates"]) == 2200
    assert Counter(candidate["rules"] for candidate in result["candidates"]) == {
        "apex": 173 + 243 + 80 + 147 + 172 + 172,
        "macron": 108 + 75 + 304 + 351 + 64 + 45,
        "harmonic-drive": 73 + 44 + 62 + 51,
        "nabtesco": 36,
    }
    assert {catalog["verified"] for catalog in result["catalogs"]} == {False}


def test_every_catalog_has_a_part_that_passes(engine):
    gearboxes = {catalog.id for catalog in engine.catalogs if catalog.kind == "gearbox"}

    def passing(data, **options):
        candidates = engine.select(data, **options).to_dict()["candidates"]
        return {c["catalog"] for c in candidates if c["verdict"] == "pass"}

    # Festo lists no limit on the mean speed, and the others no efficiency.
    housed = {"harmonic-drive-csg-hfuc-2uh", "harmonic-drive-shg-hfus-2uh"}
    lacking = {"festo-emga", "nabtesco-rv-n", *housed}
    assert gearboxes - passing(job(**SLOW)) == lacking
    assert passing(job(**SLOW, peak=None), catalogs="nabtesco-rv-n")
    assert passing(job(**SLOW), catalogs="nabtesco-rv-n", maker_only=True)
    assert "part.efficiency" in judged(engine, job(**SLOW), "RV-42N-81").missing


def test_the_csf_example(engine):
    given = {"required_life": "7000 h", "collision_speed": "14 rpm", "collision_time": "0.15 s"}
    data = job(**CSF_EXAMPLE, ratio=120, given=given, load={"emergency_torque": "500 Nm"})
    csf = judged(engine, data | {"accuracy": {"torque": "426 Nm"}}, "CSF-40-120")
    figures = {name: quantity.value for name, quantity in csf.values.items()}
    assert figures["mean_torque"] == pytest.approx(319.74, abs=0.005)
    assert figures["life"] == pytest.approx(7542, abs=0.5)
    assert math.floor(figures["collisions"]) == 1190
    twist = 54 / 130e3 + 142 / 200e3 + 230 / 230e3
    assert figures["wind_up"] == pytest.approx(math.degrees(twist) * 60)
    assert (csf.verdict, list(csf.missing)) == ("incomplete", ["part.average_torque_limit"])
    assert judged(engine, data, "CSF-50-120").verdict == "pass"


@pytest.mark.parametrize(
    ("model", "torque", "verdict"),
    [
        ("CSF-40-120", 294, "pass"),
        ("CSF-40-120", 294.01, "incomplete"),
        ("CSF-40-120", 618, "fail"),
        ("CSF-40-50", 137, "pass"),
        ("CSF-50-50", 122.5, "pass"),
        ("CSF-50-50", 123, "fail"),
        ("CSF-100-50", 791, "fail"),
    ],
)
def test_the_mean_torque_of_a_strain_wave_gear(engine, model, torque, verdict):
    assert judged(engine, steady(("1 s", 10, torque)), model).verdict == verdict


@pytest.mark.parametrize(
    ("model", "data", "failing"),
    [
        ("CSF-40-120", steady(("1 s", 10, 100), ("1 s", 0, 618)), "peak_torque"),
        ("CSF-40-120", steady(("1 h", 30, 100), ("1 h", 0, 0)), "load_speed"),
        ("CSF-40-120", steady(("1 s", 10, 9), motor={"peak_torque": "14 Nm"}), "motor_overload"),
        ("RV-42N-81", steady(("1 s", 10, 100), ("1 s", 0, 1030)), "peak_torque"),
        ("RV-42N-81", steady(("1 s", 15, 413)), "life"),
        ("RV-42N-81", steady(("1 s", 53, 10)), "mean_speed"),
        ("RV-42N-81", steady(("1 s", 10, 9), motor={"peak_torque": "26 Nm"}), "jam_torque"),
        ("RV-42N-81", steady(("1 s", 10, 9), motor={"brake_torque": "26 Nm"}), "emergency_stop"),
        ("RV-500N-81", steady(("1 s", 26, 10), ("9 s", 0, 0)), "peak_speed"),
    ],
)
def test_replacing_a_check_lets_no_overload_through(engine, model, data, failing):
    candidate = judged(engine, data, model)
    assert (candidate.verdict, check(candidate, failing).status) == ("fail", "fail")


def test_a_short_pause_counts_in_the_mean_speed(engine):
    data = steady(("8 s", 30, 100), ("2 s", 0, 0))  # 3600 rpm, 2880 on average, against 3000
    assert judged(engine, data, "CSF-40-120").verdict == "pass"


@pytest.mark.parametrize(("size", "life"), [(42, 5621), (60, 19679), (80, 47998)])
def test_the_life_of_a_cycloidal_gear(engine, size, life):
    candidate = judged(engine, steady(("1 s", 10.3, 579), ("1 s", 0, 0)), f"RV-{size}N-41")
    assert candidate.values["life"].value == pytest.approx(life, abs=0.5)
    assert candidate.verdict == ("pass" if life > 6000 else "fail")


def offered(engine, model, **tables):
    return judged(engine, job(**tables), model).to_dict()


@pytest.mark.parametrize(
    ("limit", "option"),
    [("5 arcmin", None), ("3 arcmin", "backlash class P1"), ("2 arcmin", "backlash class P0")],
)
def test_a_backlash_limit_gets_its_class(engine, limit, option):
    found = offered(engine, "AB090-010", gearbox={"max_backlash": limit})
    assert (found["verdict"], found.get("option") or None) == ("pass", option)


def test_a_motor_shaft_gets_the_smallest_bore(engine):
    tables = {"torques": (4, 1, -3), "peak": 0.6, "motor": {"shaft": "9 mm"}}
    found = offered(engine, "PEII050-010", **tables)
    assert (found["verdict"], found["option"]) == ("pass", "input bore 11 mm")


@pytest.mark.parametrize(("shaft", "hub"), [("11 mm", "D14"), ("16 mm", "D19"), ("24 mm", "D24")])
def test_a_motor_shaft_gets_the_smallest_hub(engine, shaft, hub):
    best = engine.select(job(motor={"shaft": shaft}), "wittenstein-sp-plus").best
    assert best.model == f"SP075-MF1-10-{hub}"


def test_hubs_take_one_line(run):
    out = run("select", write("job.toml", job()), "--catalog", "wittenstein-sp-plus").out
    ranked = [line.split()[0] for line in out.splitlines() if line.startswith("SP")]
    families = [model.rpartition("-")[0] for model in ranked]
    assert families.count("SP075-MF1-10") == 1
    assert len(set(families)) == len(families)


def test_a_motor_model_stands_for_its_figures(engine):
    row = engine.catalog("motors-beckhoff-am8000")
    at = row.models.index("AM8032-0D")
    peak, stall = (inner(row).columns[name].values[at] for name in ("peak_torque", "stall_torque"))
    data = job(peak=None, motor={"model": "AM8032-0D"})
    usual = judged(engine, data, "AF100-010").values["peak_torque"].value
    assert usual == pytest.approx(peak * 10 * 1.3 * 0.97)
    static = judged(engine, data, "AF100-010", rules="siemens").values["peak_torque"].value
    assert static == pytest.approx(stall * 10 * 2 * 1.5)
