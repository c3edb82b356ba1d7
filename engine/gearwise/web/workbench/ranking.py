"""The first tab: the cycle's plots, and the ranked list."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gearwise.core.selection.notes import leaves_coupling
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System
from gearwise.machine.selection import Selection, first_look
from gearwise.machine.train.writing import full_name
from gearwise.views.wording import tally, title_of
from gearwise.web.operations import selection_of
from gearwise.web.request import ApiRequest
from gearwise.web.workbench import blocks, remarks
from gearwise.web.workbench.blocks import Block, Inline
from gearwise.web.workbench.load import cycle_blocks

_FIGURES = {
    "gearbox": {"motor_speed": "Motor speed", "inertia_ratio": "Inertia ratio"},
    "coupling": {"required_nominal_torque": "Needs", "torque_rating": "Rated"},
}


def ranking_view(request: ApiRequest) -> Block:
    selection = selection_of(request)
    best = selection.best
    summary_line = f"Best: {title_of(best)}" if best else "Nothing passes."
    if best and leaves_coupling(selection.job, selection.kind):
        summary_line += ". The coupling is not judged here: see Train."
    content = (*cycle_blocks(request, best), *_ranking(request, selection))
    return blocks.view(summary_line, "pass" if best else "fail", selection.warnings, content)


def _ranking(request: ApiRequest, selection: Selection) -> Iterator[Block | None]:
    candidates, system, everything = selection.candidates, request.system, request.options["all"]
    hopeful, misses = first_look(selection)
    if everything:
        yield _table("All candidates", candidates, selection, system)
    else:
        yield _table("Best of each series", hopeful, selection, system)
        yield _table("Nearest misses", misses, selection, system)
    if len(candidates) > 1:
        yield blocks.show_all(everything, len(candidates), f"candidates ({tally(candidates)})")
    yield blocks.items(
        "Smaller" if selection.best and len(candidates) > 1 else "What would pass",
        (remarks.remedy(r, system, remarks.link(r.candidate)) for r in selection.remedies),
    )
    if first := selection.best or next(iter(hopeful), None):
        yield from remarks.caveats(selection_of(request, full_name(first.listed)), system)
    left_out = (f"The plugin {p.name} is left out: {p.faults[0]}" for p in selection.left_out)
    yield blocks.items("Notes on the search", (*left_out, *selection.notes))


def _table(
    title: str, candidates: Sequence[Candidate], selection: Selection, system: System
) -> Block | None:
    names = _FIGURES[selection.kind]

    def row(candidate: Candidate) -> list[Inline]:
        known, verdict = candidate.run.procedure.values, candidate.verdict
        figures = [candidate.ratings.get("mass")]
        figures += [candidate.value(name) if name in known else None for name in names]
        lacks = f"Unknown: {listing(candidate.missing)}" if verdict == "incomplete" else ""
        return [
            [remarks.link(candidate), blocks.aside(candidate.option)],
            blocks.status(verdict),
            *(blocks.figure(figure, system) for figure in figures),
            blocks.bar(candidate.utilization, blocks.tone_of(verdict)),
            [(candidate.governing or "–").replace("_", " "), blocks.aside(lacks)],
            blocks.unbroken(candidate.rules),
        ]

    headers = ["Model", "Verdict", "Mass", *names.values(), "Utilization", "Governing", "Rules"]
    best = [at for at, candidate in enumerate(candidates) if candidate is selection.best]
    return blocks.table(title, headers, map(row, candidates), range(2, 3 + len(names)), best)
