import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gearwise import GearwiseError
from gearwise.api.facade import inner
from gearwise.core.formulas.functions import FUNCTION_NAMES
from gearwise.views.calculation import work_out
from rule_support import ALWAYS, judge, rules, value
from support import ROOT, job

UNKNOWN = "part.efficiency"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("-2**2", -4),
        ("8 ** (1 / 3)", 2),
        ("2 ** part.ratio", 1024),
        ("sqrt(16) + cbrt(-27) + abs(-1) + sign(-4)", 1),
        ("min(3, part.ratio, 7) + max(3, part.ratio)", 13),
        ("sin(rev / 4) + cos(rev / 2) + tan(rev / 8)", 1),
        ("log(exp(2))", 2),
        ("1 if part.ratio > 5 else 2", 1),
        ("1 < part.ratio <= 10", True),
        ("1 < part.ratio < 10", False),
        ("part.size in ('42', '60')", True),
        ("part.size not in ('42', '60')", False),
        ("part.size", "60"),
        ("(part.ratio > 1) == (part.ratio > 2)", True),
        ("0.1 + 0.2 == 0.3", True),
        ("part.ratio * (1 + 2e-9) <= 10", False),
        ("part.ratio * (1 + 5e-10) <= 10", True),
        ("part.ratio * (1 - 5e-10) < 10", False),
        ("-part.ratio * (1 - 5e-10) <= -10", True),
        ("has(part.efficiency)", False),
        ("has(motor.peak_torque) and not has(cycle.radial_force)", True),
        ("min(cycle.torque)", -30),
        ("max(cycle.torque)", 40),
        ("peak(cycle.torque - part.nominal_torque)", 130),
        ("sum(cycle.speed * cycle.time) / rev", 3),
        ("rms(cycle.torque)", math.sqrt((1600 * 0.2 + 100 * 0.4 + 900 * 0.2) / 2)),
        ("power_mean(cycle.torque, 1)", (8 + 4 + 6) / 2),
        (
            "power_mean(cycle.torque, 10 / 3, weight=cycle.speed)",
            ((30 * 40 ** (10 / 3) + 120 * 10 ** (10 / 3) + 30 * 30 ** (10 / 3)) / 180) ** 0.3,
        ),
        ("sum(cycle.time if has(motor.inertia) else total_time)", 8),
        ("endless > 1e20", True),
    ],
)
def test_evaluates(engine, formula, expected):
    assert value(engine, formula) == pytest.approx(expected)


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{UNKNOWN} {sign} 2" for sign in ("+", "-", "*", "/", "**", "<", "<=", ">", "==", "!=")),
        *(f"{name}({UNKNOWN})" for name in ("abs", "sqrt", "cbrt", "sign", "exp", "log")),
        f"0 * {UNKNOWN}",
        f"{UNKNOWN} ** 0",
        f"1 ** {UNKNOWN}",
        f"min(1, {UNKNOWN})",
        f"max({UNKNOWN}, 1)",
        f"not {UNKNOWN} > 1",
        f"1 if {UNKNOWN} > 1 else 1",
        f"{UNKNOWN} > 1 and True",
        f"{UNKNOWN} > 1 or False",
        f"peak(cycle.torque * {UNKNOWN})",
        f"sum(cycle.time if cycle.torque * {UNKNOWN} > 0 else 0)",
        f"power_mean(cycle.torque, 3, weight={UNKNOWN})",
        "part.series != 'x'",
        "peak(cycle.axial_force)",
        "1 / (part.ratio - 10)",
        "sqrt(-part.ratio)",
        "log(part.ratio - 10)",
        "(part.ratio ** 100) ** 100",
        "(part.ratio - 10) ** -1",
    ],
)
def test_unknown_is_carried(engine, formula):
    assert value(engine, formula) is None


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"{UNKNOWN} > 1 and part.ratio < 1", False),
        (f"{UNKNOWN} > 1 or part.ratio > 1", True),
        ("2 if part.ratio > 1 else part.stages", 2),
    ],
)
def test_what_is_known_can_decide(engine, formula, expected):
    assert value(engine, formula) == expected


