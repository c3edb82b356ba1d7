from __future__ import annotations

import sys

import click

from gearwise.cli import options
from gearwise.cli.output import show


@click.command("test", short_help="Run a rule set's examples, with coverage.")
@click.argument("name", metavar="RULES")
@options.as_json
def command(name: str, as_json: bool) -> None:
    """Run a rule set's examples, and list the bands, cases and outcomes that none reaches.

    Exits with 1 if an example fails, or if there is none.
    """
    examples = options.engine().run_examples(name)
    show(examples, as_json)
    sys.exit(0 if examples.passed else 1)
