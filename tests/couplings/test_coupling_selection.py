import pytest

import gearwise
from gearwise.analysis.coverage import coverage
from gearwise.analysis.examples import run_examples
from gearwise.api.facade import inner
from support import check, job, write

DIRECT = {
    "motor": {"peak_torque": "12 Nm", "inertia": "8 kg*cm^2"},
    "load": {"inertia": "24 kg*cm^2"},
}
GEARED = {
    "motor": {"peak_torque": "5 Nm", "inertia": "1.2 kg*cm^2"},
    "gearbox": {"model": "AF075-010"},
    "load": {"inertia": "0.2 kg*m^2"},
}
FLANGE, ELASTIC = "EAS-compact 01 490.7_0", "EAS-compact 3 494.814.4"


def plus(base, **tables):
    return base | {name: base.get(name, {}) | table for name, table in tables.items()}


@pytest.fixture
def judge(engine):
    return lambda data, model, **more: engine.explain(data, model, **more).candidates[0]


@pytest.mark.parametrize(
    "id",
    [
        "coupling-base",
        "gam-coupling",
        "good-practice-coupling",
        "rw-line-shaft",
        "flender-bipex-s",
        "flender-sipex",
    ],
)
def test_the_examples_hold_and_reach_everything(engine, id):
    rules = inner(engine.rule_set(id))
    results = run_examples(rules)
    assert [fault for result in results for fault in result.mismatches] == []
    assert all(coverage(rules, [result.outcome for result in results]).values())


def test_on_the_motor(judge):
    small, large = (judge(DIRECT, model, maker_only=True) for model in ("AKD 18", "AKD 30"))
    assert (small.verdict, large.verdict) == ("fail", "pass")
    assert large.values["coupling_torque"].value == pytest.approx(22.5)
    assert large.values["resonant_frequency"].value == pytest.approx(1001.7, abs=0.05)
    assert check(large, "resonance").status == "skipped"


def test_resonance(judge):
    soft, stiff = (
        judge(plus(DIRECT, coupling={"drive_stiffness": f"{c} Nm/rad"}), "AKD 30")
        for c in (4000, 8000)
    )
    assert soft.values["drive_frequency"].value == pytest.approx(400.7, abs=0.05)
    assert (soft.verdict, stiff.verdict, stiff.governing) == ("pass", "fail", "resonance")


@pytest.mark.parametrize(
    ("temperature", "required"),
    [
        ("49 degC", 22.5),
        ("50 degC", 29.25),
        ("122 degF", 29.25),
        ("70 degC", 36),
        ("90 degC", 40.5),
        ("110 degC", 40.5),
        ("111 degC", 45),
    ],
)
def test_an_elastomer_is_derated(judge, temperature, required):
    warm = plus(DIRECT, environment={"temperature": temperature})
    models = {"ROTEX GS 24 98ShA": required, ELASTIC: required, "AKD 30": 22.5, FLANGE: 22.5}
    got = {model: judge(warm, model).values["required_nominal_torque"].value for model in models}
    assert got == pytest.approx(models)


def test_behind_a_gearbox(engine):
    best = engine.select(GEARED, kind="coupling", maker_only=True).best
    assert best.values["coupling_torque"].value == pytest.approx(112.06, abs=0.005)


def test_a_ratio_that_contradicts_the_model_is_refused(engine):
    with pytest.raises(gearwise.GearwiseError, match="not of the ratio"):
        engine.select(plus(GEARED, gearbox={"ratio": 5}), kind="coupling")


@pytest.mark.parametrize("ratio", [10, [1, 5], [0.5, 1]])
@pytest.mark.parametrize("rules", [None, "flender-sipex"])
def test_nothing_passes_our_checks_with_a_ratio_but_no_model(engine, ratio, rules):
    data = plus(DIRECT, gearbox={"ratio": ratio})
    selection = engine.select(data, rules=rules, kind="coupling")
    first = selection.candidates[0]
    assert selection.best is None
    assert "gearbox.model" in first.missing
    assert "no gearbox.model" in first.notes[0]


def test_the_maker_s_rules_take_such_a_coupling_to_be_on_the_motor_and_say_so(judge):
    candidate = judge(plus(DIRECT, gearbox={"ratio": 10}), "AKD 30", maker_only=True)
    assert candidate.values["coupling_torque"].value == pytest.approx(22.5)
    assert "no gearbox.model" in candidate.notes[0]


def test_a_light_load_with_a_large_torque_fails_only_our_check(judge):
    data = job(torques=(40, 35, 30), peak=45, ratio=1, motor={"inertia": "90 kg*cm^2"})
    data["load"] = {"inertia": "10 kg*cm^2"}
    assert judge(data, "AKD 18", maker_only=True).verdict == "pass"
    assert judge(data, "AKD 18").governing == "load_peak"
    assert judge(data, "AKD 18").verdict == "fail"


