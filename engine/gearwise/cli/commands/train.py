from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import print_json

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
    """Find the sets of motor, gearbox and coupling that no other beats on size, inertia ratio
    and lost motion together.

    The job pins a part by its model, and a motor also by its figures. --catalog and --rules
    apply only to the kinds of part that they are for.
    """
    from gearwise.api.engine import planner_of
    from gearwise.machine.train.plan import find_train

    train = find_train(planner_of(options.engine()), job, catalogs, rules, maker_only=maker_only)
    if as_json:
        print_json(train.to_dict())
    else:
        from gearwise.cli.views.train import show_train

        show_train(train, system, everything)
    sys.exit(0 if train.best else 1)
