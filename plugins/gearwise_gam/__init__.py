"""GAM: its variant of the gearbox procedure."""

from pathlib import Path

import gearwise


@gearwise.hookimpl
def gearwise_rule_sets() -> list[Path]:
    return sorted(Path(__file__).parent.glob("rules/*.toml"))