def test_gaps_in_a_table_are_missing(judge):
    data = job(torques=(9, 2, -9), ratio=None, **DIRECT, environment={"temperature": "20 degC"})
    data["coupling"] = {"drive_frequency": "100 Hz"}
    lacking = {"part.max_speed", "part.torsional_stiffness", "part.inertia"}
    assert set(judge(data, "ROTEX GS 24 98ShA").missing) == lacking
    assert judge(data, "AKD 30").missing == ()
    data["environment"] = {"temperature": "41 degC"}
    assert judge(data, "AKD 30").missing == ("part.max_temperature",)


def test_an_unknown_shaft_is_unchecked_and_a_known_one_must_fit(judge):
    fitting = judge(plus(DIRECT, motor={"shaft": "14 mm"}), "AKD 30")
    assert (fitting.verdict, check(fitting, "load_bore").missing) == ("pass", ("load.shaft",))
    for shaft in ("9 mm", '1 1/4"'):
        assert judge(plus(DIRECT, load={"shaft": shaft}), "AKD 30").verdict == "fail"


def test_behind_a_gearbox_the_motors_shaft_does_not_count(judge):
    thin = plus(GEARED, motor={"shaft": "9 mm"})
    assert judge(thin, "AKD 150").missing == ("gearbox.shaft",)
    assert judge(plus(thin, gearbox={"shaft": "22 mm"}), "AKD 150").verdict == "pass"
    assert judge(plus(GEARED, gearbox={"shaft": "9 mm"}), "AKD 150").verdict == "fail"


def test_a_keyed_hub_has_its_own_range(judge):
    data = plus(DIRECT, coupling={"disengagement_torque": "25 Nm"})
    verdicts = [
        judge(plus(data, motor={"shaft": shaft}), FLANGE).verdict
        for shaft in ("11 mm", "11 mm, keyway", "12 mm, keyway")
    ]
    assert verdicts == ["pass", "fail", "pass"]


@pytest.mark.parametrize(
    ("setting", "model", "failing"),
    [
        (45, "EAS-compact 1 490.6_0", []),
        (40, "EAS-compact 1 490.6_0", ["setting_above_peak"]),
        (101, "EAS-compact 1 490.6_0", ["setting_range"]),
        (900, "EAS-compact 3 490.8_4", ["setting_protects_gearbox"]),
        (45, "AKD 150", ["design"]),
    ],
)
def test_the_setting_of_a_safety_coupling(judge, setting, model, failing):
    data = job(**GEARED, coupling={"disengagement_torque": f"{setting} Nm"})
    data["load"] = {"inertia": "0.02 kg*m^2"}
    assert [c.id for c in judge(data, model).checks if c.status == "fail"] == failing


def test_za_150_twists_as_printed(judge):
    data = {"coupling": {"length": "1.5 m"}, "load": {"acceleration_torque": "150 Nm"}}
    values = judge(data, "ZA 150").values
    assert (values["twist"].value, values["twist"].unit) == (pytest.approx(0.6692, abs=1e-4), "deg")
    assert values["stiffness"].value == pytest.approx(12843, abs=1)


def test_a_length_is_derived_only_from_a_fit_length(judge, tmp_path):
    data = plus(DIRECT, coupling={"shaft_distance": "915 mm"})
    assert "coupling.length" in judge(data, "ZA 60").missing
    table = write(
        tmp_path / "shafts.csv",
        "model,type,nominal_torque [Nm],min_length [mm],max_length [mm],fit_length [mm]\n"
        "short,line_shaft,60,100,974,30\nlong,line_shaft,60,100,975,30\n",
    )
    verdicts = [judge(data, m, catalogs=table, kind="coupling").verdict for m in ("short", "long")]
    assert verdicts == ["fail", "pass"]


def test_sizes_of_unknown_mass_rank_by_their_bore(engine):
    data = plus(DIRECT, coupling={"disengagement_torque": "25 Nm"})
    assert engine.select(data, "couplings-mayr-eas-compact").best.ratings["size"].value == "01"


SHAFTS = plus(DIRECT, motor={"shaft": "14 mm k6"}, load={"shaft": '1.00" +0/-.0005", 1/8" keyway'})
BORES = 'bore 1: 14 mm k6; bore 2: 1.00" +0/-.0005", 1/8" keyway'


@pytest.mark.parametrize(
    ("model", "coupling", "details"),
    [
        ("AKD 30", {}, BORES),
        (FLANGE, {"disengagement_torque": "25 Nm"}, "bore: 14 mm k6; disengagement torque: 25 Nm"),
        (ELASTIC, {}, f"{BORES}; disengagement torque: to be stated"),
        ("ZA 60", {"shaft_distance": "915 mm"}, f"{BORES}; distance between shafts: 915 mm"),
        ("ZA 60", {"length": "1.5 m"}, f"{BORES}; overall length: 1.5 m"),
    ],
)
def test_the_order_line(judge, model, coupling, details):
    assert judge(plus(SHAFTS, coupling=coupling), model).to_dict()["order"] == f"{model}; {details}"


def test_a_catalogs_shaft_has_no_tolerance_and_a_gearbox_no_order(judge):
    order = judge({"motor": {"model": "AM8021-0B"}}, "AKD 18").order
    assert order == "AKD 18; bore 1: 9 mm, tolerance to be stated; bore 2: to be stated"
    assert judge(job(), "AF075-010").order is None


