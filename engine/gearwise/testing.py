"""For the test suite of a plugin. Both functions work on its folder, installed or not."""

from __future__ import annotations

import os

from gearwise.analysis.scaffold.check import check_folder
from gearwise.analysis.scaffold.project import read_project
from gearwise.api.engine import Engine
from gearwise.core.errors import GearwiseError

__all__ = ["check_plugin", "plugin_engine"]


def check_plugin(folder: str | os.PathLike[str], *, strict: bool = False) -> None:
    """Raise an AssertionError with all that `gearwise plugin check` fails the folder for."""
    __tracebackhide__ = True
    try:
        failures = check_folder(folder).failures(strict)
    except GearwiseError as error:
        failures = list(error.faults)
    if failures:
        raise AssertionError("\n".join(map(str, failures)))


def plugin_engine(folder: str | os.PathLike[str]) -> Engine:
    """An engine with the folder's plugin and the installed ones. Raises if that is left out."""
    project = read_project(folder)
    engine = Engine(project.with_installed())
    if faults := [f for p in engine.plugins if p.distribution == project.name for f in p.faults]:
        raise GearwiseError(*faults)
    return engine
