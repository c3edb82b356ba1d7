from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import refuse_early, save_as_page, show

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("compare", short_help="Hold the makers' procedures side by side on one job.")
@options.job
@options.catalogs
@click.option(
    "--rules",
    multiple=True,
    metavar="ID|FILE",
    help="A rule set to compare; may repeat. Default: every maker's that is installed.",
)
@options.kind
@options.maker_only
@click.option(
    "--sweep",
    "varied",
    metavar="NAME[=LOW:HIGH]",
    help="Vary cycles_per_hour, duty or a key of the job, and show where each answer changes.",
)
@options.page
@options.force
@options.units
@options.as_json
def command(
    job: str,
    catalogs: tuple[str, ...] | None,
    rules: tuple[str, ...],
    kind: str | None,
    maker_only: bool,
    varied: str | None,
    output: str | None,
    force: bool,
    system: System,
    as_json: bool,
) -> None:
    """Judge one job by each maker's procedure, and show where they differ."""
    refuse_early(output, force)
    comparison = options.engine().compare(job, catalogs, rules, kind=kind, maker_only=maker_only)
    result = comparison if varied is None else comparison.sweep(varied)
    save_as_page(result, output, system, force)
    show(result, as_json, system)
    sys.exit(0 if result.passes else 1)
