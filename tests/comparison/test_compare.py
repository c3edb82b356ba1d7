import json

import pytest

from gearwise import GearwiseError
from gearwise.api.facade import inner
from support import job, write

CORE = ["macron", "gam", "dutch-ks", "cgi"]
PLAIN = job()
ON_AN_EDGE = job((0.1, 0.2, 0.1, 0.8))
CONTINUOUS = job((2, 56, 2, 10), 250, (120, 70, -60), 15)
TOO_FREQUENT = job((0.04, 0.02, 0.04, 0.2), 200, (30, 5, -25), 4)
SIXTY = job((0.5, 2, 0.5, 2), 300, (80, 45, -40), 12)


@pytest.fixture
def compared(engine):
    def compared(data, rules=CORE, catalogs="apex-af", **options):
        return engine.compare(data, catalogs, rules, **options)

    return compared


def variant(path, id="acme", **entries):
    head = {"format": 1, "id": id, "title": id, "version": "1", "source": "A test"}
    return write(path, head | {"extends": "macron"} | entries)


def figures(comparison, name):
    (row,) = (row for row in inner(comparison).steps if row.name == name)
    return {id: figure.value.value for id, figure in row.figures.items()}


@pytest.mark.parametrize(
    ("data", "sizes", "modes"),
    [
        (PLAIN, [60, 60, 60, 60], ["S5", "S5", "S5", "cyclic"]),
        (ON_AN_EDGE, [75, 75, 75, 75], ["S5", "S5", "S5", "cyclic"]),
        (CONTINUOUS, [75, 75, 75, 100], ["S1", "S1", "S1", "continuous"]),
        (TOO_FREQUENT, [75, 75, None, 75], ["S5", "S5", "S5", "cyclic"]),
        (SIXTY, [75, 75, 75, 100], ["S1+S5", "S1+S5", "S1+S5", "continuous"]),
    ],
)
def test_each_maker_gives_its_own_size(compared, data, sizes, modes):
    answers = compared(data).to_dict()["answers"]
    found = [a["maker_best"] and a["maker_best"]["model"] for a in answers]
    assert found == [size and f"AF{size:03}-010" for size in sizes]
    assert [answer["modes"] for answer in answers] == [[mode] for mode in modes]


def test_every_answer_is_that_of_select(engine, compared):
    comparison = compared(SIXTY, None, None)
    assert {*CORE} < {answer.rules.id for answer in inner(comparison).answers}
    assert all(answer.rules.role == "maker" for answer in inner(comparison).answers)
    for answer in inner(comparison).answers:
        for pick, maker_only in ((answer.best, False), (answer.maker_best, True)):
            best = engine.select(SIXTY, rules=answer.rules, maker_only=maker_only).best
            assert (pick and pick.listed) == (best and inner(best).listed)


def test_the_factors_that_cost_a_size_are_named(compared):
    comparison = compared(CONTINUOUS)
    (divergence,) = comparison.to_dict()["partings"]
    assert (divergence["rules"], divergence["against"], divergence["model"]) == (
        "cgi",
        "macron",
        "AF075-010",
    )
    assert [(f["name"], f["value"]) for f in divergence["factors"]] == [
        ("speed_factor", 1.15),
        ("cycle_factor", 2),
    ]
    assert divergence["other_factors"] == []
    assert inner(comparison).parts_at == "speed_factor"
    assert {"speed_factor", "cycle_factor"} <= {
        row.name for row in inner(comparison).steps if row.differs
    }
    required = dict.fromkeys(CORE, 71.445) | {"cgi": 164.324}
    assert figures(comparison, "part.nominal_torque") == pytest.approx(required, abs=1e-3)


def test_makers_that_agree_on_the_size_still_show_where_their_figures_differ(compared):
    comparison = compared(ON_AN_EDGE)
    assert not inner(comparison).divergences
    assert inner(comparison).parts_at == "shock_factor"
    assert figures(comparison, "shock_factor") == {"macron": 2, "gam": 2, "dutch-ks": 1.8}
    required = {"macron": 97, "gam": 97, "dutch-ks": 87.3, "cgi": 87.3}
    assert figures(comparison, "part.acceleration_torque") == pytest.approx(required)
    assert inner(compared(ON_AN_EDGE, ["macron", "gam"])).parts_at is None


def test_a_limit_that_is_divided_is_shown_as_the_rating_that_it_asks_for(compared):
    # One maker holds n2m·i against the rating, another n2m against the rating over i.
    asked = figures(compared(CONTINUOUS), "part.nominal_input_speed")
    assert asked == pytest.approx(dict.fromkeys(CORE, 2416.67), abs=0.01)


