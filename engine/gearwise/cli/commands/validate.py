from __future__ import annotations

import sys

import click

from gearwise.cli import options
from gearwise.cli.output import harmless, print_error, print_json


@click.command("validate", short_help="Check jobs, rule sets and catalogs.")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@options.as_json
def command(files: tuple[str, ...], as_json: bool) -> None:
    """Check jobs, rule sets, manifests and tables, and report all their faults at once."""
    from gearwise.analysis.inspection import validate
    from gearwise.core.errors import GearwiseError
    from gearwise.machine.selection import FORMAT

    engine = options.engine()
    reports = [validate(engine, file) for file in files]
    errors = [fault for report in reports for fault in report.errors]
    warnings = [fault for report in reports for fault in report.warnings]
    if as_json:
        print_json(
            {
                "format": FORMAT,
                "files": [{"file": r.file, "kind": r.kind, "valid": not r.errors} for r in reports],
                "errors": [fault.to_dict() for fault in errors],
                "warnings": [fault.to_dict() for fault in warnings],
            }
        )
    else:
        for warning in warnings:
            click.echo(harmless(f"warning: {warning}"), err=True)
        for report in (report for report in reports if not report.errors):
            click.echo(harmless(f"{report.file}: a valid {report.kind}"))
    print_error(GearwiseError(*errors))
    sys.exit(2 if errors else 0)