@pytest.mark.parametrize(
    ("formula", "message", "cure"),
    [
        ("mean_torque + mean_speed", "add a torque and a shaft speed", "factor"),
        ("mean_torque <= 5", "compare a torque and a plain number", "[parameters]"),
        ("mean_torque <= 5 Nm", "is not a formula", "[parameters]"),
        ("load.inertia * peak(cycle.acceleration) + top_torque", "Cannot add", "'rad'"),
        ("mean_torqe", "not a known name", "'mean_torque'"),
        ("nominal_torque", "not a known name", "'part.nominal_torque'"),
        ("part.pin_count", "not a known name", "[columns.pin_count]"),
        ("x + 1", "refers to itself", "Break the circle"),
        ("__import__('os')", "not a function", "Choose from"),
        ("().__class__.__bases__", "not allowed", "A formula has"),
        ("part.__class__", "not a known name", "[columns"),
        ("part.ratio.real", "not allowed", "A formula has"),
        ("[y for y in (1, 2)]", "not allowed", "A formula has"),
        ("(lambda: 1)()", "not allowed", "A formula has"),
        ("f'{part}'", "not allowed", "A formula has"),
        ("9**9**9", "exponent", "smaller"),
        ("(9**99)**99", "no usable value", "Check"),
        ("1e999", "no usable value", "Check"),
        ("part.ratio / 0", "divides by zero", "Correct"),
        ("part.ratio ^ 2", "not a power", "x**3"),
        ("mean_torque ** part.ratio", "must be a constant", "Divide"),
        ("environment.temperature > 0", "0 °C or 0 K", "parameter"),
        ("1.2 * environment.temperature", "mixes up a temperature", "10 K"),
        ("part.rated_ambient - part.rated_ambient < part.rated_ambient", "mixes up", "10 K"),
        ("1 if part.ratio else 2", "must be a condition", "Compare"),
        ("has(mean_torque)", "has() asks", "has(part.COLUMN)"),
        ("peak(part.ratio)", "same in all", "cycle.torque"),
        ("abs(1, 2)", "takes 1 argument", "Correct"),
        ("-" * 60 + "1", "nested", "Split"),
        ("1+" * 1500 + "1", "longer than", "Split"),
    ],
)
def test_is_refused_at_load_with_place_and_cure(engine, formula, message, cure):
    with pytest.raises(GearwiseError) as caught:
        rules(engine, f'\n[values.x]\nformula = """{formula} """\n')
    (fault,) = caught.value.faults
    assert (fault.file, fault.line, fault.key) == ("trial.toml", 6, "values.x.formula")
    assert message in fault.message
    assert cure in fault.cure


def test_a_long_chain_of_values_is_refused(engine):
    links = "".join(f'[values.v{k}]\nformula = "v{k + 1} + 1"\n' for k in range(900))
    with pytest.raises(GearwiseError, match="steps deep"):
        rules(engine, f'{links}[values.v900]\nformula = "part.ratio"\n')


def test_values_that_share_values_are_worked_out_once(engine):
    links = "".join(f'[values.v{k}]\nformula = "v{k + 1} + v{k + 1}"\n' for k in range(60))
    text = f'{links}[values.v60]\nformula = "part.ratio"\n[checks.c]\nrequire = "v0 > 1"\n'
    assert judge(engine, text).values["v0"].value == pytest.approx(10 * 2**60)


def test_every_function_is_documented():
    page = (ROOT / "docs/rule-language.md").read_text("utf-8")
    assert [name for name in FUNCTION_NAMES if f"`{name}(" not in page] == []


LEAVES = st.sampled_from(
    [
        *("0", "2", "0.5", "1e20", "pi", "rad", "endless", "True", "'a'", "unknown('why')"),
        *("part.ratio", "part.size", "part.efficiency", "has(part.mass)", "motor.inertia"),
        *("duty", "mean_torque", "cycle.torque", "cycle.time", "cycle.moving"),
    ]
)
SIGNS = st.sampled_from(["+", "-", "*", "/", "**", "<", "<=", "==", "!=", "and", "or"])
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds("({} {} {})".format, inner, SIGNS, inner)
        | st.builds("({} if {} else {})".format, inner, inner, inner)
        | st.builds("{}({})".format, st.sampled_from([*FUNCTION_NAMES, "not ", "-"]), inner)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "power_mean"]), inner, inner)
    ),
    max_leaves=6,
)


@given(FORMULAS | st.text(st.characters(exclude_characters='"\\', min_codepoint=32), max_size=20))
def test_a_formula_is_refused_or_can_be_evaluated_and_explained(engine, formula):
    text = f'[values.x]\nformula = "{formula}"\n[checks.c]\nrequire = "x == x"\n{ALWAYS}'
    try:
        candidate = judge(engine, text, job())
    except (GearwiseError, UnicodeEncodeError):
        return
    known = candidate.values["x"].value is not None
    assert candidate.to_dict()["verdict"] == ("pass" if known else "incomplete")
    lines = work_out(inner(candidate))[0].values
    assert "x" in [line.entry.id for line in lines] or "has" in formula


def test_a_long_cycle_gives_each_part_what_a_short_one_does(engine):
    short = job(ratio=[5, 12], motor={"inertia": "1.2 kg*cm^2", "rated_torque": "2 Nm"})
    long = short | {"cycle": {"segments": short["cycle"]["segments"] * 130}}
    for name in ("motor_peak_needed", "motor_rms_needed"):
        few, many = (
            {c.model: c.values[name].value for c in engine.select(data).candidates}
            for data in (short, long)
        )
        assert many == pytest.approx(few, rel=1e-9)