@pytest.mark.parametrize(
    ("checks", "cause", "words"),
    [
        (
            {"mean_torque": {"require": "mean_torque * 2 <= part.nominal_torque"}},
            "skipped",
            "macron skips that (mode S5)",
        ),
        ({"jam": {"require": "top_torque * 4 <= part.emergency_torque"}}, "unchecked", "no such"),
        (
            {"peak_torque": {"require": "peak_torque <= 0.8 * part.acceleration_torque"}},
            "factors",
            "0.8 on the limit's side",
        ),
    ],
)
def test_other_ways_to_part(compared, tmp_path, checks, cause, words):
    strict = variant(tmp_path / "acme.toml", checks=checks)
    (divergence,) = inner(compared(PLAIN, ["macron", strict])).divergences
    assert (divergence.strict.rules, divergence.cause) == ("acme", cause)
    assert words in divergence.text()


def test_our_checks_do_not_hide_the_makers_answer(compared):
    overloaded = job(load={"emergency_torque": "200 Nm"})  # size 60 stands 120 N·m
    answer = inner(compared(overloaded)).answers[0]
    assert (answer.maker_best.model, answer.best.model) == ("AF060-010", "AF075-010")
    assert answer.overruled.governing == "emergency_stop"
    assert inner(compared(overloaded, maker_only=True)).answers[0].best.model == "AF060-010"


def test_a_set_that_cannot_judge_is_listed_with_what_it_lacks(compared, tmp_path):
    lacking = variant(
        tmp_path / "lacking.toml",
        columns={"ratchet": {"unit": "N*m"}},
        checks={"ratchet": {"require": "top_torque <= part.ratchet"}},
    )
    misfit = variant(tmp_path / "misfit.toml", "misfit", columns={"price": {"unit": "N"}})
    table = write(tmp_path / "parts.csv", "model,ratio,price [kg]\nP1,10,3\n")
    _, acme, other = inner(compared(PLAIN, ["macron", lacking, misfit], ["apex-af"])).answers
    assert (acme.best, acme.lacks) == (None, {"apex-af": ("part.ratchet",)})
    first, other = inner(compared(PLAIN, ["macron", misfit], [table])).answers
    assert "part.acceleration_torque" in first.lacks["parts"]
    assert "'price'" in other.faults[0].message


def test_two_editions_of_one_id_are_told_apart(compared, tmp_path):
    old = variant(tmp_path / "old.toml")
    new = variant(tmp_path / "new.toml", parameters={"duty_limit": "30 %"})
    comparison = compared(PLAIN, [old, new, old])
    assert figures(comparison, "mode") == {"acme": "S5", "acme#2": "S1"}


def test_a_named_model_is_the_only_candidate(compared):
    answers = inner(compared(CONTINUOUS | {"gearbox": {"model": "AF075-010"}})).answers
    assert [bool(answer.maker_best) for answer in answers] == [True, True, True, False]


@pytest.mark.parametrize(
    ("data", "rules", "words"),
    [
        (PLAIN, ["macorn"], "Did you mean 'macron'"),
        (PLAIN, ["gearbox-base"], "has no checks"),
        ({"motor": {"peak_torque": "5 Nm"}}, None, "no cycle"),
        (job(given={"nonsense": 1}), None, "No rule set declares"),
    ],
)
def test_bad_input_is_refused_once(compared, data, rules, words):
    with pytest.raises(GearwiseError, match=words) as caught:
        compared(data, rules)
    assert len(caught.value.faults) == 1


def test_the_command(run):
    write("job.toml", CONTINUOUS | {"name": "[red]Axis\x1b[2J"})
    result = run("compare", "job.toml", "--catalog", "apex-af")
    assert result.code == 0
    assert result.out.startswith("[red]Axis\\x1b[2J")
    assert "speed_factor = 1.15" in result.out
    assert max(map(len, result.out.splitlines())) <= 80
    assert (
        "1454 lbf·in"
        in run("compare", "job.toml", "--catalog", "apex-af", "--units", "imperial").out
    )
    json.dumps(run("compare", "job.toml", "--json").json(), allow_nan=False)


@pytest.mark.parametrize("data", [job(torques=(4e5, 10, -30)), job(ratio=10.5)])
def test_exit_1_if_nothing_passes(run, data):
    write("job.toml", data)
    assert run("compare", "job.toml", "--catalog", "apex-af").code == 1
    assert run("compare", "job.toml", "--rules", "cgi", "--sweep", "duty").code == 1
