"""The makers' answers along a sweep."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from gearwise.analysis.compare.intervals import SweepInterval
from gearwise.analysis.compare.sweep import Sweep, Track
from gearwise.core.units import System, Unit, format_number, in_system, symbol, tidy
from gearwise.views.document import (
    NONE,
    Block,
    Blocks,
    Inline,
    Look,
    Paragraph,
    PlotBlock,
    ResultDocument,
    SectionBlock,
    TableBlock,
    TableColumn,
)
from gearwise.views.presenters.comparison import (
    comparison_document,
    no_part,
    picked,
    side_by_side,
    step_table,
    unjudged,
)
from gearwise.views.wording import grouped

if TYPE_CHECKING:
    from gearwise.views.plots.sweep import SweepPlots


def present_sweep(sweep: Sweep, look: Look) -> ResultDocument:
    comparison, swept = sweep.comparison, sweep.swept
    unit = in_system(swept.unit, look.system)

    def figure(written: float) -> str:
        return format_number(tidy(swept.unit.to_si(written), unit), 5)

    span = f"{figure(swept.low)} to {figure(swept.high)} {symbol(unit)}".rstrip()
    summary = f"The smallest part that passes, with {swept.name} from {span}"
    tables = [
        _intervals(", ".join(track.rules for track in tracks), tracks[0], sweep, unit, figure)
        for tracks in grouped(sweep.tracks, lambda track: track.intervals).values()
    ]
    blocks: list[Block | None] = [
        SectionBlock("The smallest part that passes", _plots(sweep, look.system), "sweep")
        if look.is_filed
        else None,
        SectionBlock(
            "Where each answer changes",
            [Paragraph("A square bracket includes its end.", "faint"), *tables],
            "intervals",
        ),
    ]
    if look.is_filed:
        as_written = [
            *side_by_side(comparison, comparison.part, look.system),
            *step_table(comparison, look.system),
        ]
        blocks.append(SectionBlock("The job as it is written", as_written, "makers"))
    else:
        blocks.append(unjudged(comparison))
    notes = [swept.note] if swept.note else []
    return comparison_document(comparison, summary, sweep.passes, blocks, look, notes)


def _intervals(
    title: str, track: Track, sweep: Sweep, unit: Unit, figure: Callable[[float], str]
) -> TableBlock:
    maker_only = sweep.comparison.maker_only

    def row(interval: SweepInterval) -> list[Inline]:
        low, high = figure(interval.low), figure(interval.high)
        span = (
            f"{'[' if interval.holds_low else '('}{low}, "
            f"{high}{']' if interval.holds_high else ')'}"
        )
        picks = (interval.maker_best, *([] if maker_only else [interval.best]))
        return [
            f"exactly {low}" if interval.low == interval.high else span,
            ", ".join(interval.modes) or NONE,
            *(picked(p.model, p.option) if p else no_part(interval.maker_verdict) for p in picks),
            ", ".join(interval.causes),
        ]

    columns: list[TableColumn | str] = [
        *(
            symbol(unit) or "Range",
            "Mode",
            TableColumn("By the maker's checks", short="Maker's checks"),
        ),
        *([] if maker_only else [TableColumn("With our checks too", short="With ours too")]),
        "What changes",
    ]
    return TableBlock(title, columns, map(row, track.intervals))


def _plots(sweep: Sweep, system: System) -> Blocks:
    comparison, catalog_set = sweep.comparison, sweep.comparison.catalog_set
    picks = (p for t in sweep.tracks for i in t.intervals for p in (i.maker_best, i.best) if p)
    rows = dict.fromkeys(pick.listed for pick in picks)
    by_size = sorted(rows, key=lambda listed: catalog_set.size_rank[catalog_set.row_of(listed)])
    numbers = {listed: number for number, listed in enumerate(by_size, 1)}

    def plots() -> SweepPlots:
        from gearwise.views.plots.sweep import SweepPlots

        return SweepPlots(sweep, numbers, system)

    key = ", ".join(f"{number} {listed.model}" for listed, number in numbers.items())
    yield Paragraph(
        "A larger part is darker, and where it is hatched, none passes. ◆ marks a single value "
        f"with an answer of its own. {key and f'{key}.'}",
        "faint",
    )
    yield SectionBlock("By the maker's checks alone", [PlotBlock(lambda: plots().lanes(True))])
    if not comparison.maker_only:
        yield SectionBlock("With our checks too", [PlotBlock(lambda: plots().lanes(False))])
    if comparison.part:
        caption = (
            f"Utilization of {comparison.part.model}, by the maker's checks alone: the highest of "
            "those that have a figure. A line breaks off where a check without one keeps this size "
            "from passing."
        )
        yield PlotBlock(lambda: plots().utilization(), caption)
