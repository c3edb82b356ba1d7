from __future__ import annotations

import sys

import click

from gearwise.cli import options
from gearwise.cli.output import print_json


@click.command("verify", short_help="Say whether a saved choice still holds.")
@click.argument("record", metavar="RECORD")
@options.as_json
def command(record: str, as_json: bool) -> None:
    """Run a record of `select --save` again, and say what has changed since.

    Exit code 1: the choice does not hold, or can no longer be shown to.
    """
    from gearwise.analysis.records.verify import verify

    verification = verify(options.engine(), record)
    if as_json:
        print_json(verification.to_dict())
    else:
        from gearwise.cli.views.verification import show_verification

        show_verification(verification)
    sys.exit(0 if verification.holds else 1)
