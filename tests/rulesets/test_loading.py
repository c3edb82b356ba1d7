import re

import pytest

import gearwise
from gearwise import GearwiseError
from gearwise.analysis.examples import run_examples
from gearwise.api.facade import inner
from gearwise.core.rulesets.compiler import compile_rule_set
from rule_support import ALWAYS, judge, rules
from support import ROOT, check, job, planner_of, write

VARIANT = 'format = 1\nid = "variant"\nextends = "macron"\n'


def test_a_variant_replaces_and_removes_by_id(engine):
    text = 'remove = ["checks.peak_speed"]\n[parameters]\nshock_factor = 3\n'
    variant = rules(engine, text, VARIANT)
    result = engine.explain(job(), "AF075-010", rules=variant, maker_only=True).candidates[0]
    assert result.values["peak_torque"].value == pytest.approx(5 * 10 * 3 * 0.97)
    assert "peak_speed" not in [check.id for check in result.checks]


def test_a_changed_parameter_reaches_inherited_formulas(engine):
    variant = rules(engine, '[parameters]\nduty_limit = "30 %"\n', VARIANT)
    assert engine.select(job(), "apex-af", variant).best.values["mode"].value == "S1"


def test_the_hash_covers_what_is_extended(engine, tmp_path):
    child = write(tmp_path / "child.toml", 'format = 1\nid = "child"\nextends = "parent.toml"\n')
    hashes = set()
    for limit in (30, 40):
        write(tmp_path / "parent.toml", f'{VARIANT}[parameters]\nduty_limit = "{limit} %"\n')
        hashes.add(engine.rule_set(child).hash)
    assert len(hashes) == 2


def test_a_circle_of_files_is_refused(engine, tmp_path):
    for name, other in ("ab", "ba"):
        write(tmp_path / f"{name}.toml", f'format = 1\nid = "{name}"\nextends = "{other}.toml"\n')
    with pytest.raises(GearwiseError, match="a → b → a"):
        engine.rule_set(tmp_path / "a.toml")


def test_too_long_a_chain_is_refused(engine, tmp_path):
    for k in range(30):
        write(tmp_path / f"r{k}.toml", f'format = 1\nid = "r{k}"\nextends = "r{k + 1}.toml"\n')
    with pytest.raises(GearwiseError, match="files deep"):
        engine.rule_set(tmp_path / "r0.toml")


def test_content_never_opens_a_file(engine):
    with pytest.raises(GearwiseError, match="cannot extend a file"):
        rules(engine, "", 'format = 1\nid = "x"\nextends = "rules/macron.toml"\n')


def test_all_faults_come_at_once_and_none_twice(engine):
    text = """remove = ["checks.peak_sped"]
[parameters]
limit = "5 furlongs"
[values.a]
formla = "1"
[values.b]
formula = "a + limit"
[checks.c]
when = "mode == 'S6'"
require = "cycle.torque <= part.nominal_torque"
"""
    with pytest.raises(GearwiseError) as caught:
        rules(engine, text, VARIANT)
    assert [(fault.line, fault.key) for fault in caught.value.faults] == [
        (4, "remove[0]"),
        (6, "parameters.limit"),
        (8, "values.a.formla"),
        (12, "checks.c.when"),
        (13, "checks.c.require"),
    ]
    assert all(fault.cure for fault in caught.value.faults)


def test_a_later_format_is_refused(engine):
    with pytest.raises(GearwiseError, match="Upgrade"):
        rules(engine, "", 'format = 2\nid = "x"\n')


def test_a_printed_formula_may_have_wrong_units_but_no_unknown_names(engine):
    text = '[checks.c]\nrequire = "mean_torque <= part.nominal_torque"\nprinted = "{}"\n'
    printed = (
        inner(rules(engine, text.format("mean_speed <= part.nominal_torque"))).checks["c"].printed
    )
    assert "a shaft speed and a torque" in printed.mismatch
    with pytest.raises(GearwiseError, match="not a function"):
        rules(engine, text.format("open('x')"))


def test_an_unknown_when_is_missing_not_skipped(engine):
    text = f'[checks.c]\nwhen = "part.efficiency > 0.5"\nrequire = "1 < 2"\n{ALWAYS}'
    candidate = judge(engine, text)
    assert (check(candidate, "c").status, candidate.missing) == ("missing", ("part.efficiency",))


def test_a_part_that_no_check_applies_to_does_not_pass(engine):
    text = '[checks.c]\nwhen = "duty > 0.9"\nrequire = "part.ratio > 0"\n'
    assert judge(engine, text).verdict == "incomplete"


