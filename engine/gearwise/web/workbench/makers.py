"""The makers' procedures side by side."""

from __future__ import annotations

from collections.abc import Iterator

from gearwise.analysis.compare.answers import Answer
from gearwise.analysis.compare.comparison import Comparison
from gearwise.analysis.compare.steps import StepRow
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System
from gearwise.views.comparison_wording import is_unsure, needs
from gearwise.views.report.layout import words
from gearwise.web.operations import comparison_of
from gearwise.web.request import ApiRequest
from gearwise.web.workbench import blocks
from gearwise.web.workbench.blocks import Block, Inline

#: Rule sets side by side in one table of steps.
_COLUMNS = 5


def makers_view(request: ApiRequest) -> Block:
    comparison, system = comparison_of(request), request.system
    passing = sum(answer.best is not None for answer in comparison.answers)
    summary_line = f"Procedures under which a part passes: {passing} of {len(comparison.answers)}"
    divergences = (p for p in comparison.divergences if p.cause != "unknown")
    content = (
        _answers(comparison),
        blocks.items(
            "Where the makers part", (f"{p.strict.rules} {p.text(system)}" for p in divergences)
        ),
        *_steps(comparison, system),
        blocks.items("What cannot be judged", _lacks(comparison)),
        blocks.items("Notes", comparison.notes),
    )
    return blocks.view(summary_line, "pass" if passing else "fail", comparison.warnings, content)


def _pick(candidate: Candidate | None, unsure: bool) -> Inline:
    if candidate:
        return [blocks.unbroken(candidate.model), blocks.aside(candidate.option)]
    return blocks.toned(*(("cannot judge", "doubt") if unsure else ("none passes", "fail")))


def _answers(comparison: Comparison) -> Block | None:
    def row(answer: Answer) -> list[Inline]:
        overruled = answer.overruled
        ours = _pick(answer.best, is_unsure(answer, maker_only=False))
        why = ""
        if overruled and overruled.verdict == "incomplete":
            why = f"ours need {listing(overruled.missing)}"
        elif overruled:
            why = f"{overruled.model} does not meet {overruled.governing}"
        return [
            [answer.rules.id, blocks.aside(answer.rules.title)],
            ", ".join(comparison.modes(answer)) or "–",
            _pick(answer.maker_best, is_unsure(answer, maker_only=True)),
            *([] if comparison.maker_only else [[ours, blocks.aside(why)]]),
        ]

    headers = ["Rules", "Mode", "By the maker's checks"]
    headers += [] if comparison.maker_only else ["With our checks too"]
    return blocks.table("Smallest part that passes", headers, map(row, comparison.answers))


def _steps(comparison: Comparison, system: System) -> Iterator[Block | None]:
    if comparison.part is not None:
        yield blocks.heading(f"Step by step for {comparison.part.model}, by the makers' checks")
        yield blocks.line("Shaded steps differ. A dash: the procedure has no such step.", "faint")
    ids = list(comparison.outcomes)
    for first in range(0, len(ids), _COLUMNS):
        yield _side_by_side(comparison, ids[first : first + _COLUMNS], system)


def _side_by_side(comparison: Comparison, ids: list[str], system: System) -> Block | None:
    def cell(step: StepRow, id: str) -> Inline:
        if id not in step.figures:
            return blocks.toned("–", "faint")
        figure = step.figures[id]
        text = figure.value.text(system)
        if figure.status in ("fail", "not_recommended"):
            return [blocks.toned(text, "fail"), blocks.aside("not met")]
        return text

    def row(step: StepRow) -> list[Inline]:
        rated = f"the part has {step.rating.text(system)}" if step.rating else ""
        return [[words(step.name), blocks.aside(rated)], *(cell(step, id) for id in ids)]

    steps = [step for step in comparison.steps if step.figures.keys() & ids]
    verdicts = (blocks.status(comparison.outcomes[id].verdict) for id in ids)
    return blocks.table(
        "",
        ["Step", *map(blocks.unbroken, ids)],
        [["Verdict", *verdicts], *map(row, steps)],
        figures=range(1, 1 + len(ids)),
        marked=(at for at, step in enumerate(steps, 1) if step.differs),
    )


def _lacks(comparison: Comparison) -> Iterator[str]:
    for answer in comparison.answers:
        yield from (f"{answer.rules.id}: {fault}" for fault in answer.faults)
        yield from (f"{answer.rules.id} {text}" for text in needs(answer))
