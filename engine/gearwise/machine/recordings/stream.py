"""The figures of a recording's columns, read piece by piece."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearwise.core import limits
from gearwise.core.errors import Fault, Faults, GearwiseError, input_error, placed, quoted
from gearwise.core.files.tables import Cell, Layout, Table, decimal_mark, read_number
from gearwise.core.files.tables.cells import Row, is_blank, shown, starts_with_figure
from gearwise.core.files.tables.layout import split_rows
from gearwise.core.files.tables.notes import names_a_sum
from gearwise.core.files.text import decode
from gearwise.core.jobs.cycle import Array
from gearwise.core.units import LARGEST
from gearwise.core.units.quantities import DecimalMark
from gearwise.machine.recordings.columns import RecordedColumn
from gearwise.machine.recordings.sheet import Sheet, opened

_PIECE_CHARACTERS = 1 << 20
_FAULTS_SHOWN = 10
_BARE_FIGURES = re.compile(r"[-+0-9.eE| ]*")
_COMMENT = re.compile(r"#(?![A-ZÄÖÜ/0#]+[!?]?$)")  # not a spreadsheet's #DIV/0! or ####
# Between decimal commas a point marks thousands, which only the careful reading knows about.
_FROM_COMMAS = str.maketrans(",.", ".!")


class Figures(NamedTuple):
    lines: NDArray[np.int32]
    #: SI values for each column that was asked for; NaN where a cell is empty.
    columns: list[Array]


def read_figures(sheet: Sheet, columns: Sequence[RecordedColumn]) -> Figures:
    with opened(sheet.source) as file:
        reader = _Reader(sheet, columns)
        if isinstance(table := sheet.content, Table):
            pieces = [
                reader.careful(
                    list(zip(table.lines, zip(*table.columns, strict=True), strict=True))
                )
            ]
        else:
            pieces = list(reader.streamed(file, table))
        reader.faults.raise_any()
        if not sum(len(piece.lines) for piece in pieces):
            raise input_error("The recording has no rows of figures.", "Check that it is complete.")
    return Figures(
        np.concatenate([piece.lines for piece in pieces]),
        [np.concatenate([piece.columns[at] for piece in pieces]) for at in range(len(columns))],
    )


def _pieces(file: BinaryIO, encoding: str) -> Iterator[str]:
    """The text in pieces of whole lines."""
    text, rest = io.TextIOWrapper(file, encoding, errors="replace", newline=""), ""
    while more := text.read(_PIECE_CHARACTERS):
        rest += more
        end = rest.rfind("\n") + 1 or rest.rfind("\r", 0, -2) + 1
        if len(rest) - end > limits.RECORDING_LINE_CHARACTERS:
            most = limits.RECORDING_LINE_CHARACTERS
            message = f"A line is longer than the limit of {most} characters."
            raise input_error(message, "Give each sample a line of its own.")
        yield decode(rest[:end].encode())
        rest = rest[end:]
    yield decode(rest.encode())


class _Reader:
    """Plain pieces go through NumPy's parser. Any other is read cell by cell, like any table."""

    def __init__(self, sheet: Sheet, columns: Sequence[RecordedColumn]) -> None:
        self.faults = Faults()
        self._columns = columns
        self._unless_proven: DecimalMark | None = None
        self._decimal: DecimalMark | None = (
            sheet.content.decimal
            if isinstance(sheet.content, Layout)
            else sheet.content.stated_decimal
        )

    def streamed(self, file: BinaryIO, layout: Layout) -> Iterator[Figures]:
        if layout.delimiter == ",":
            self._unless_proven = "."
        first = 1
        for text in _pieces(file, layout.encoding):
            if (above := layout.heading.last_line - first + 1) > 0:
                parts = text.split("\n", above)
                first += len(parts) - 1
                text = parts[-1] if len(parts) > above else ""
            count = text.count("\n")
            if first + count > limits.RECORDING_ROWS:
                message = f"The recording has more than the limit of {limits.RECORDING_ROWS} rows."
                raise input_error(message, "Cut out the part that matters.")
            if text.strip():
                yield self._quick(text, first, layout) or self.careful(
                    self._rows(text, first, layout)
                )
            first += count

    def _quick(self, text: str, first: int, layout: Layout) -> Figures | None:
        delimiter, width = layout.delimiter, len(layout.heading.headers)
        if self._decimal is None and "." in text:
            sample = [
                cells for _, cells in split_rows(text[:20_000].rpartition("\n")[0], delimiter)
            ]
            self._prove_decimal(sample)
        if (pointed := self._with_points(text)) is None:
            return None
        text = pointed
        rows = text.removesuffix("\n").split("\n")
        lines = np.arange(first, first + len(rows), dtype=np.int32)
        if "" in rows:
            lines, rows = lines[np.array(list(map(bool, rows)))], list(filter(None, rows))
        if delimiter == " ":
            is_even = len(text.split()) == width * len(rows)
        else:
            cells = rows[0].split(delimiter)
            is_even = text.count(delimiter) == (len(cells) - 1) * len(rows)
            is_even &= not "".join(cells[width:]).strip()
        if not is_even:
            return None
        try:
            block = np.loadtxt(
                rows,
                delimiter=delimiter.strip(" ") or None,
                usecols=[column.header.index for column in self._columns],
                comments=None,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return None
        if len(block) != len(lines) or not abs(block).max() <= LARGEST:
            return None
        return Figures(lines, [block[:, at] * c.factor for at, c in enumerate(self._columns)])

    def _rows(self, text: str, first: int, layout: Layout) -> list[Row]:
        """Those that fit the header. Cells that have shifted would be read as other columns."""
        width, rows = len(layout.heading.headers), []
        try:
            found = [
                (first + line - 1, cells) for line, cells in split_rows(text, layout.delimiter)
            ]
        except GearwiseError as error:
            fault = error.faults[0]
            raise input_error(
                fault.message, fault.cure, line=first + (fault.line or 1) - 1
            ) from None
        for line, cells in found:
            is_short = layout.delimiter == " " and len(cells) < width
            if (is_short or not all(map(is_blank, cells[width:]))) and _holds_sample(cells):
                message = f"The row has {len(cells)} cells, but the header has {width}."
                cure = "Mend or remove the row. Between commas, figures need a decimal point."
                self._note(Fault(message, cure, line=line))
            else:
                rows.append((line, cells))
        return rows

    def careful(self, rows: Sequence[Row]) -> Figures:
        rows = [row for row in rows if _holds_sample(row[1])]
        self._prove_decimal([cells for _, cells in rows])
        lines = np.array([line for line, _ in rows], dtype=np.int32)
        return Figures(lines, [self._column(column, rows) for column in self._columns])

    def _prove_decimal(self, rows: Sequence[Sequence[Cell]]) -> None:
        if self._decimal:
            return
        indices = [column.header.index for column in self._columns]
        cells = (row[index] for row in rows for index in indices if index < len(row))
        self._decimal = decimal_mark(cells) or self._unless_proven

    def _column(self, column: RecordedColumn, rows: Sequence[Row]) -> Array:
        index, unit = column.header.index, column.unit
        cells = [row[index] if index < len(row) else "" for _, row in rows]
        if (values := self._plain_figures(cells)) is not None:
            values *= column.factor
            return values
        values = np.full(len(rows), np.nan)
        for at, cell in enumerate(cells):
            try:
                values[at] = column.scale * read_number(cell, unit, unit, lambda: self._decimal)
            except GearwiseError as error:
                place = {"line": rows[at][0], "key": column.header.label}
                self._note(placed(error.faults[0], found=quoted(shown(cell)), **place))
        return values

    def _plain_figures(self, cells: Sequence[Cell]) -> Array | None:
        """A column of bare figures and empty cells, as a channel that ends early leaves it."""
        text = self._with_points("|".join(map(str, cells)))
        if text is None or not _BARE_FIGURES.fullmatch(text):
            return None
        try:
            values = np.array([float(cell.strip() or "nan") for cell in text.split("|")])
        except ValueError:
            return None
        return values if len(values) == len(cells) and not (abs(values) > LARGEST).any() else None

    def _with_points(self, text: str) -> str | None:
        """The text with decimal points; None while nothing shows what a point in it means."""
        if self._decimal == ",":
            return text.translate(_FROM_COMMAS)
        return text if self._decimal or "." not in text else None

    def _note(self, fault: Fault) -> None:
        self.faults.append(fault)
        if len(self.faults) == _FAULTS_SHOWN:
            last = max(fault.line or 0 for fault in self.faults)
            self.faults.append(Fault("Reading stopped here, so there may be more.", line=last))
            self.faults.raise_any()


def _holds_sample(cells: Sequence[Cell]) -> bool:
    """Comments, sums, repeats of the header and closing words such as EOF do not."""
    is_note = _COMMENT.match(str(cells[0])) or names_a_sum(cells[0])
    return not is_note and any(map(starts_with_figure, cells))
