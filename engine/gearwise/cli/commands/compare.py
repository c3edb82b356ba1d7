from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options, pages
from gearwise.cli.output import print_json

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
@pages.output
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
    """Judge one job by each maker's procedure, and show where they part."""
    from gearwise.analysis.compare.comparison import compare
    from gearwise.analysis.compare.sweep import sweep
    from gearwise.analysis.compare.swept_input import parse_sweep
    from gearwise.api.engine import planner_of
    from gearwise.cli.views.comparison import show_comparison, show_sweep

    pages.refuse_early(output, force)
    planner = planner_of(options.engine())
    comparison = compare(planner, job, catalogs, rules, kind=kind, maker_only=maker_only)
    swept = None if varied is None else sweep(comparison, *parse_sweep(varied))
    if output is not None:
        from gearwise.views.report.comparison import comparison_page

        page = comparison_page(swept or comparison, system)
        used = (comparison.rule_sets, comparison.catalogs)
        pages.write(output, page, force, [comparison.job], *used)
    if as_json:
        print_json((swept or comparison).to_dict())
    elif swept:
        show_sweep(swept, system)
    else:
        show_comparison(comparison, system)
    sys.exit(0 if (swept or comparison).passes else 1)
