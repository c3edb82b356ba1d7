"""The option with which a command also writes its result as an HTML page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from gearwise.cli.output import harmless

if TYPE_CHECKING:
    from gearwise.analysis.records.sources import Used

HELP = "Also write the result as an HTML page, with plots."
output = click.option("-o", "--output", metavar="FILE", help=HELP)


def refuse_early(path: str | None, force: bool) -> None:
    """Before the work, so that nobody waits for a refusal."""
    from gearwise.core.files.output import refuse_existing

    if path is not None and not force:
        refuse_existing(path)


def write(path: str, page: str, force: bool, *used: Iterable[Used]) -> None:
    """`used` are the jobs, rule sets, catalogs and files that the page rests on."""
    from gearwise.views.report.saving import save_page

    save_page(path, page, (item for items in used for item in items), overwrite=force)
    click.echo(harmless(f"The page is saved as {path}"), err=True)
