"""The sets of motor, gearbox and coupling, each ready to be put into the job."""

from __future__ import annotations

from collections.abc import Mapping

from gearwise.core.selection.reasons import listing
from gearwise.core.units import System
from gearwise.machine.remedies.model import exactly
from gearwise.machine.train.highlights import INCOMPLETE_SHOWN, highlights
from gearwise.machine.train.result import Part, TrainSet
from gearwise.web.operations import train_of
from gearwise.web.request import ApiRequest
from gearwise.web.workbench import blocks
from gearwise.web.workbench.blocks import Block, Inline


def sets_view(request: ApiRequest) -> Block:
    train, system, everything = train_of(request), request.system, request.options["all"]
    passing = list(train.passing)
    picked = dict.fromkeys(passing, "") if everything else highlights(passing)
    incomplete = train.sets[len(passing) :][: None if everything else INCOMPLETE_SHOWN]
    unsure = {found: f"confirm {listing(found.missing)}" for found in incomplete}
    hides = len(picked) + len(unsure) < len(train.sets)
    content = (
        blocks.line(train.obstacle) if train.obstacle else None,
        _table("Sets that no other beats, smallest first", picked, system),
        _table("Incomplete", unsure, system),
        blocks.show_all(everything, len(train.sets), "sets") if everything or hides else None,
        blocks.line(f"Searched: {train.combinations:,} combinations.", "faint"),
        blocks.items("Notes", train.notes),
    )
    summary_line = f"Smallest: {_named(train.best)}" if train.best else "No set passes."
    return blocks.view(summary_line, "pass" if train.best else "fail", train.warnings, content)


def _limit(found: TrainSet) -> str:
    return exactly(found.torque_limit) if found.torque_limit else ""


def _named(found: TrainSet) -> str:
    models = " + ".join(
        filter(None, (p.model for p in (found.motor, found.gearbox, found.coupling)))
    )
    return f"{models}, limited to {_limit(found)}" if found.needs_limit else models


def _part(part: Part, remark: str) -> Inline:
    name = blocks.unbroken(part.model or "as typed")
    return [name, blocks.aside(part.option), blocks.aside(remark)]


def _table(title: str, sets: Mapping[TrainSet, str], system: System) -> Block | None:
    def row(found: TrainSet) -> list[Inline]:
        figures = (found.mass, found.inertia_ratio, found.lost_motion)
        return [
            _part(found.motor, _limit(found) and f"limit to {_limit(found)}"),
            _part(found.gearbox, ""),
            _part(found.coupling, ""),
            *(blocks.figure(figure, system) for figure in figures),
            [blocks.apply("Use", found.changes, _named(found)), blocks.aside(sets[found])],
        ]

    headers = ("Motor", "Gearbox", "Coupling", "Mass", "Inertia ratio", "Lost motion", "")
    return blocks.table(title, headers, map(row, sets), figures=range(3, 6))
