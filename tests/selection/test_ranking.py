import json

import jsonschema
import pytest

from gearwise import GearwiseError
from gearwise.core.files.schema import load_schema
from rule_support import rules, table
from support import check, job

MEAN = '[checks.mean]\nrequire = "mean_torque <= part.nominal_torque"\n'
PARTS = """model,ratio,size,nominal_torque [N*m],mass [kg]
weak,10,,20,1
unrated,10,,,0.5
no mass large,10,F120,30,
no mass small,10,F90,500,
heavy,10,,900,9
light,10,,30,2
light and strong,10,,60,2
other ratio,5,,60,0.1
"""


def models(selection):
    return [candidate.model for candidate in selection.candidates]


@pytest.fixture
def select(engine):
    parts, mean = table(engine, PARTS), rules(engine, MEAN)
    return lambda data, **more: engine.select(data, [parts], mean, maker_only=True, **more)


def test_by_verdict_then_mass_then_frame_then_utilization(select):
    selection = select(job())
    assert models(selection) == [
        "light and strong",
        "light",
        "heavy",
        "no mass small",
        "no mass large",
        "unrated",
        "weak",
    ]
    assert selection.best is selection.candidates[0]


def test_sorting_stays_within_a_verdict(select):
    assert models(select(job(), sort="utilization"))[::6] == ["heavy", "weak"]
    with pytest.raises(GearwiseError, match="Did you mean 'mass'"):
        models(select(job(), sort="mas"))


@pytest.mark.parametrize(("ratio", "count"), [(5, 1), ([4, 10], 8), (None, 8), ("10:1", 7)])
def test_the_ratio_narrows_the_candidates(select, ratio, count):
    assert len(select(job(ratio=ratio)).candidates) == count


def test_a_ratio_that_nobody_lists_is_explained(select):
    selection = select(job(ratio=7))
    assert selection.best is None
    assert "No gearbox has the ratio 7. The nearest: 5 and 10." in selection.notes


def test_a_pinned_model_is_the_only_candidate(select):
    assert models(select(job(gearbox={"model": "HEAVY"}))) == ["heavy"]
    with pytest.raises(GearwiseError, match="not of the ratio"):
        select(job(gearbox={"model": "other ratio"}))
    with pytest.raises(GearwiseError, match="Did you mean 'heavy'"):
        select(job(gearbox={"model": "haevy"}))


def test_component_sets_rank_after_housed_units(engine):
    slow = job(rpm=20, peak=None, ratio=50)
    selection = engine.select(slow, ["harmonic-drive-csf", "apex-af"], "cgi", maker_only=True)
    catalogs = [c.catalog for c in selection.candidates if c.verdict == "incomplete"]
    assert catalogs == sorted(catalogs)
    assert len(set(catalogs)) == 2


def test_the_governing_check_of_a_failure_is_one_that_fails(engine):
    wide = job(motor={"shaft": "24 mm"})
    candidate = engine.explain(wide, "AF060-010").candidates[0]
    assert (candidate.verdict, candidate.governing) == ("fail", "motor_shaft")


def test_advice_changes_neither_verdict_nor_utilization(engine):
    data = job(motor={"inertia": "1.2 kg*cm^2"}, load={"inertia": "0.2 kg*m^2"})
    candidate = engine.explain(data, "AF075-010", rules="macron", maker_only=True).candidates[0]
    assert check(candidate, "inertia_match").status == "fail"
    assert (candidate.verdict, candidate.governing) == ("pass", "peak_speed")
    assert candidate.utilization == pytest.approx(3000 / 8000)


def test_a_gearbox_job_needs_a_cycle(engine):
    with pytest.raises(GearwiseError, match="has no cycle"):
        engine.select({"motor": {"peak_torque": "5 Nm"}})


NEVER_STOPS = {"cycle": {"segments": [{"time": "1 s", "speed": "50 rpm", "torque": "0 Nm"}]}}


@pytest.mark.parametrize("data", [job(), job((0.04, 0.02, 0.04, 0.2)), NEVER_STOPS, job(peak=9)])
def test_a_result_is_strict_json_and_fits_its_schema(engine, data):
    result = engine.select(data | {"gearbox": {"ratio": 9}}, ["apex-af", "neugart-ple"]).to_dict()
    jsonschema.validate(json.loads(json.dumps(result, allow_nan=False)), load_schema("result"))
    used = [(item["id"], item["hash"][:7]) for item in result["rule_sets"] + result["catalogs"]]
    assert used == [
        (id, "sha256:") for id in ("apex", "macron", "good-practice", "apex-af", "neugart-ple")
    ]


def test_a_result_says_what_of_the_job_it_sets_aside(engine):
    notes = engine.explain(job(ratio=5, coupling={"type": "bellows"}), "AF075-010").notes
    assert "AF075-010 is not of the ratio or type that the job asks for." in notes
    assert "This judges the gearbox alone, and not the job's coupling." in notes
