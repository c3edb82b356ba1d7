import json

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import gearwise
from gearwise.cli import cli, options

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def engine():
    return gearwise.Engine()


@pytest.fixture
def run(engine, monkeypatch, tmp_path):
    """Run a command in an empty folder. The result has `code`, `out`, `err` and `json()`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(options, "engine", lambda: engine)

    def run(*args):
        result = CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False)
        result.code, result.out, result.err = result.exit_code, result.stdout, result.stderr
        result.json = lambda: json.loads(result.stdout)
        return result

    return run
