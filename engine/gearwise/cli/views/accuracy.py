"""A chain's accuracy, and which components it comes from."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from gearwise.cli.views.page import Cell, Page, bar, percent, status
from gearwise.core.selection.outcome import CheckResult, Quantity
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System, format_number
from gearwise.machine.accuracy.figures import ANGLES, Accuracy

_REMARKS = {"positioning_accuracy": "as printed"}
_COLUMNS = {
    "backlash": "Backlash",
    "wind_up": "Wind-up",
    "transmission_accuracy": "Transm.",
}
_LONGEST_NAME = 24


def show_accuracy(accuracy: Accuracy, system: System) -> None:
    page, values = Page(), accuracy.values
    page.heading(accuracy.job.name)

    def row(name: str) -> list[Cell]:
        travel = values.get(f"{name}_travel")
        length = travel.text(system) if travel and travel.value is not None else ""
        return [name, values[name].text(system), length, _REMARKS.get(name, "")]

    page.table(("", "", "", ""), map(row, ("torque", "stiffness", *ANGLES)))
    _components(page, accuracy, system)
    if accuracy.checks:
        page.heading("Limits")
        page.table(("", "", "", ""), (_check(check, system) for check in accuracy.checks))
    page.items("Unknown", _unknown(accuracy))
    page.warnings(accuracy.warnings)
    page.items("Notes", accuracy.notes)


def _components(page: Page, accuracy: Accuracy, system: System) -> None:
    page.heading("Each component at the load (angles in arcmin), and its share")
    rows = (
        [
            _shortened(share.component.name),
            share.values["stiffness"].text(system),
            percent(share.shares["stiffness"]),
            *(_figure(share.values[name]) for name in _COLUMNS),
            percent(share.shares["lost_motion"]),
        ]
        for share in accuracy.components
    )
    headers = ("", "Stiffness", "Twist", *_COLUMNS.values(), "Lost")
    page.table(headers, rows, right=range(2, len(headers)))


def _shortened(name: str) -> str:
    name = name.removeprefix("accuracy.")
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _figure(angle: Quantity) -> str:
    return format_number(angle.value) if isinstance(angle.value, float) else "?"


def _check(check: CheckResult, system: System) -> list[Cell]:
    sides = (side.text(system) for side in (check.demand, check.limit) if side)
    share = None if check.status == "missing" else check.utilization
    return [check.id, status(check.status), bar(share, check.status), " against ".join(sides)]


def _unknown(accuracy: Accuracy) -> Iterator[str]:
    figures = defaultdict(list)
    for name, lacks in accuracy.unknown.items():
        for lack in lacks:
            figures[lack].append(name)
    return (f"{lack}, for {listing(names)}" for lack, names in figures.items())
