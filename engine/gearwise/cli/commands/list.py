from __future__ import annotations

import click

from gearwise.cli import options
from gearwise.cli.output import show


@click.command("list")
@options.as_json
def command(as_json: bool) -> None:
    """List the kinds of part, rule sets, catalogs and plugins."""
    show(options.engine().inventory(), as_json)
