"""For the test suite of a plugin. Both functions work on its folder, installed or not."""

from __future__ import annotations

import os

from gearwise.analysis.scaffold.project import read_project
from gearwise.api.engine import Engine
from gearwise.api.facade import inner
from gearwise.core.errors import GearwiseError
from gearwise.core.plugins.discovery import installed

__all__ = ["check_plugin", "plugin_engine"]


def check_plugin(folder: str | os.PathLike[str], *, strict: bool = False) -> None:
    """Raise an AssertionError with all that `gearwise plugin check` fails the folder for."""
    __tracebackhide__ = True
    try:
        failures = Engine().check_plugin(folder, strict=strict).failures
    except GearwiseError as error:
        failures = error.faults
    if failures:
        raise AssertionError("\n".join(map(str, failures)))


def plugin_engine(folder: str | os.PathLike[str]) -> Engine:
    """An engine with the folder's plugin and the installed ones. Raises if that is left out."""
    project = read_project(folder)
    engine = Engine(project.beside(installed()))
    own = (plugin for plugin in engine.plugins if inner(plugin).distribution == project.name)
    if faults := [fault for plugin in own for fault in plugin.faults]:
        raise GearwiseError(*faults)
    return engine