def test_select_and_explain_print_the_order(run):
    write("job.toml", SHAFTS)
    selected = run("select", "job.toml", "--kind", "coupling")
    assert selected.code == 0
    assert "Rated" in selected.out
    assert max(map(len, selected.out.splitlines())) <= 80
    assert BORES in selected.out
    assert f"AKD 30; {BORES}" in run("explain", "job.toml", "AKD 30").out
    assert "bore 1:" not in run("explain", "job.toml", "AKD 18").out


def failing(candidate):
    return [c.id for c in candidate.checks if c.status == "fail" and not c.advice]


def test_a_holding_torque_is_part_of_the_working_peak(judge):
    held = plus(DIRECT, load={"holding_torque": "100 Nm"})
    assert failing(judge(held, "AKD 30")) == ["load_peak"]
    assert judge(held, "AKD 150").verdict == "pass"
    limited = plus(held, coupling={"disengagement_torque": "25 Nm"})
    assert "setting_above_peak" in failing(judge(limited, FLANGE))


def test_stops_reach_the_coupling(judge):
    braked = judge(plus(DIRECT, motor={"brake_torque": "80 Nm"}), "AKN 30")
    assert failing(braked) == ["braking"]
    assert check(braked, "braking").demand.value == pytest.approx(80 * 24 / 32)
    stopped = plus(GEARED, load={"emergency_torque": "290 Nm"})
    assert failing(judge(stopped, "AKN 150")) == ["emergency_stop"]


@pytest.mark.parametrize(
    ("tables", "why"),
    [
        ({"gearbox": {"shaft": "22 mm"}}, "gearbox.shaft"),
        ({"gearbox": {"max_backlash": "5 arcmin"}}, "gearbox.max_backlash"),
        ({"accuracy": {"components": [{"model": "AF075-010"}]}}, "component"),
        ({"accuracy": {"components": [{"stiffness": "9 Nm/arcmin", "ratio": 3}]}}, "component"),
        ({"load": {"acceleration_torque": "13 Nm"}}, "13 N·m from a motor that has 12 N·m"),
        ({"cycle": job(torques=(9, 2, -13))["cycle"]}, "13 N·m from a motor that has 12 N·m"),
    ],
)
def test_any_sign_of_a_gearbox_asks_for_its_model(judge, tables, why):
    data = plus(DIRECT, **tables)
    candidate = judge(data, "AKD 30")
    assert (candidate.verdict, candidate.missing) == ("incomplete", ("gearbox.model",))
    assert why in candidate.notes[0]
    direct = judge(plus(data, gearbox={"ratio": 1}), "AKD 30")
    assert direct.verdict == ("fail" if "13 N·m" in why else "pass")
    assert not any(why in note for note in direct.notes)


@pytest.mark.parametrize(("model", "verdict"), [("AKD 30", "pass"), ("AF075-010", "incomplete")])
def test_a_chain_is_geared_only_if_it_holds_a_gearbox(judge, model, verdict):
    limits = {"torque": "5 Nm", "max_lost_motion": "40 arcmin", "components": [{"model": model}]}
    assert judge(plus(DIRECT, accuracy=limits), "AKD 30").verdict == verdict


def test_a_flange_does_not_pass_with_a_second_shaft(engine, judge):
    data = plus(DIRECT, coupling={"disengagement_torque": "25 Nm"})
    assert engine.select(data, kind="coupling").best
    assert failing(judge(plus(data, load={"shaft": "60 mm"}), FLANGE)) == ["flange"]


@pytest.mark.parametrize(
    ("keys", "type"),
    [({"disengagement_torque": "25 Nm"}, "safety"), ({"length": "1 m"}, "line_shaft")],
)
def test_a_key_that_only_one_type_has_narrows_the_candidates(engine, keys, type):
    data = plus(DIRECT, coupling=keys)
    candidates = engine.select(data, kind="coupling", maker_only=True).candidates
    assert {inner(c).listed.cell("type") for c in candidates} == {type}
    with pytest.raises(gearwise.GearwiseError, match=f"Only the type '{type}' takes this"):
        engine.select(plus(data, coupling={"type": "bellows"}), kind="coupling")


@pytest.mark.parametrize(("setting", "end"), [(500, "at most 20 N·m"), (5, "at least 10 N·m")])
def test_an_order_names_no_setting_that_the_part_cannot_take(judge, setting, end):
    data = plus(DIRECT, coupling={"disengagement_torque": f"{setting} Nm"})
    order = judge(data, "SYNTEX 20 SK1", maker_only=True).order
    assert order.endswith(f"disengagement torque: to be stated, as it takes {end}")


def test_an_elastomer_that_is_too_weak_fails_without_a_temperature(engine, judge):
    weak = judge(DIRECT, "ROTEX GS 5 80ShA")
    assert (check(weak, "nominal_torque").status, failing(weak)) == ("missing", ["cold_rating"])
    first = engine.select(DIRECT, "couplings-ktr-rotex-gs").candidates[0]
    assert (first.verdict, first.ratings["nominal_torque"].value >= 22.5) == ("incomplete", True)
