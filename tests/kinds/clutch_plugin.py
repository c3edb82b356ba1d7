"""A plugin with a kind of part that the engine does not know. Its figures are made up."""

from pathlib import Path

import gearwise
from support import job

FOLDER = Path(__file__).with_name("clutch")


class ClutchPlugin:
    def __init__(self, folder=FOLDER):
        self.folder = folder

    @gearwise.hookimpl
    def gearwise_kinds(self):
        return [self.folder / "clutch.toml"]

    @gearwise.hookimpl
    def gearwise_rule_sets(self):
        return [self.folder / "rules.toml"]

    @gearwise.hookimpl
    def gearwise_catalogs(self):
        return [self.folder / "catalog.toml"]


def clutch_job(peak=5, **keys):
    """The clutch must hold 3 × 5 N·m, and turns at 10 × 300 rpm."""
    return job(peak=peak, parts={"clutch": {"service_factor": 3} | keys})
