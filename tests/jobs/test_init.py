import json
from importlib import resources
from pathlib import Path

import pytest
from click.testing import CliRunner

from gearwise.cli import cli

STARTERS = sorted(
    file.name.removesuffix(".toml")
    for file in (resources.files("gearwise.machine") / "starters").iterdir()
)
LOG = "Zeit [ms];Drehzahl [rpm];Stützmoment [Nm]\n0;0;4\n100;60;4\n200;0;4\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


@pytest.mark.parametrize("name", STARTERS)
def test_each_starter_selects_a_passing_gearbox_without_a_warning(name):
    Path("job.toml").write_bytes(run("init", name).stdout_bytes)
    result = json.loads(run("select", "job.toml", "--json").stdout)
    assert result["candidates"][0]["verdict"] == "pass"
    assert result["warnings"] == []
    assert name in run("init", "--help").stdout


def test_nothing_is_replaced_without_force():
    Path("job.toml").write_text("mine")
    assert run("init", "recording", "-o", "job.toml").exit_code == 2
    assert not Path("recording.csv").exists()
    Path("recording.csv").write_text("my log")
    assert run("init", "recording").exit_code == 2
    assert (Path("job.toml").read_text(), Path("recording.csv").read_text()) == ("mine", "my log")
    assert run("init", "recording", "-o", "job.toml", "--force").exit_code == 0
    assert run("cycle", "job.toml").exit_code == 0
    assert run("init", "recording").exit_code == 0  # the same log may be there already


def test_a_job_for_a_recording_finds_it_from_another_folder():
    Path("log.csv").write_text(LOG, encoding="cp1252")
    Path("jobs").mkdir()
    assert run("init", "--trace", "log.csv", "-o", "jobs/axis.toml").exit_code == 0
    values = json.loads(run("cycle", "jobs/axis.toml", "--json").stdout)["values"]
    assert values["top_speed"]["value"] == pytest.approx(60)
    assert values["mean_torque"]["value"] == pytest.approx(4)


def test_what_is_left_open_is_said():
    Path("log.csv").write_text(LOG.replace(" [rpm]", ""), encoding="utf-8")
    assert "complete the entries for: speed." in run("init", "--trace", "log.csv").stderr


@pytest.mark.parametrize(
    "arguments",
    ["bolt", "belt --trace log.csv", "--trace absent.csv", "--trace log.csv -o log.csv --force"],
)
def test_refusals(arguments):
    Path("log.csv").write_text(LOG, encoding="utf-8")
    result = run("init", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert Path("log.csv").read_text(encoding="utf-8") == LOG
