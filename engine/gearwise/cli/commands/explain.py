from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import show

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
    selection = options.engine().explain(
        job, model, catalogs, rules, kind=kind, maker_only=maker_only
    )
    show(selection, as_json, system)
    sys.exit(0 if selection.best else 1)
