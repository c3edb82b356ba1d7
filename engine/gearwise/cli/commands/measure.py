from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from gearwise.cli import options, pages
from gearwise.cli.output import print_json

if TYPE_CHECKING:
    from gearwise.core.units import System
    from gearwise.machine.measure.result import Measurement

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


def _torque(text: str, option: str, positive: bool = False) -> float:
    from gearwise.core.errors import Faults, input_error, quoted
    from gearwise.core.units import parse_quantity, parse_unit

    faults, figure = Faults(), 0.0
    with faults.caught(key=option):
        figure = parse_quantity(text, parse_unit("N*m"))
        if positive and figure <= 0:
            raise input_error(f"{quoted(text)} is not possible here.", "It must be above zero.")
    faults.raise_any()
    return figure


def _ratio(text: str) -> float:
    from gearwise.core.errors import Faults, input_error, quoted
    from gearwise.core.units import parse_ratio

    faults, figure = Faults(), 0.0
    with faults.caught(key="--ratio"):
        figure = abs(parse_ratio(text))
        if figure == 0:
            raise input_error(f"{quoted(text)} is not possible here.", "It must not be zero.")
    faults.raise_any()
    return figure


def _finish(
    measurement: Measurement, system: System, as_json: bool, output: str | None, force: bool
) -> None:
    if output is not None:
        from gearwise.views.report.measurement import measurement_page

        html = measurement_page(measurement, system)
        pages.write(output, html, force, [measurement.bench.table.file])
    if as_json:
        print_json(measurement.to_dict())
    else:
        from gearwise.cli.views.measure import show_measurement

        show_measurement(measurement, system)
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
@pages.output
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
    from gearwise.api.engine import planner_of
    from gearwise.machine.accuracy.definition import loop_definition
    from gearwise.machine.measure.bench import ColumnChoice
    from gearwise.machine.measure.hysteresis import measure_hysteresis

    measurement = measure_hysteresis(
        file,
        _torque(nominal_torque, "--nominal-torque", positive=True),
        loop_definition(planner_of(options.engine())),
        torque=ColumnChoice("torque", columns["torque_column"], columns["torque_unit"]),
        angle=ColumnChoice("angle", columns["angle_column"], columns["angle_unit"]),
        offset=None if torque_offset is None else _torque(torque_offset, "--torque-offset"),
        sheet=sheet,
    )
    _finish(measurement, system, as_json, output, force)


@command.command("transmission", short_help="Transmission accuracy.")
@_file
@click.option("--ratio", required=True, metavar="I", help="The exact ratio, such as 10 or 2133/13.")
@_column("input", "the input's angle", _ANGLE_UNITS)
@_column("output", "the output's angle", _ANGLE_UNITS)
@_sheet
@pages.output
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
    from gearwise.machine.measure.bench import ColumnChoice
    from gearwise.machine.measure.transmission import measure_transmission

    measurement = measure_transmission(
        file,
        _ratio(ratio),
        input=ColumnChoice("input", columns["input_column"], columns["input_unit"]),
        output=ColumnChoice("output", columns["output_column"], columns["output_unit"]),
        sheet=sheet,
    )
    _finish(measurement, "metric", as_json, output, force)
