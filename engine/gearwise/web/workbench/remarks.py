"""What stands beside a candidate: its remedies, and what its verdict does not say."""

from __future__ import annotations

from collections.abc import Iterator

from gearwise.analysis.report import Choice, SizingReport
from gearwise.core.files.schema import resolved_schema
from gearwise.core.selection.ranking import Candidate
from gearwise.core.units import System
from gearwise.machine.remedies.model import Remedy, written
from gearwise.machine.selection import Selection
from gearwise.machine.train.writing import full_name
from gearwise.views.report.caveats import caveats_of
from gearwise.views.wording import order_heading
from gearwise.web.workbench import blocks
from gearwise.web.workbench.blocks import Block, Inline


def link(candidate: Candidate) -> Block:
    return blocks.action(candidate.model, "explain", model=full_name(candidate.listed))


def remedy(found: Remedy, system: System, subject: Inline) -> Inline:
    """A change can be applied. What is to be confirmed leads to its field, if the job has one."""
    offers: list[Inline] = []
    if found.value:
        value = written(found.value)
        offers += [" ", blocks.apply("Apply", {found.path: value}, f"{found.key} = {value}")]
    for need in found.needs:
        if need.name.partition(".")[0] in resolved_schema("job")["properties"]:
            offers += [" ", blocks.action(f"Enter {need.name}", "enter", key=need.name)]
    return [subject, f" passes {found.text(system)}.", *offers]


def caveats(selection: Selection, system: System) -> Iterator[Block | None]:
    """Those of its first candidate, as the report lists them."""
    part = selection.candidates[0]
    if part.order and (title := order_heading(part)):
        yield blocks.items(title, [part.order])
    choices = (Choice(selection, selection, is_named=True),)
    report = SizingReport(
        job=selection.job, choices=choices, named=(), accuracy=None, comparison=None, undone={}
    )
    warnings = {str(warning) for warning in selection.warnings}  # they stand above the answer
    rows: Iterator[list[Inline]] = (
        [blocks.toned(kind, "faint unbroken"), caveat.text]
        for kind, listed in caveats_of(report, system).items()
        for caveat in listed
        if caveat.text not in warnings
    )
    yield blocks.table(f"What the verdict on {part.model} does not say", (), rows)
