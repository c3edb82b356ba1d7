"""A terminal page. Nothing that is put on it is read as markup."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from gearwise.cli.output import as_printed
from gearwise.core.errors import Fault

Cell = str | Text

STATUS_STYLES = {
    "pass": "green",
    "incomplete": "yellow",
    "missing": "yellow",
    "not_recommended": "magenta",
    "fail": "red",
    "skipped": "dim",
}


def styled(text: object, style: str = "") -> Text:
    return Text(as_printed(text), style)


def status(name: str) -> Text:
    return styled(name.replace("_", " "), STATUS_STYLES[name])


def percent(share: float | None) -> str:
    """A share above the limit never reads as 100 %."""
    if share is None:
        return "-"
    if share >= 100:
        return ">9999 %"
    return (
        f"{max(share * 100, 100.1):.1f} %" if 1 + 1e-9 < share < 1.005 else f"{share * 100:.0f} %"
    )


def bar(share: float | None, name: str, width: int = 10) -> Text:
    """A utilization, coloured as the status or verdict `name`."""
    if share is None:
        return styled("-", "dim")
    full = min(max(round(share * width), 0), width)
    filled = styled("█" * full, STATUS_STYLES[name])
    return Text.assemble(filled, ("░" * (width - full), "dim"), f"{percent(share):>6}")


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


class Page:
    def __init__(self) -> None:
        self._console = _Console(markup=False, highlight=False, emoji=False)
        self._is_blank = True

    @property
    def width(self) -> int:
        return self._console.width

    def gap(self) -> None:
        if not self._is_blank:
            self._console.print()
        self._is_blank = True

    def heading(self, text: str) -> None:
        self.gap()
        self.line(text, "bold")

    def line(self, text: object, style: str = "", indent: int = 0, hang: int = 0) -> None:
        """Wrapped at spaces; further lines are indented by `hang` more."""
        wrapped = textwrap.fill(
            as_printed(text),
            max(self.width, 40),
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + hang),
            break_long_words=False,
            break_on_hyphens=False,
        )
        self.raw(Text(wrapped, style))

    def raw(self, text: Text) -> None:
        self._console.print(text, soft_wrap=True)
        self._is_blank = False

    def items(self, heading: str, lines: Iterable[object], style: str = "") -> None:
        """A list under a heading; nothing if it is empty."""
        if listed := list(lines):
            self.heading(heading)
            for text in listed:
                self.line(text, style, indent=2, hang=2)

    def warnings(self, faults: Iterable[Fault]) -> None:
        self.items("Warnings", faults, "yellow")

    def table(
        self, headers: Sequence[str], rows: Iterable[Sequence[Cell]], right: Sequence[int] = ()
    ) -> None:
        """The first column is never broken. `right` lists the columns that hold figures."""
        table = Table(box=None, padding=(0, 1, 0, 0), header_style="bold", show_header=any(headers))
        for index, header in enumerate(headers):
            table.add_column(
                styled(header),
                justify="right" if index in right else "left",
                overflow="fold",
                no_wrap=index == 0 or index in right,
            )
        for row in rows:
            table.add_row(*(cell if isinstance(cell, Text) else styled(cell) for cell in row))
        for segments in self._console.render_lines(table, pad=False):
            line = Text.assemble(*((piece.text, piece.style or "") for piece in segments))
            line.rstrip()
            self.raw(line)
