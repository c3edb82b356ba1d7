from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import print_json

if TYPE_CHECKING:
    from gearwise.units import System


@click.command("select", short_help="Rank the parts that suit a job.")
@options.job
@options.catalogs
@options.rules
@options.kind
@options.maker_only
@click.option("--all", "everything", is_flag=True, help="Show every candidate, as JSON does.")
@click.option(
    "--sort",
    metavar="NAME",
    help="Within a verdict, rank by a column, a value or 'utilization'. Default: size.",
)
@options.units
@options.as_json
def command(
    job: str,
    catalogs: tuple[str, ...] | None,
    rules: str | None,
    kind: str | None,
    maker_only: bool,
    everything: bool,
    sort: str | None,
    system: System,
    as_json: bool,
) -> None:
    """Rank the parts that suit a job, smallest first."""
    engine = options.engine()
    selection = engine.select(job, catalogs, rules, kind=kind, maker_only=maker_only, sort=sort)
    if as_json:
        print_json(selection.to_dict())
    else:
        from gearwise.cli.views.selection import show_selection

        show_selection(selection, system, everything)
    sys.exit(0 if selection.best else 1)
