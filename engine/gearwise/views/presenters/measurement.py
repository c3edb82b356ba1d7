"""The figures from a test bench, and what they were read from."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gearwise.machine.measure.result import Measurement
from gearwise.views.document import (
    Block,
    FiguresBlock,
    Inline,
    Labelled,
    ListBlock,
    Look,
    PlotBlock,
    ResultDocument,
    SectionBlock,
    WarningsBlock,
)
from gearwise.views.presenters.provenance import versions_section
from gearwise.views.wording import spelled, words

if TYPE_CHECKING:
    from markupsafe import Markup

_CURVES = {
    "hysteresis": (
        "The hysteresis loop",
        (
            "The mean of the recorded branches in each direction, centred on the middle of the "
            "backlash."
        ),
    ),
    "transmission": (
        "The error over a revolution",
        "Of each direction, the revolution whose error spans most, about its mean.",
    ),
}
_SUMMARIES = {"incomplete": "Incomplete", "warning": "Measured, with warnings", None: "Measured"}


def present_measurement(measurement: Measurement, look: Look) -> ResultDocument:
    table, system = measurement.bench.table, look.system
    status = (
        "incomplete" if not measurement.is_complete else "warning" if measurement.warnings else None
    )

    def draw() -> Markup:
        from gearwise.views.plots.measurement import draw_loop, draw_revolution

        return (
            draw_loop(measurement, system)
            if measurement.kind == "hysteresis"
            else draw_revolution(measurement)
        )

    title, caption = _CURVES[measurement.kind]
    read_from: list[tuple[Inline, Inline]] = [
        *(
            (Labelled(role, f"Column of the {role}"), c.header.label)
            for role, c in measurement.bench.channels.items()
        ),
        *((spelled(name), figure.text(system)) for name, figure in measurement.conditions.items()),
    ]
    blocks: list[Block | None] = [
        SectionBlock(title, [PlotBlock(draw, caption)], "curve") if look.is_filed else None,
        SectionBlock(
            f"Read from {len(measurement.bench.lines)} rows", [FiguresBlock(read_from)], "recording"
        ),
        ListBlock("Notes", measurement.notes),
        versions_section((), {table.file: table.hash}) if look.is_filed else None,
    ]
    figures = FiguresBlock(
        (spelled(name), x.text(system)) for name, x in measurement.values.items()
    )
    return ResultDocument(
        title=table.file,
        label=f"{words(measurement.kind)} measurement",
        summary=_SUMMARIES[status],
        status=status,
        front=[figures, WarningsBlock(measurement.warnings)],
        blocks=blocks,
        system=system,
        sources=(table.file,),
    )
