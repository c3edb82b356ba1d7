"""The makers side by side, and along a sweep."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from gearwise.analysis.compare.answers import Answer
from gearwise.analysis.compare.comparison import Comparison
from gearwise.analysis.compare.intervals import SweepInterval
from gearwise.analysis.compare.steps import StepRow
from gearwise.analysis.compare.sweep import Sweep
from gearwise.cli.views.page import STATUS_STYLES, Cell, Page, status, styled
from gearwise.cli.views.selection import show_left_out
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System, Unit, format_number, in_system, symbol, tidy
from gearwise.views.comparison_wording import is_unsure, needs, no_part
from gearwise.views.wording import grouped


def _said_once(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Each text after the names of all the rule sets that it goes for."""
    for text, group in grouped(pairs, lambda pair: pair[1]).items():
        yield f"{', '.join(name for name, _ in group)}: {text}"


def show_comparison(comparison: Comparison, system: System) -> None:
    page = Page()
    page.heading(comparison.job.name)
    page.line(_summary_line(comparison), "green" if comparison.passes else "red")
    _answers(page, comparison)
    silent = {answer.rules.id for answer in comparison.answers if not answer.maker_best}
    divergences = (
        (divergence.strict.rules, divergence.text(system))
        for divergence in comparison.divergences
        if divergence.cause != "unknown" or divergence.strict.rules not in silent
    )
    page.items("Where the makers part", _said_once(divergences))
    overruled = ((a.rules.id, _overruling(a.overruled, system)) for a in comparison.answers)
    page.items("Where our own checks ask for more", _said_once(p for p in overruled if p[1]))
    _steps(page, comparison, system)
    _footer(page, comparison, comparison.notes)


def _summary_line(comparison: Comparison) -> str:
    picks = [answer.maker_best for answer in comparison.answers if answer.maker_best]
    if not picks:
        return "No rule set passes a part."
    picks.sort(key=comparison.size_of)
    if comparison.size_of(picks[0]) != comparison.size_of(picks[-1]):
        text = f"The makers' answers range from {picks[0].model} to {picks[-1].model}."
    elif len(picks) == 1 < len(comparison.answers):
        text = f"Only {picks[0].rules} passes a part: {picks[0].model}."
    elif len(picks) < len(comparison.answers):
        text = f"The makers that pass a part agree on the size of {picks[0].model}."
    else:
        text = f"The makers agree on the size of {picks[0].model}."
    return text if comparison.passes else f"{text} With our own checks, nothing passes."


def _model(pick: Candidate | None, unsure: bool) -> Cell:
    if pick:
        return pick.model
    return styled("cannot judge", "yellow") if unsure else styled("none passes", "red")


def _answers(page: Page, comparison: Comparison) -> None:
    def row(answer: Answer) -> list[Cell]:
        return [
            answer.rules.id,
            ", ".join(comparison.modes(answer)) or "-",
            _model(answer.maker_best, is_unsure(answer, maker_only=True)),
            *(
                []
                if comparison.maker_only
                else [_model(answer.best, is_unsure(answer, maker_only=False))]
            ),
        ]

    page.heading("Smallest part that passes")
    ours = [] if comparison.maker_only else ["With our checks too"]
    page.table(["Rules", "Mode", "By the maker's checks", *ours], map(row, comparison.answers))
    picks = (pick for a in comparison.answers for pick in (a.maker_best, a.best) if pick)
    for text in dict.fromkeys(f"{p.model}: order with {p.option}" for p in picks if p.option):
        page.line(text, indent=2, hang=2)


def _overruling(candidate: Candidate | None, system: System) -> str:
    if candidate is None:
        return ""
    if candidate.verdict == "incomplete":
        return f"for {candidate.model}, ours need {listing(candidate.missing)}."
    check = next(
        c for c in candidate.checks if c.id == candidate.governing and c.status == candidate.verdict
    )
    text = f"{candidate.model} does not meet {check.id}"
    if check.demand and check.limit:
        return f"{text}, with {check.demand.text(system)} against {check.limit.text(system)}."
    return f"{text}."


