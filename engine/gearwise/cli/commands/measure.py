from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from gearwise.cli import options
from gearwise.cli.output import refuse_early, save_as_page, show

if TYPE_CHECKING:
    from gearwise import Measurement
    from gearwise.core.units import System

_ANGLE_UNITS = 'deg, rad, arcmin or "4096 counts/rev"'
_file = click.argument("file", metavar="FILE")
_sheet = click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")


def _column(role: str, what: str, units: str) -> Callable[[Any], Any]:
    column = click.option(
        f"--{role}-column", metavar="COLUMN", help=f"The column of {what}, by its name or number."
    )
    unit = click.option(
        f"--{role}-unit", metavar="UNIT", help=f"Its unit, if the header has none: {units}."
    )
    return lambda function: column(unit(function))


def _finish(
    measurement: Measurement, system: System, as_json: bool, output: str | None, force: bool
) -> None:
    save_as_page(measurement, output, system, force)
    show(measurement, as_json, system)
    sys.exit(0 if measurement.is_complete else 1)


@click.group("measure", short_help="Read a gearbox's figures from test-bench data.")
def command() -> None:
    """Read a gearbox's figures from a test bench's table: CSV, TSV or a workbook."""


@command.command("hysteresis", short_help="Stiffness, backlash and lost motion.")
@_file
@click.option("--nominal-torque", required=True, metavar="T", help='Such as "50 Nm".')
@_column("torque", "the torque", "Nm or lbf*in")
@_column("angle", "the deflection", _ANGLE_UNITS)
@click.option(
    "--torque-offset",
    metavar="T",
    help="What the torque sensor reads at no torque. Default: the loop's centre.",
)
@_sheet
@options.page
@options.force
@options.units
@options.as_json
def hysteresis(
    file: str,
    nominal_torque: str,
    torque_offset: str | None,
    sheet: str | None,
    output: str | None,
    force: bool,
    system: System,
    as_json: bool,
    **columns: str | None,
) -> None:
    """Read stiffness, backlash and lost motion from a sweep of torque with the input locked.

    Exits with 1 if the sweep leaves a figure unknown.
    """
    refuse_early(output, force)
    measurement = options.engine().measure_hysteresis(
        file, nominal_torque, torque_offset=torque_offset, sheet=sheet, **columns
    )
    _finish(measurement, system, as_json, output, force)


@command.command("transmission", short_help="Transmission accuracy.")
@_file
@click.option("--ratio", required=True, metavar="I", help="The exact ratio, such as 10 or 2133/13.")
@_column("input", "the input's angle", _ANGLE_UNITS)
@_column("output", "the output's angle", _ANGLE_UNITS)
@_sheet
@options.page
@options.force
@options.as_json
def transmission(
    file: str,
    ratio: str,
    sheet: str | None,
    output: str | None,
    force: bool,
    as_json: bool,
    **columns: str | None,
) -> None:
    """Read the transmission accuracy from the angles of both shafts in an unloaded run."""
    refuse_early(output, force)
    measurement = options.engine().measure_transmission(file, ratio, sheet=sheet, **columns)
    _finish(measurement, "metric", as_json, output, force)
