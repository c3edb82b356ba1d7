from __future__ import annotations

from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import print_json

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("cycle")
@options.job
@options.units
@options.as_json
def command(job: str, system: System, as_json: bool) -> None:
    """Work out the figures of the load alone."""
    from gearwise.cli.views.page import Page

    figures = options.engine().cycle(job)
    if as_json:
        print_json(figures.to_dict())
        return
    page = Page()
    page.heading(figures.job.name)
    known = {name: value for name, value in figures.values.items() if value.value is not None}
    page.table(("", ""), ([name, value.text(system)] for name, value in known.items()))
    if unknown := [name for name in figures.values if name not in known]:
        page.line(f"Unknown for this job: {', '.join(unknown)}", "dim", hang=2)
    page.warnings(figures.warnings)
    page.items("Notes", figures.notes)
