from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import show

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("train", short_help="Find a motor, a gearbox and a coupling together.")
@options.job
@options.catalogs
@options.rules
@options.maker_only
@click.option("--all", "everything", is_flag=True, help="Show every set, as JSON does.")
@options.units
@options.as_json
def command(
    job: str,
    catalogs: tuple[str, ...] | None,
    rules: str | None,
    maker_only: bool,
    everything: bool,
    system: System,
    as_json: bool,
) -> None:
    """Find the sets of motor, gearbox and coupling that are Pareto-optimal in size, inertia
    ratio and lost motion.

    The job pins a part by its model, and a motor also by its figures. --catalog and --rules
    apply only to the kinds of part that they are for.
    """
    train = options.engine().train(job, catalogs, rules, maker_only=maker_only)
    show(train, as_json, system, everything)
    sys.exit(0 if train.best else 1)
