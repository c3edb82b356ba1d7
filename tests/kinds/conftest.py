import shutil

import pytest

import gearwise
from kinds.clutch_plugin import FOLDER, ClutchPlugin


@pytest.fixture(scope="module")
def engine():
    """All that is installed, and the clutches."""
    engine = gearwise.Engine()
    engine.register(ClutchPlugin(), name="clutches")
    return engine


@pytest.fixture
def folder(tmp_path):
    """A copy of the plugin's files, to change."""
    return shutil.copytree(FOLDER, tmp_path / "clutch")
