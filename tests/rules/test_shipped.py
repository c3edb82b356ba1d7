import re

import pytest

import gearwise
from gearwise.analysis.coverage import coverage
from gearwise.analysis.examples import run_examples
from gearwise.api.facade import inner
from support import ROOT

RULE_SETS = gearwise.Engine().rule_sets


def test_no_shipped_plugin_is_left_out(engine):
    assert [str(fault) for plugin in engine.plugins for fault in plugin.faults] == []


@pytest.mark.parametrize("rules", RULE_SETS, ids=lambda rules: rules.id)
def test_examples_hold_and_reach_everything(rules):
    results = run_examples(inner(rules))
    assert results
    assert [str(fault) for result in results for fault in result.mismatches] == []
    reached = coverage(inner(rules), (result.outcome for result in results))
    assert [(target.where, target.what) for target, hit in reached.items() if not hit] == []


def test_the_engine_names_no_maker(engine):
    makers = {item.maker.split()[0] for item in (*RULE_SETS, *engine.catalogs) if item.maker}
    names = re.compile(rf"\b({'|'.join(map(re.escape, makers - {'Gearwise'}))})\b", re.IGNORECASE)
    sources = (ROOT / "engine").rglob("*.py")
    assert [(p.name, m[0]) for p in sources if (m := names.search(p.read_text("utf-8")))] == []
