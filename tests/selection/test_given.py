"""Two rule sets may each declare a `[given]` input of one name."""

import pytest

import gearwise
from support import job, write


@pytest.fixture
def catalogs(engine, tmp_path):
    """One maker's `margin` is a factor, and the other's a torque."""

    def catalog(id, declared, require):
        rules = {"format": 1, "id": id, "extends": "gearbox-base", "inputs": {"margin": declared}}
        write(tmp_path / f"{id}-rules.toml", rules | {"checks": {"own": {"require": require}}})
        write(tmp_path / f"{id}.csv", f"model,ratio,nominal_torque [Nm]\n{id},10,50\n")
        manifest = {"format": 1, "id": id, "kind": "gearbox", "table": f"{id}.csv"}
        return write(tmp_path / f"{id}.toml", manifest | {"rules": f"{id}-rules.toml"})

    return [
        catalog("times", {"unit": "1"}, "given.margin * mean_torque <= part.nominal_torque"),
        catalog("plus", {"unit": "N*m"}, "given.margin + mean_torque <= part.nominal_torque"),
    ]


def verdicts(engine, catalogs, given):
    """The mean torque is 25.11 N·m."""
    selection = engine.select(job(given=given), catalogs, maker_only=True)
    return {c.model: c.verdict for c in selection.candidates}, selection


def test_each_gets_its_own_value(engine, catalogs):
    given = {"times": {"margin": 2.1}, "plus": {"margin": "20 Nm"}}
    assert verdicts(engine, catalogs, given)[0] == {"times": "fail", "plus": "pass"}
    given = {"margin": 1.5, "plus": {"margin": "30 Nm"}}
    assert verdicts(engine, catalogs, given)[0] == {"times": "pass", "plus": "fail"}


def test_a_value_that_one_cannot_read_leaves_only_its_parts_incomplete(engine, catalogs):
    found, selection = verdicts(engine, catalogs, {"margin": 1.5})
    assert found == {"times": "pass", "plus": "incomplete"}
    assert "[given.plus]" in selection.warnings[0].cure
    screening = engine.screen([job(given={"margin": 1.5})], catalogs, maker_only=True)
    assert screening.passed.tolist() == [[True, False]]


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"margin": "3 kg"}, "given.margin"),
        ({"plus": {"margin": 2}}, "given.plus.margin"),
        ({"pluss": {"margin": "2 Nm"}}, "given.pluss"),
    ],
)
def test_a_value_that_none_can_read_is_refused(engine, catalogs, given, key):
    with pytest.raises(gearwise.GearwiseError) as raised:
        verdicts(engine, catalogs, given)
    assert {fault.key for fault in raised.value.faults} == {key}
