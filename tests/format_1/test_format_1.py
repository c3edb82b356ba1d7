"""Files saved by the first release open, and give results that are known from arithmetic alone."""

import math
import tomllib
from pathlib import Path

import pytest

import gearwise
from gearwise.api.facade import inner
from support import check, write

HERE = Path(__file__).parent
VENDOR = HERE / "plugin" / "format_1_vendor"
MANIFEST, RULES = VENDOR / "catalogs" / "px.toml", VENDOR / "rules" / "cyclic.toml"


@pytest.fixture
def engine(tmp_path, monkeypatch):
    """An engine with the plugin alone, found by the entry point that its package declares."""
    project = tomllib.loads((HERE / "plugin" / "pyproject.toml").read_text("utf-8"))["project"]
    ((name, module),) = project["entry-points"]["gearwise"].items()
    about = tmp_path / f"{module}-1.0.dist-info"
    about.mkdir()
    write(about / "METADATA", f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: 1.0\n")
    write(about / "entry_points.txt", f"[gearwise]\n{name} = {module}\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(HERE / "plugin")
    return gearwise.Engine([name])


def best(engine, job):
    return engine.select(HERE / "jobs" / f"{job}.toml", maker_only=True).best


def assert_values(candidate, **expected):
    found = {name: candidate.values[name].value for name in expected}
    assert found == pytest.approx(expected, rel=1e-9)


def test_the_plugin_and_its_rule_set(engine):
    assert [plugin.faults for plugin in engine.plugins if plugin.faults] == []
    assert [catalog.id for catalog in engine.catalogs] == ["example-px"]
    assert engine.test("example-cyclic") == ()
    assert "dropped" not in inner(engine.rule_set(RULES)).checks


def test_the_catalog(engine):
    catalog = engine.catalog(MANIFEST)
    assert list(catalog.models) == ["PX40-10", "PX60-10", "PX90-10", "PX60-5"]
    assert list(inner(catalog).columns["nominal_torque"].values) == [20, 50, 140, 60]
    assert inner(catalog).columns["max_input_speed"].values[0] == pytest.approx(
        8000 * math.tau / 60
    )
    assert (
        len(inner(catalog).variants.row) == 2 + 3 * 2 + 1 + 3 * 2
    )  # bores times classes of backlash


def test_the_job_with_every_table(engine):
    job = gearwise.load_job(HERE / "jobs" / "every-table.toml")
    assert inner(job).ranges.get("gearbox.ratio") == (8, 12)
    assert inner(job).inputs["environment.temperature"] == pytest.approx(303.15)
    assert inner(job).inputs["load.shaft"] == pytest.approx(0.01905)
    assert inner(job).inputs["accuracy.limit"] == pytest.approx(0.2 / 216 * math.tau)
    part = best(engine, "every-table")
    assert (part.model, part.option) == ("PX60-10", "input bore 14 mm")
    mean = ((30 * 40**3 + 120 * 10**3 + 30 * 30**3) / 180) ** (1 / 3)  # by speed times time
    assert_values(
        part,
        duty=40,
        rate=1800,
        mean_speed=225,
        rms_torque=math.sqrt((0.2 * 40**2 + 0.4 * 10**2 + 0.2 * 30**2) / 2),
        design_torque=40 * 1.4 * 1.25,
        thermal_torque=mean * 1.1 * 1.05 * 1.2,
        functions=4 + 2 + 3 - 1 + 8 + 1 + 1 - 1 + 0,
        rotor=1.2,
    )
    assert check(part, "peak").utilization == pytest.approx(70 / 90)
    assert check(part, "quiet").status == "fail"
    assert part.values["duty_class"].value == "S5"


def test_the_job_with_a_mechanism(engine):
    # 30 kg are lifted at 4 m/s² on a radius of 50 mm, and two discs of 2 kg turn along.
    torque = 30 * (9.80665 + 4) * 0.05 + 2 * (2 * 0.05**2 / 2) * 4 / 0.05
    part = best(engine, "mechanism")
    assert_values(part, period=4, rate=1800, top_speed=20 * 60 / math.tau, top_torque=torque)
    assert part.model == "PX40-10"


def test_the_job_with_a_recording(engine):
    part = best(engine, "recording")
    assert_values(part, period=2, duty=40, mean_speed=225, top_speed=300, design_torque=70)
    assert (part.model, part.option) == ("PX60-10", "input bore 14 mm")


def test_the_record():
    verification = gearwise.Engine([]).verify(HERE / "record.toml")
    assert (verification.holds, inner(verification).obstacles) == (True, ())
    assert inner(verification).candidate.model == "PX60-10"
    assert check(inner(verification).candidate, "peak").utilization == pytest.approx(70 / 90)
    assert [change for change in inner(verification).changes if change.kind != "engine"] == []
