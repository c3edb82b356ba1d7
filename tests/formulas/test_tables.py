import pytest
from hypothesis import given
from hypothesis import strategies as st

from gearwise import GearwiseError
from gearwise.core.formulas.intervals import parse_interval
from gearwise.core.units import parse_unit
from rule_support import judge, rules
from support import job

USE = '[checks.c]\nrequire = "k <= 100"\n'


def look_up(engine, definition, ratio, size="60", **tables):
    parts = f"model,ratio,size\nG,{ratio},{size}\n"
    return judge(engine, f"[values.k]\n{definition}\n{USE}", job(ratio=None, **tables), parts)


def bands(*rows, edges="higher"):
    listed = ", ".join(
        f'{{ range = "{span}", {"verdict" if isinstance(k, str) else "value"} = {k!r} }}'
        for span, k in rows
    )
    policy = f'edges = "{edges}"' if edges else ""
    return f'by = "part.ratio"\nbands = [{listed}]\n{policy}'


@pytest.mark.parametrize(
    ("rows", "edges", "at", "expected"),
    [
        ([("< 5", 1), ("> 5", 2)], "higher", 5, 2),
        ([("< 5", 3), ("> 5", 2)], "higher", 5, 3),
        ([("< 5", 1), ("> 5", 2)], "lower", 5, 1),
        ([("<= 5", 1), (">= 5", 2)], "higher", 5, 2),
        ([("<= 5", 1), ("> 5", 2)], "higher", 5, 1),
        ([("< 5", 1), ("> 5", 2)], None, 5, None),
        ([("<= 5", 1), (">= 5", 2)], None, 5, None),
        ([("<= 5", 1), (">= 5", 1)], None, 5, 1),
        ([("< 4", 1), ("> 6", 2)], "higher", 5, None),
        ([("< 4", 1), ("> 6", 2)], "higher", 4, None),
        ([("< 6", 1), ("> 4", 2)], "higher", 5, None),
        ([("[2, 4]", 1)], "higher", 1, None),
        ([("[2, 4)", 1)], "higher", 4, None),
        ([("= 5", 7), ("> 5", 2)], None, 5, 7),
        ([("> 5", 2), ("< 5", 1)], "higher", 4, 1),
    ],
)
def test_only_an_edge_is_settled_by_the_policy(engine, rows, edges, at, expected):
    candidate = look_up(engine, bands(*rows, edges=edges), at)
    assert candidate.values["k"].value == expected
    assert candidate.verdict == ("incomplete" if expected is None else "pass")


def test_a_gap_is_named(engine):
    candidate = look_up(engine, bands(("< 4", 1), ("> 6", 2)), 5)
    assert candidate.missing == ("a k for part.ratio between 4 and 6",)


@pytest.mark.parametrize(
    ("ruling", "verdict"),
    [("not_recommended", "not_recommended"), ("fail", "fail"), ("missing", "incomplete")],
)
@pytest.mark.parametrize("edges", ["higher", "lower"])
def test_a_verdict_band_is_the_more_demanding_neighbour(engine, ruling, verdict, edges):
    definition = bands(("<= 5", 1), (">= 5", ruling), edges=edges)
    verdicts = [look_up(engine, definition, ratio).verdict for ratio in (4, 5, 6)]
    assert verdicts == ["pass", verdict, verdict]


TWO_KEYS = """by = ["part.size", "environment.temperature"]
edges = "higher"
columns = ["<= 20", "[20, 40]"]
bands = [
  { is = ["42", "60"], values = [1, 1.2] },
  { is = "90", values = [2, "not_recommended"] },
]"""


@pytest.mark.parametrize(
    ("size", "temperature", "expected", "verdict"),
    [
        ("60", "19 degC", 1, "pass"),
        ("42", "68 degF", 1.2, "pass"),
        ("90", "0 degC", 2, "pass"),
        ("90", "30 degC", None, "not_recommended"),
        ("60", "41 degC", None, "incomplete"),
        ("75", "19 degC", None, "incomplete"),
        ("", "19 degC", None, "incomplete"),
    ],
)
def test_two_keys(engine, size, temperature, expected, verdict):
    candidate = look_up(engine, TWO_KEYS, 5, size, environment={"temperature": temperature})
    assert (candidate.values["k"].value, candidate.verdict) == (expected, verdict)


@pytest.mark.parametrize(
    ("at", "expected"), [(2, 10), (3, 15), (7, 35), (8, 40), (1, None), (9, None)]
)
def test_a_curve_is_not_extrapolated(engine, at, expected):
    definition = 'by = "part.ratio"\npoints = [[2, 10], [4, 20], [8, 40]]'
    assert look_up(engine, definition, at).values["k"].value == expected


CASES = """cases = [
  { when = "part.ratio <= 6", value = 1 },
  { when = "4 <= part.ratio < 8", value = "part.ratio / 2" },
  { when = "part.ratio > 20", verdict = "not_recommended" },
]
"""


@pytest.mark.parametrize(
    ("more", "at", "expected", "verdict"),
    [
        ("", 3, 1, "pass"),
        ("", 7, 3.5, "pass"),
        ("", 5, None, "incomplete"),
        ('edges = "higher"', 5, 2.5, "pass"),
        ('edges = "lower"', 5, 1, "pass"),
        ('edges = "first"', 5, 1, "pass"),
        ("", 10, None, "incomplete"),
        ("otherwise = 9", 10, 9, "pass"),
        ("otherwise = 9", 30, None, "not_recommended"),
        ('edges = "first"', 30, None, "not_recommended"),
    ],
)
def test_cases(engine, more, at, expected, verdict):
    candidate = look_up(engine, CASES + more, at)
    assert (candidate.values["k"].value, candidate.verdict) == (expected, verdict)


def test_an_unknown_case_is_not_otherwise(engine):
    definition = 'cases = [{ when = "part.efficiency > 0.9", value = 1 }]\notherwise = 2'
    assert look_up(engine, definition, 5).missing == ("part.efficiency",)


def test_a_table_can_be_looked_up_in_each_segment(engine):
    text = """[values.f]
by = "cycle.torque"
bands = [{ range = "< 0", value = 2 }, { range = ">= 0", value = 1 }]
[values.k]
formula = "peak(f * cycle.torque) / part.nominal_torque"
"""
    assert judge(engine, text + USE).values["k"].value == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (bands(("[5, 2]", 1)), "is empty"),
        (bands(("1000-1500", 1)), "not a range"),
        (bands(("< 5 Nm", 1)), "unit of a torque"),
        ('by = "part.size"\nbands = [{ range = "< 1", value = 1 }]', "key is a text"),
        ('by = "2 * mean_speed"\nbands = [{ range = "< 1", value = 1 }]', "unit of the table"),
        (
            'by = "duty"\nbands = [{ range = "< 1", value = "1 s" }, { range = "> 1", value = 2 }]',
            "a time",
        ),
        ('by = "duty"\npoints = [[2, 1], [1, 1]]', "do not rise"),
        ('formula = "1"\ncases = [{ when = "True", value = 1 }]', "exactly one way"),
        ('formula = "mean_speed"\nunit = "Hz"', "is a shaft speed"),
    ],
)
def test_a_faulty_definition_is_refused(engine, definition, message):
    with pytest.raises(GearwiseError, match=message):
        rules(engine, f"[values.k]\n{definition}\n")


@given(st.text("<>=[]() ,;.-+e0123456789inf%≤", max_size=14))
def test_a_range_is_read_or_refused(text):
    try:
        interval = parse_interval(text, parse_unit("%"))
    except GearwiseError:
        return
    assert interval.low <= interval.high
