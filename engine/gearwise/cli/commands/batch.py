from __future__ import annotations

import sys

import click

from gearwise.cli import options
from gearwise.cli.output import print_json


@click.command("batch", short_help="Select for many jobs: a folder of them, or a table.")
@click.argument("source", metavar="SOURCE")
@click.option("-o", "--output", metavar="FILE", help="Write a .csv, .xlsx or .jsonl file.")
@options.catalogs
@options.rules
@options.kind
@options.maker_only
@options.force
@options.as_json
def command(
    source: str,
    output: str | None,
    catalogs: tuple[str, ...] | None,
    rules: str | None,
    kind: str | None,
    maker_only: bool,
    force: bool,
    as_json: bool,
) -> None:
    """Select for each job in a folder, or in each row of a CSV file or workbook.

    Exit code 1: some job has no part that passes. 2: some job is faulty; the others have run.
    """
    from gearwise.analysis.batch.run import run_batch
    from gearwise.analysis.batch.writers import check_output, write_batch
    from gearwise.cli.views.batch import show_batch, show_errors, with_progress

    if output is not None:
        check_output(output, [source], overwrite=force)
    batch = run_batch(
        options.engine(),
        source,
        catalogs,
        rules,
        kind=kind,
        maker_only=maker_only,
        progress=with_progress,
    )
    if output is not None:
        write_batch(batch, output, overwrite=force)
    if as_json:
        print_json(batch.to_dict())
    else:
        show_batch(batch, output)
    show_errors(batch)
    sys.exit(2 if "error" in batch.tally else 0 if batch.tally.keys() == {"pass"} else 1)
