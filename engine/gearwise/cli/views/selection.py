"""The ranked table, and what an engineer must know beside it."""

from __future__ import annotations

import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from gearwise.cli.views.page import Cell, Page, bar, status, styled
from gearwise.core.plugins.library import PluginReport
from gearwise.core.selection.outcome import CheckResult, Quantity
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System
from gearwise.machine.selection import Selection, first_look
from gearwise.views.wording import in_cell, order_heading, tally, title_of, unchecked_by_reason

if TYPE_CHECKING:
    from gearwise.machine.train.result import Train

#: The values beside each candidate, with their headers.
_COLUMNS = {
    "gearbox": {"motor_speed": "Motor", "inertia_ratio": "J ratio"},
    "coupling": {
        "required_nominal_torque": "Needs",
        "torque_rating": "Rated",
        "resonant_frequency": "Resonance",
    },
}
#: The columns that give way on a narrow page, in that order.
_DISPENSABLE = {"gearbox": ("Rules",), "coupling": ("Rules", "Needs", "Mass", "Resonance")}
_LOAD = {
    "duty": "duty",
    "cycles_per_hour": "rate",
    "mean_torque": "mean",
    "top_torque": "peak",
    "top_speed": "top speed",
}


def show_selection(selection: Selection, system: System, everything: bool) -> None:
    page, candidates, best = Page(), selection.candidates, selection.best
    page.heading(selection.job.name)
    if candidates:
        values = candidates[0].values
        known = (name for name in _LOAD if name in values and values[name].value is not None)
        if load := ", ".join(f"{_LOAD[name]} {values[name].text(system)}" for name in known):
            page.line(f"Load: {load}")
    if selection.kind == "coupling":
        gearbox = selection.job.inputs.get("gearbox.model")
        page.line(f"The coupling sits {f'behind {gearbox}' if gearbox else 'on the motor'}.")
    page.line(_summary_line(selection), "green" if best else "red")
    hopeful, misses = first_look(selection)
    if everything:
        misses = []
    shown = candidates if everything else hopeful
    _table(
        page, "All candidates" if everything else "Best of each series", shown, selection, system
    )
    _table(page, "Nearest misses", misses, selection, system)
    page.items(
        "Smaller" if best and len(candidates) > 1 else "What would pass",
        (
            f"{remedy.candidate.model} passes {remedy.text(system)}."
            for remedy in selection.remedies
        ),
    )
    if first := best or next(iter([*hopeful, *misses, *candidates]), None):
        show_remarks(page, first, system)
    show_footer(page, selection)
    if first:
        page.gap()
        if not best and "motor.peak_torque" in first.missing:
            page.line("To have a motor chosen too: gearwise train JOB", "dim")
        page.line(f"For the calculation: gearwise explain JOB {shlex.quote(first.model)}", "dim")


def _summary_line(selection: Selection) -> str:
    counts = tally(selection.candidates) or "no candidates"
    if best := selection.best:
        return f"Best: {title_of(best)}. ({counts})"
    return f"Nothing passes. ({counts})"


def _table(
    page: Page, heading: str, candidates: Sequence[Candidate], selection: Selection, system: System
) -> None:
    if not candidates:
        return
    figures = _COLUMNS[selection.kind]
    width = 10 if page.width >= 100 else 5

    def row(candidate: Candidate) -> list[Cell]:
        values = candidate.run.procedure.values
        return [
            styled(candidate.model, "bold" if candidate is selection.best else ""),
            status(candidate.verdict),
            short(candidate.ratings.get("mass"), system),
            *(short(candidate.value(name), system) if name in values else "-" for name in figures),
            bar(candidate.utilization, candidate.verdict, width),
            candidate.governing or "-",
            candidate.rules,
        ]

    headers = ["Model", "Verdict", "Mass", *figures.values(), "Utilization", "Governing", "Rules"]
    rows = [row(candidate) for candidate in candidates]
    page.heading(heading)
    fitted_table(page, headers, rows, ["Mass", *figures.values()], _DISPENSABLE[selection.kind])
    for text in _footnotes(candidates):
        page.line(text, indent=2, hang=2)


def fitted_table(
    page: Page,
    headers: Sequence[str],
    rows: Sequence[Sequence[Cell]],
    figures: Sequence[str],
    dispensable: Sequence[str],
) -> None:
    """A table that leaves out `dispensable` columns, one by one, until it fits the page."""
    columns = {header: [row[i] for row in rows] for i, header in enumerate(headers)}
    for header in dispensable:
        if sum(max(map(len, (name, *cells))) + 1 for name, cells in columns.items()) > page.width:
            del columns[header]
    right = [index for index, header in enumerate(columns) if header in figures]
    page.table(list(columns), zip(*columns.values(), strict=True), right)


def short(quantity: Quantity | None, system: System) -> str:
    return in_cell(quantity, system, unknown="-")


def _footnotes(candidates: Sequence[Candidate]) -> Iterator[str]:
    """What the table has no room for, said once for all the models that it goes for."""
    models = defaultdict(list)
    for candidate in candidates:
        if candidate.option:
            models[f"order with {candidate.option}"].append(candidate.model)
        if candidate.verdict == "incomplete":
            models[f"unknown: {listing(candidate.missing)}"].append(candidate.model)
    for text, names in models.items():
        more = f" and {len(names) - 6} more" if len(names) > 6 else ""
        yield f"{', '.join(names[:6])}{more}: {text}"


def show_remarks(
    page: Page, candidate: Candidate, system: System, unchecked: bool = True, order: bool = True
) -> None:
    """How to order it, and what a pass does not say."""
    if order and candidate.order and (heading := order_heading(candidate)):
        page.items(heading, [candidate.order])
    text = ("pass", "skipped", "missing") if unchecked else ("pass", "skipped")
    advice = (check for check in candidate.checks if check.advice)
    page.items(
        f"Advice for {candidate.model}",
        (_advice(check, system) for check in advice if check.status not in text),
    )
    if unchecked:
        page.items(f"Not checked for {candidate.model}", _unchecked(candidate))
    assumed = (f"{name} is assumed to be {value}." for name, value in candidate.assumed.items())
    page.items(f"Taken for {candidate.model}", (*assumed, *candidate.notes))


def _advice(check: CheckResult, system: System) -> str:
    if check.status == "missing" or not (check.demand and check.limit):
        return f"{check.title} ({check.id}): {check.reason or 'not met'}"
    figures = f"{check.demand.text(system)} is more than {check.limit.text(system)}"
    return f"{check.title} ({check.id}): {figures}"


def _unchecked(candidate: Candidate) -> Iterator[str]:
    for reason, checks in unchecked_by_reason(candidate).items():
        yield f"{', '.join(check.id for check in checks)}: {reason}"


def show_left_out(page: Page, plugins: Iterable[PluginReport]) -> None:
    page.items("Plugins left out", (f"{p.name}: {p.faults[0]}" for p in plugins), "yellow")


def show_footer(page: Page, selection: Selection | Train) -> None:
    page.warnings(selection.warnings)
    show_left_out(page, selection.left_out)
    verified = ", ".join(catalog.id for catalog in selection.catalogs if catalog.verified)
    page.items(
        "Notes", (*selection.notes, *([f"Verified figures: {verified}."] if verified else []))
    )
