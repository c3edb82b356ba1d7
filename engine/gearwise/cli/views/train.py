"""The sets of motor, gearbox and coupling, and how to order the first."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gearwise.cli.views.page import Cell, Page
from gearwise.cli.views.selection import fitted_table, short, show_footer, show_remarks
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System
from gearwise.machine.remedies.model import exactly
from gearwise.machine.train.highlights import INCOMPLETE_SHOWN, highlights
from gearwise.machine.train.result import Part, Train, TrainSet

_FIGURES = ("Mass", "J ratio", "Lost", "Limit")


def show_train(train: Train, system: System, everything: bool) -> None:
    page, passing = Page(), list(train.passing)
    incomplete = train.sets[len(passing) :]
    page.heading(train.job.name)
    if passing:
        tally = f"Passing sets that no other beats: {len(passing):,}"
        page.line(f"{tally}, of {train.combinations:,} combinations.", "green")
    else:
        page.line(
            f"Nothing passes, of {train.combinations:,} combinations. {train.obstacle}", "red"
        )
    page.items("Demand against limit", (failure.text(system) for failure in train.failures))
    numbers = {found: number for number, found in enumerate(train.sets, 1)}
    picked = dict.fromkeys(passing, "") if everything else highlights(passing)
    _table(page, "Trade-offs, smallest first", list(picked), numbers, system)
    _footnotes(page, picked, numbers)
    shown = incomplete if everything else incomplete[:INCOMPLETE_SHOWN]
    _table(page, "Incomplete, least to confirm first", shown, numbers, system)
    _footnotes(page, {s: f"confirm {listing(s.missing)}" for s in shown}, numbers)
    if train.sets:
        _details(page, train.sets[0], system)
    show_footer(page, train)
    if len(picked) + len(shown) < len(train.sets):
        page.gap()
        page.line("For every set: gearwise train JOB --all", "dim")


def _table(
    page: Page, heading: str, sets: Sequence[TrainSet], numbers: dict[TrainSet, int], system: System
) -> None:
    def row(found: TrainSet) -> list[Cell]:
        parts = (found.motor, found.gearbox, found.coupling)
        figures = (found.mass, found.inertia_ratio, found.lost_motion)
        return [
            str(numbers[found]),
            *(part.model or "as typed" for part in parts),
            *(short(figure, system).replace(" arcmin", "'") for figure in figures),
            exactly(found.torque_limit) if found.torque_limit else "-",
        ]

    if sets:
        page.heading(heading)
        headers = ["#", "Motor", "Gearbox", "Coupling", *_FIGURES]
        fitted_table(page, headers, [row(found) for found in sets], _FIGURES, ())


def _footnotes(page: Page, remarks: dict[TrainSet, str], numbers: dict[TrainSet, int]) -> None:
    sets = defaultdict(list)
    for found, remark in remarks.items():
        options = (f"order with {p.option}" for p in (found.gearbox, found.coupling) if p.option)
        for text in filter(None, (remark, *options)):
            sets[text].append(str(numbers[found]))
    for text, listed in sets.items():
        page.line(f"{', '.join(listed)}: {text}", indent=2, hang=2)


def _details(page: Page, found: TrainSet, system: System) -> None:
    page.items(
        "Set 1" if found.verdict == "pass" else "Set 1, once confirmed", _parts(found, system)
    )
    for candidate in found.candidates:
        show_remarks(page, candidate, system, order=False)


def _parts(found: TrainSet, system: System) -> Iterator[str]:
    values = found.values
    yield f"Motor: {_named(found.motor)}, at up to {values['motor_speed'].text(system)}"
    yield f"Gearbox: {_named(found.gearbox)}"
    yield f"Coupling: {found.order}"
    if limit := found.torque_limit:
        peak = values["peak_share"]
        of_peak = f" ({peak.text()} of its peak)" if peak.value else ""
        yield f"Limit the motor's torque to {exactly(limit)} in the drive{of_peak}."
    if isinstance(share := values["continuous_share"].value, float) and share < 100:
        yield (
            f"The gearbox's nominal torque takes {int(share)} % of the motor's continuous torque. "
            "Limit the continuous current to that, and a lasting overload cannot harm it."
        )


def _named(part: Part) -> str:
    if part.listed is None:
        return "as the job types it"
    option = f" with {part.option}" if part.option else ""
    return f"{part.model}{option}, from {part.catalog}"
