from __future__ import annotations

import click

from gearwise.cli import options
from gearwise.cli.output import show


@click.command("diff", short_help="Say how two rule sets or two catalogs differ.")
@click.argument("old", metavar="A")
@click.argument("new", metavar="B")
@options.as_json
def command(old: str, new: str, as_json: bool) -> None:
    """Say what changes from A to B in meaning, and give jobs whose verdict moves.

    A and B are two rule sets or two catalogs, each an installed id or a file.
    """
    show(options.engine().diff(old, new), as_json)
