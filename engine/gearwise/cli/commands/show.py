from __future__ import annotations

import click

from gearwise.cli import options
from gearwise.cli.output import show


@click.command("show", short_help="Print a rule set or a catalog.")
@click.argument("name", metavar="ID|FILE")
@options.as_json
def command(name: str, as_json: bool) -> None:
    """Print a rule set, with its variants resolved, or a catalog."""
    show(options.engine().show(name), as_json)