def _steps(page: Page, comparison: Comparison, system: System) -> None:
    if comparison.part is None:
        return
    rows = comparison.steps

    def column(id: str) -> list[Cell]:
        return [*(_cell(row, id, system) for row in rows), status(comparison.outcomes[id].verdict)]

    labels = [*(_label(row, system) for row in rows), "  verdict"]
    groups = grouped(comparison.outcomes, lambda id: tuple(map(str, column(id)))).values()
    page.heading(f"Step by step, for {comparison.part.model}")
    for block in _blocks(groups, column, page.width - max(map(len, labels))):
        columns = [column(group[0]) for group in block]
        lines = zip(labels, *columns, strict=True)
        page.table(
            ["", *("\n".join(group) for group in block)],
            (line for line in lines if any(str(cell) != "-" for cell in line[1:])),
            right=range(1, 1 + len(block)),
        )
        page.gap()
    page.line(
        "* they differ; - no such step; ! not met. Beside a rating: what each asks of it", "dim"
    )


def _blocks(
    groups: Iterable[list[str]], column: Callable[[str], list[Cell]], room: int
) -> list[list[list[str]]]:
    """As many columns side by side as fit."""
    blocks: list[list[list[str]]] = []
    left = 0
    for group in groups:
        width = 1 + max(map(len, [*group, *column(group[0])]))
        if width > left:
            blocks.append([])
            left = room - 1
        blocks[-1].append(group)
        left -= width
    return blocks


def _label(row: StepRow, system: System) -> str:
    name = row.name.removeprefix("part.")
    if row.kind == "requirement":
        name += f" ({row.rating.text(system)})" if row.rating else " (check)"
    return f"{'*' if row.differs else ' '} {name}"


def _cell(row: StepRow, id: str, system: System) -> Cell:
    if id not in row.figures:
        return styled("-", "dim")
    figure = row.figures[id]
    mark = "! " if figure.status in ("fail", "not_recommended") else ""
    style = STATUS_STYLES[figure.status] if figure.status not in (None, "pass") else ""
    return styled(mark + figure.value.text(system), style)


def _footer(page: Page, comparison: Comparison, notes: Sequence[str]) -> None:
    page.items("What cannot be judged", _said_once(_lacks(comparison)), "yellow")
    page.warnings(comparison.warnings)
    show_left_out(page, comparison.left_out)
    page.items("Notes", notes)


def _lacks(comparison: Comparison) -> Iterator[tuple[str, str]]:
    for answer in comparison.answers:
        yield from ((answer.rules.id, str(fault)) for fault in answer.faults)
        yield from ((answer.rules.id, text) for text in needs(answer))


def show_sweep(sweep: Sweep, system: System) -> None:
    page, comparison, axis = Page(), sweep.comparison, sweep.axis
    shown = in_system(axis.unit, system)
    whole = " to ".join(_figure(end, axis.unit, shown) for end in (axis.low, axis.high))
    page.heading(comparison.job.name)
    page.line(f"The smallest part that passes, with {axis.name} from {whole} {symbol(shown)}")
    ours = [] if comparison.maker_only else ["With ours too"]

    def row(interval: SweepInterval) -> list[Cell]:
        own, best = interval.maker_best, interval.best
        return [
            _range(interval, axis.unit, shown),
            ", ".join(interval.modes) or "-",
            own.model if own else no_part(interval, "none"),
            *([best.model if best else "none"] if ours else []),
            ", ".join(interval.causes),
        ]

    for group in grouped(sweep.tracks, lambda track: track.intervals).values():
        page.heading(", ".join(track.rules for track in group))
        headers = [symbol(shown) or "Range", "Mode", "Maker's checks", *ours, "What changes"]
        page.table(headers, map(row, group[0].intervals))
    page.gap()
    page.line("A square bracket includes its end.", "dim")
    _footer(page, comparison, [*filter(None, [axis.note]), *comparison.notes])


def _figure(figure: float, unit: Unit, shown: Unit) -> str:
    return format_number(tidy(unit.to_si(figure), shown), 5)


def _range(interval: SweepInterval, unit: Unit, shown: Unit) -> str:
    low, high = (_figure(end, unit, shown) for end in (interval.low, interval.high))
    if interval.low == interval.high:
        return f"exactly {low}"
    return f"{'[' if interval.holds_low else '('}{low}, {high}{']' if interval.holds_high else ')'}"
