from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options, pages
from gearwise.cli.output import harmless, print_json

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("report", short_help="Write a sizing report, as one HTML file.")
@options.job
@click.option("-o", "--output", metavar="FILE", required=True, help="The HTML file to write.")
@click.option("--model", metavar="MODEL", help="The part to report on. Default: the best.")
@options.catalogs
@options.rules
@options.kind
@options.maker_only
@options.force
@options.units
@options.as_json
def command(
    job: str,
    output: str,
    model: str | None,
    catalogs: tuple[str, ...] | None,
    rules: str | None,
    kind: str | None,
    maker_only: bool,
    force: bool,
    system: System,
    as_json: bool,
) -> None:
    """Write a sizing report: one HTML file to print, and to put in the machine's file.

    A job without a cycle gives a report on a coupling. Exits with 1 if the verdict is not a
    pass; the report is written all the same.
    """
    from gearwise.analysis.records.sources import Used
    from gearwise.analysis.report import sizing_report
    from gearwise.views.report.saving import save_page
    from gearwise.views.report.sizing import sizing_page

    pages.refuse_early(output, force)
    report = sizing_report(options.engine(), job, model, catalogs, rules, maker_only, kind)
    used: list[Used] = [report.job, *report.rule_sets, *report.catalogs]
    save_page(output, sizing_page(report, system), used, overwrite=force)
    if as_json:
        print_json(report.to_dict() | {"file": output})
    else:
        parts = (f"{c.part.model if c.part else f'no {c.kind}'}" for c in report.choices)
        verdict = report.verdict.replace("_", " ")
        click.echo(harmless(f"Wrote {output}: {', '.join(parts)}. Verdict: {verdict}."))
    sys.exit(0 if report.verdict == "pass" else 1)