def test_in_a_lower_bound_the_requirement_is_the_demand(engine):
    result = check(judge(engine, '[checks.c]\nrequire = "part.ratio >= 4"\n'), "c")
    assert (result.demand.value, result.limit.value, result.utilization) == (4, 10, 0.4)


INPUTS = """[inputs]
hours = { unit = "h", default = "8 h", range = "(0, 24]" }
cooling = { choices = ["fan", "still"] }
dusty = { default = false }
[parameters]
shift = "10 h"
[checks.c]
require = "given.hours <= shift and cooling == 'fan' and not dusty"
"""


def test_a_default_is_reported_as_assumed(engine):
    candidate = judge(engine, INPUTS, job(given={"cooling": "fan"}))
    assert candidate.verdict == "pass"
    assert candidate.assumed == {"given.hours": "8 h", "given.dusty": "false"}


@pytest.mark.parametrize(
    ("given", "verdict"),
    [({}, "incomplete"), ({"hours": "660 min"}, "fail"), ({"dusty": True}, "fail")],
)
def test_inputs_are_read_from_given(engine, given, verdict):
    assert judge(engine, INPUTS, job(given=given)).verdict == verdict


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"huors": "9 h"}, "Did you mean 'hours'"),
        ({"hours": 9}, "has no unit"),
        ({"hours": "25 h"}, r"range is \(0, 24\]"),
        ({"cooling": "fann"}, "Did you mean 'fan'"),
        ({"dusty": "no"}, "true or false"),
    ],
)
def test_a_faulty_input_is_refused(engine, given, message):
    with pytest.raises(GearwiseError, match=message):
        judge(engine, INPUTS, job(given=given))


EXTRA = '[columns.limit]\nunit = "N*m"\n[checks.c]\nrequire = "top_torque <= part.limit"\n'


def test_an_extra_column_is_converted_or_refused(engine):
    assert judge(engine, EXTRA, parts="model,ratio,limit [lb-in]\nG,10,350\n").verdict == "fail"
    assert judge(engine, EXTRA, parts="model,ratio,limit [lb-in]\nG,10,360\n").verdict == "pass"
    with pytest.raises(GearwiseError, match="is a force, but 'trial' reads it as a torque"):
        judge(engine, EXTRA, parts="model,ratio,limit [N]\nG,10,500\n")


@pytest.mark.parametrize(("when", "status"), [("True", "skipped"), ("duty > 0.9", "fail")])
def test_a_check_replaces_ours_only_where_it_applies(engine, when, status):
    text = f'[checks.c]\nwhen = "{when}"\nrequire = "1 < 2"\nreplaces.load_mean = "Our reason."\n'
    candidate = engine.explain(job(), "AF042-010", rules=rules(engine, text)).candidates[0]
    result = check(candidate, "load_mean")
    assert (result.status, "Our reason." in result.reason) == (status, status == "skipped")


def test_the_manual_s_rule_set_loads_and_its_example_holds(engine):
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/rule-language.md").read_text(), re.S)
    (result,) = run_examples(inner(rules(engine, "".join(blocks), head="")))
    assert result.mismatches == ()


def test_a_variant_cannot_rescale_an_inherited_table_by_a_unit(engine):
    text = '[values.cycles_per_hour]\nformula = "cycle.moves / total_time"\nunit = "{}"\n'
    assert rules(engine, text.format("1/h"), VARIANT).id == "variant"
    with pytest.raises(GearwiseError, match="'shock_factor' has its ranges"):
        rules(engine, text.format("1/min"), VARIANT)


def test_a_plugin_cannot_add_checks_that_would_never_run(tmp_path):
    file = write(tmp_path / "mine.toml", f'{VARIANT}role = "practice"\n')

    class Vendor:
        @gearwise.hookimpl
        def gearwise_rule_sets(self):
            return [file]

    (plugin,) = gearwise.Engine([Vendor()]).plugins
    assert [fault.key for fault in plugin.faults] == ["role"]


def test_taking_over_a_parent_s_terms_changes_nothing(engine):
    find = planner_of(engine).library.rule_file
    for shared in engine.rule_sets:
        alone = compile_rule_set(find(shared.id), find, planner_of(engine).kinds)
        keys = [
            [
                term.op.key
                for term in (*(v.term for v in inner(one).values.values()), *inner(one).roots())
            ]
            for one in (shared, alone)
        ]
        assert keys[0] == keys[1]
