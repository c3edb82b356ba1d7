"""Two rule sets may each declare a `[given]` input of one name."""

import pytest

import gearwise
from support import job, write


class Vendor:
    def __init__(self, folder, id, unit, require):
        self.__name__ = id
        rules = {"format": 1, "id": id, "extends": "gearbox-base"}
        rules |= {"inputs": {"margin": {"unit": unit}}, "checks": {"own": {"require": require}}}
        self.rules = write(folder / f"{id}-rules.toml", rules)
        write(folder / f"{id}.csv", f"model,ratio,nominal_torque [Nm]\n{id},10,50\n")
        manifest = {"format": 1, "id": id, "kind": "gearbox", "table": f"{id}.csv", "rules": id}
        self.manifest = write(folder / f"{id}.toml", manifest)

    @gearwise.hookimpl
    def gearwise_rule_sets(self):
        return [self.rules]

    @gearwise.hookimpl
    def gearwise_catalogs(self):
        return [self.manifest]


@pytest.fixture
def engine(tmp_path):
    """One maker's `margin` is a factor, and the other's a torque."""
    require = "given.margin {} mean_torque <= part.nominal_torque".format
    return gearwise.Engine(
        [
            Vendor(tmp_path, "times", "1", require("*")),
            Vendor(tmp_path, "plus", "N*m", require("+")),
        ]
    )


def verdicts(engine, given):
    """The mean torque is 25.11 N·m."""
    selection = engine.select(job(given=given), maker_only=True)
    return {c.model: c.verdict for c in selection.candidates}, selection


def test_each_gets_its_own_value(engine):
    given = {"times": {"margin": 2.1}, "plus": {"margin": "20 Nm"}}
    assert verdicts(engine, given)[0] == {"times": "fail", "plus": "pass"}
    given = {"margin": 1.5, "plus": {"margin": "30 Nm"}}
    assert verdicts(engine, given)[0] == {"times": "pass", "plus": "fail"}


def test_a_value_that_one_cannot_read_leaves_only_its_parts_incomplete(engine):
    found, selection = verdicts(engine, {"margin": 1.5})
    assert found == {"times": "pass", "plus": "incomplete"}
    assert "[given.plus]" in selection.warnings[0].cure
    assert engine.explain(job(given={"margin": 1.5}), "plus").candidates[0].verdict == "incomplete"
    screening = engine.screen([job(given={"margin": 1.5})], maker_only=True)
    passed = dict(zip(screening.models, screening.passed[0], strict=True))
    assert passed == {"times": True, "plus": False}


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"margin": "3 kg"}, "given.margin"),
        ({"plus": {"margin": 2}}, "given.plus.margin"),
        ({"pluss": {"margin": "2 Nm"}}, "given.pluss"),
    ],
)
def test_a_value_that_none_can_read_is_refused(engine, given, key):
    with pytest.raises(gearwise.GearwiseError) as raised:
        verdicts(engine, given)
    assert {fault.key for fault in raised.value.faults} == {key}
