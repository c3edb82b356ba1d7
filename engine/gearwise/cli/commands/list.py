from __future__ import annotations

import click

from gearwise.cli import options
from gearwise.cli.output import print_json


@click.command("list")
@options.as_json
def command(as_json: bool) -> None:
    """List the rule sets, catalogs and plugins."""
    from gearwise.cli.views.library import show_list
    from gearwise.machine.selection import FORMAT, describe_catalog, describe_rules

    engine = options.engine()
    if not as_json:
        show_list(engine)
        return
    print_json(
        {
            "format": FORMAT,
            "rule_sets": [describe_rules(rules) for rules in engine.rule_sets],
            "catalogs": [describe_catalog(catalog) for catalog in engine.catalogs],
            "plugins": [plugin.to_dict() for plugin in engine.plugins],
        }
    )
