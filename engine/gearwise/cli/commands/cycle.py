from __future__ import annotations

from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import show

if TYPE_CHECKING:
    from gearwise.core.units import System


@click.command("cycle")
@options.job
@options.catalogs
@options.units
@options.as_json
def command(job: str, catalogs: tuple[str, ...] | None, system: System, as_json: bool) -> None:
    """Work out the figures of the load alone."""
    show(options.engine().cycle(job, catalogs), as_json, system)
