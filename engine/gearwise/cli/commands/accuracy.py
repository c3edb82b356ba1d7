from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import show

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("accuracy", short_help="Work out stiffness, lost motion and accuracy.")
@options.job
@options.catalogs
@click.option("--rules", metavar="ID|FILE", help="The rule set for a table that names none.")
@options.units
@options.as_json
def command(
    job: str, catalogs: tuple[str, ...] | None, rules: str | None, system: System, as_json: bool
) -> None:
    """Work out the stiffness, lost motion and accuracy of the job's chain of components.

    Exits with 1 if a limit of the job is not met, or cannot be shown to be.
    """
    accuracy = options.engine().accuracy(job, catalogs, rules)
    show(accuracy, as_json, system)
    sys.exit(0 if accuracy.verdict in (None, "pass") else 1)
