"""A plugin for version 1 of the hooks."""

from pathlib import Path

import gearwise

gearwise_api = 1


@gearwise.hookimpl
def gearwise_catalogs() -> list[Path]:
    return [Path(__file__).parent / "catalogs" / "px.toml"]


@gearwise.hookimpl
def gearwise_rule_sets() -> list[Path]:
    return [Path(__file__).parent / "rules" / "cyclic.toml"]
