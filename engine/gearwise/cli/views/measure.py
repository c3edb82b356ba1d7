"""The figures from a test bench, and what they were read from."""

from __future__ import annotations

from gearwise.cli.views.page import Page
from gearwise.core.units import System
from gearwise.machine.measure.result import Measurement


def show_measurement(measurement: Measurement, system: System) -> None:
    page, bench = Page(), measurement.bench
    page.heading(f"{bench.table.file}: {measurement.kind}")
    page.table(("", ""), ([name, x.text(system)] for name, x in measurement.values.items()))
    page.heading(f"Read from {len(bench.lines)} rows")
    columns = ([role, channel.header.label] for role, channel in bench.channels.items())
    conditions = ([name, x.text(system)] for name, x in measurement.conditions.items())
    page.table(("", ""), (*columns, *conditions))
    page.warnings(measurement.warnings)
    page.items("Notes", measurement.notes)
