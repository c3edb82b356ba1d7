from __future__ import annotations

import click

from gearwise.cli import options
from gearwise.cli.output import print_json


@click.command("show", short_help="Print a rule set or a catalog.")
@click.argument("name", metavar="ID|FILE")
@options.as_json
def command(name: str, as_json: bool) -> None:
    """Print a rule set, with its variants resolved, or a catalog."""
    from gearwise.analysis.inspection import in_full, look_up
    from gearwise.cli.views.library import show_catalog, show_rule_set
    from gearwise.cli.views.page import Page
    from gearwise.core.catalogs.model import Catalog
    from gearwise.machine.selection import FORMAT

    found = look_up(options.engine(), name)
    if as_json:
        keys = ["catalog" if isinstance(item, Catalog) else "rule_set" for item in found]
        print_json({"format": FORMAT} | dict(zip(keys, map(in_full, found), strict=True)))
        return
    page = Page()
    for item in found:
        if isinstance(item, Catalog):
            show_catalog(page, item)
        else:
            show_rule_set(page, item)
