from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import print_json, refuse_early
from gearwise.views.renderers.characters import harmless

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
    from gearwise.views.rendering import save_page

    refuse_early(output, force)
    report = options.engine().report(
        job, catalogs, rules, model=model, kind=kind, maker_only=maker_only
    )
    save_page(report, output, system, overwrite=force)
    if as_json:
        print_json(report.to_dict() | {"file": output})
    else:
        parts = (part.model if part else f"no {name}" for name, part in report.parts.items())
        verdict = report.verdict.replace("_", " ")
        click.echo(harmless(f"Wrote {output}: {', '.join(parts)}. Verdict: {verdict}."))
    sys.exit(0 if report.verdict == "pass" else 1)
