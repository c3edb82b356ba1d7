import pytest

from gearwise.audit.witness import witness_files
from support import write


@pytest.fixture
def replay(engine, tmp_path):
    """Write a witness's files, and judge its part through the public API."""

    def replay(witness, rules, job="job", maker_only=True):
        paths = [write(tmp_path / name, text) for name, text in witness_files(witness, "w").items()]
        selection = engine.select(
            tmp_path / f"w-{job}.toml", paths[-1:], rules, maker_only=maker_only
        )
        (candidate,) = selection.candidates
        return candidate

    return replay
