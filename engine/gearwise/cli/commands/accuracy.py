from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import print_json

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("accuracy", short_help="Work out stiffness, lost motion and accuracy.")
@options.job
@options.catalogs
@options.units
@options.as_json
def command(job: str, catalogs: tuple[str, ...] | None, system: System, as_json: bool) -> None:
    """Work out the stiffness, lost motion and accuracy of the job's chain of components.

    Exits with 1 if a limit of the job is not met, or cannot be shown to be.
    """
    from gearwise.api.engine import planner_of
    from gearwise.machine.accuracy.figures import chain_accuracy
    from gearwise.machine.jobs import load_job

    planner = planner_of(options.engine())
    accuracy = chain_accuracy(planner, load_job(job), planner.catalogs(catalogs))
    if as_json:
        print_json(accuracy.to_dict())
    else:
        from gearwise.cli.views.accuracy import show_accuracy

        show_accuracy(accuracy, system)
    sys.exit(0 if accuracy.verdict in (None, "pass") else 1)
