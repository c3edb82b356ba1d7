from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import print_json

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("explain", short_help="Show the calculation for one model.")
@options.job
@click.argument("model")
@options.catalogs
@options.rules
@options.kind
@options.maker_only
@options.units
@options.as_json
def command(
    job: str,
    model: str,
    catalogs: tuple[str, ...] | None,
    rules: str | None,
    kind: str | None,
    maker_only: bool,
    system: System,
    as_json: bool,
) -> None:
    """Show the calculation for one model, and what would make it pass."""
    engine = options.engine()
    selection = engine.explain(job, model, catalogs, rules, kind=kind, maker_only=maker_only)
    if as_json:
        print_json(selection.to_dict())
    else:
        from gearwise.cli.views.working import show_working

        show_working(selection, system)
    sys.exit(0 if selection.best else 1)
