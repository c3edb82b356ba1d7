"""The rows of a workbook's sheet."""

from __future__ import annotations

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from gearwise.core.errors import GearwiseError, input_error, quoted, suggestion
from gearwise.core.files.tables.cells import Cell, Percent, Row, Unreadable, is_blank
from gearwise.core.files.tables.headers import HEAD_ROWS, header_position
from gearwise.core.files.tables.survey import Survey, check_cells, survey_workbook

_DATE_CURE = (
    "A spreadsheet turns entries like 1.5 or 10:1 into dates and times. "
    "Format the column as a number or as text, and type the cell again."
)


def sheet_rows(content: bytes, known: Collection[str], sheet: str | None) -> list[Row]:
    """The rows that are not empty, of the sheet named or else of the only one that fits."""
    with _refusing_damage():
        survey_of = survey_workbook(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            names = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        elif not (names := [s.name for s in sheets if s.name.casefold() == sheet.casefold()]):
            cure = suggestion(sheet, [s.name for s in sheets])
            raise input_error(f"The workbook has no sheet {quoted(sheet)}.", cure)
        surveys = {name: survey_of(name) for name in names}
        check_cells(sum(survey.height * survey.width for survey in surveys.values()))
        found = {name: _rows(workbook, name, survey) for name, survey in surveys.items()}
    hits = {name: header_position(rows[:HEAD_ROWS], known)[1] for name, rows in found.items()}
    most = max(hits.values(), default=0)
    fitting = [name for name, rows in found.items() if rows and 2 * hits[name] >= most]
    if len(fitting) > 1:
        raise input_error(
            f"Several sheets could hold the table: {', '.join(map(quoted, fitting[:10]))}.",
            "Save the one to read as a file of its own, or name it, if there is a 'sheet' to set.",
        )
    return found[fitting[0]] if fitting else []


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Zip, XML and the workbook library each have errors of their own, and Rust has panics."""
    try:
        yield
    except (GearwiseError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise input_error(
            f"The workbook cannot be read: {quoted(str(error))}.",
            "Open it in a spreadsheet program, and save it again as .xlsx or CSV.",
        ) from None


def _rows(workbook: CalamineWorkbook, name: str, survey: Survey) -> list[Row]:
    sheet = workbook.get_sheet_by_name(name)
    grid = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    grid += [[] for _ in range(survey.height - len(grid))]
    width = max(survey.width, len(grid[0]) if grid else 0)
    for cells in grid:
        cells += [""] * (width - len(cells))
    for row, column in survey.percent:
        if isinstance(value := grid[row][column], float):
            grid[row][column] = Percent(value)
    for (row, column), unreadable in survey.unreadable.items():
        grid[row][column] = unreadable
    _fill_merged(grid, sheet)
    return [(line, cells) for line, cells in enumerate(grid, 1) if not all(map(is_blank, cells))]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    return Unreadable(f"a date or a time ({value})", _DATE_CURE)


def _fill_merged(grid: list[list[Cell]], sheet: CalamineSheet) -> None:
    """A cell that is merged down a column holds for each of those rows that has a figure."""
    has_figure = [any(isinstance(cell, float) for cell in cells) for cells in grid]
    reached: dict[int, int] = {}
    for (top, left), (bottom, _) in sorted(sheet.merged_cell_ranges or ()):
        for row in range(max(top, reached.get(left, 0)) + 1, min(bottom + 1, len(grid))):
            reached[left] = row
            if has_figure[row] and left < len(grid[row]):
                grid[row][left] = grid[top][left]
