"""A streaming look through a workbook's XML, before the workbook library unpacks it.

The library sets memory aside for the whole rectangle that a sheet's cells span, gives an error
cell as empty, and does not tell 0.97 from 97 %. This finds the size, the errors and the percents.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

import attrs

from gearwise.core import limits
from gearwise.core.errors import GearwiseError, input_error, quoted
from gearwise.core.files.tables.cells import ERROR_CURE, Unreadable

_Attributes = dict[str, str]
_REFERENCE = re.compile(r"([A-Za-z]{1,3})(\d{1,9})")
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].')
_BUILT_IN_PERCENT = ("9", "10")
_ERROR = Unreadable("a formula's error, such as #DIV/0! or #N/A", ERROR_CURE)
_UNCALCULATED = Unreadable(
    "a formula that has not been calculated",
    "Open the workbook in a spreadsheet program and save it again, or type the figure.",
)


@attrs.define
class Survey:
    """One sheet: how far its filled cells reach, and the special ones by row and column from 0."""

    height: int = 0
    width: int = 0
    characters: int = 0
    percent: list[tuple[int, int]] = attrs.field(factory=list)
    unreadable: dict[tuple[int, int], Unreadable] = attrs.field(factory=dict)

    def reach(self, height: int, width: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)

    def check_size(self) -> None:
        if self.characters > limits.UNPACKED_WORKBOOK_BYTES:
            raise _too_large()
        if (
            self.height > limits.TABLE_ROWS
            or self.width > limits.TABLE_COLUMNS
            or self.height * self.width > limits.TABLE_CELLS
        ):
            raise input_error(
                f"A sheet spans {self.height} rows and {self.width} columns. The limits are "
                f"{limits.TABLE_ROWS} rows, {limits.TABLE_COLUMNS} columns and "
                f"{limits.TABLE_CELLS} cells.",
                "Delete stray cells far from the table, or save the sheet as CSV.",
            )


def survey_workbook(content: bytes) -> Callable[[str], Survey]:
    """Check an .xlsx or .ods file's unpacked size. What is returned surveys a sheet by its name."""
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            raise _too_large()
        names = archive.namelist()
        if len({name.lower().replace("\\", "/") for name in names}) < len(names):
            raise ValueError("it holds a part twice")
        if "xl/workbook.xml" in names and not {"content.xml", "xl/workbook.bin"} & {*names}:
            return _Excel(archive).survey
        if "content.xml" in names and not any(name.lower().startswith("xl") for name in names):
            return _OpenDocument(archive).sheets.__getitem__
    raise input_error(
        "This kind of file is not read: it is an .xls or .xlsb workbook, has a password, "
        "or is no workbook.",
        "Save it as .xlsx, .ods or CSV, without a password.",
    )


def check_cells(cells: int) -> None:
    if cells > limits.TABLE_CELLS:
        message = f"Together, the sheets span more than the limit of {limits.TABLE_CELLS} cells."
        raise input_error(message, "Save the one sheet as a file of its own.")


def _too_large() -> GearwiseError:
    limit = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
    message = f"Unpacked, the workbook is larger than the limit of {limit} MB."
    return input_error(message, "Save the sheet as CSV, or split it.")


def _scan(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, _Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Run the handlers over a part, if it is there. Tags come without their prefix."""

    def no_doctype(*_: object) -> None:
        raise ValueError(f"{quoted(part)} has a DOCTYPE")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = no_doctype
    parser.StartElementHandler = lambda tag, given: start(tag.rpartition(":")[2], given)
    parser.EndElementHandler = (lambda tag: end(tag.rpartition(":")[2])) if end else None
    parser.CharacterDataHandler = text
    for name in archive.namelist():
        if name.lower().replace("\\", "/") == part.lower():
            with archive.open(name) as file:
                parser.ParseFile(file)


class _Excel:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._targets: dict[str, str] = {}
        self._parts: dict[str, str] = {}
        self._is_stale = self._in_cell_styles = False
        self._percent_formats = set(_BUILT_IN_PERCENT)
        self._is_percent: list[bool] = []
        self._string_lengths: list[int] = []
        _scan(archive, "_rels/.rels", _check_main_part)
        for part in ("_rels/workbook.xml.rels", "workbook.xml", "styles.xml"):
            _scan(archive, f"xl/{part}", self._start, self._end)
        _scan(archive, "xl/sharedStrings.xml", self._start, text=self._string)

    def survey(self, name: str) -> Survey:
        sheet = _ExcelSheet(self._is_percent, self._string_lengths, self._is_stale)
        _scan(self._archive, self._parts[name], sheet.start, sheet.end, sheet.text)
        return sheet.survey

    def _start(self, tag: str, given: _Attributes) -> None:
        if tag == "Relationship":
            target = given["Target"].removeprefix("/").removeprefix("xl/")
            self._targets[given["Id"]] = posixpath.join("xl", target)
        elif tag == "sheet":
            link = next(value for key, value in given.items() if key.endswith(":id"))
            self._parts.setdefault(given["name"], self._targets.get(link, ""))
        elif tag == "calcPr":
            self._is_stale = given.get("fullCalcOnLoad") in ("1", "true")
        elif tag == "numFmt" and "%" in _FORMAT_LITERALS.sub("", given["formatCode"]):
            self._percent_formats.add(given["numFmtId"])
        elif tag == "cellXfs":
            self._in_cell_styles = True
        elif tag == "xf" and self._in_cell_styles:
            self._is_percent.append(given.get("numFmtId") in self._percent_formats)
        elif tag == "si":
            self._string_lengths.append(0)

    def _end(self, tag: str) -> None:
        self._in_cell_styles &= tag != "cellXfs"

    def _string(self, text: str) -> None:
        if self._string_lengths:
            self._string_lengths[-1] += len(text)


def _check_main_part(_: str, given: _Attributes) -> None:
    is_main = given.get("Type", "").endswith("/officeDocument")
    if is_main and given["Target"].removeprefix("/") != "xl/workbook.xml":
        raise ValueError("its parts are not in their usual places")


class _ExcelSheet:
    def __init__(self, is_percent: list[bool], string_lengths: list[int], is_stale: bool) -> None:
        self.survey = Survey()
        self._percent_styles = {str(style) for style, is_so in enumerate(is_percent) if is_so}
        self._string_lengths, self._is_stale = string_lengths, is_stale
        self._row = self._column = -1
        self._cell: _Attributes = {}
        self._children: list[str] = []
        self._value = ""

    def start(self, tag: str, given: _Attributes) -> None:
        if tag == "row":
            self._row, self._column = int(given.get("r", self._row + 2)) - 1, -1
        elif tag == "c":
            self._cell, self._children, self._value = given, [], ""
            self._column += 1
            if "r" in given:
                self._row, self._column = _position(given["r"])
        elif tag in ("v", "f", "is"):
            self._children.append(tag)

    def text(self, text: str) -> None:
        if self._children[-1:] == ["v"] and len(self._value) < 30:
            self._value += text.strip()

    def end(self, tag: str) -> None:
        if tag != "c" or not self._children:
            return
        survey, at, kind = self.survey, (self._row, self._column), self._cell.get("t")
        survey.reach(self._row + 1, self._column + 1)
        if kind == "s" and self._value:
            survey.characters += self._string_lengths[int(self._value)]
        survey.check_size()
        # Programs that write formulas leave no result, or a 0 and the request to recalculate.
        has_no_result = self._value == "0" if self._value and self._is_stale else not self._value
        if kind == "e":
            survey.unreadable[at] = _ERROR
        elif "f" in self._children and has_no_result and kind != "str":
            survey.unreadable[at] = _UNCALCULATED
        elif self._cell.get("s", "0") in self._percent_styles:
            survey.percent.append(at)
        self._children = []


def _position(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference)
    if not match or not int(match[2]):
        raise ValueError(f"{reference} is no cell")
    column = 0
    for letter in match[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


class _OpenDocument:
    """The library unpacks all sheets of this format at once, so they share one limit."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.sheets: dict[str, Survey] = {}
        self._sheet = Survey()
        self._rows = self._columns = range(0)
        self._cells_before = self._characters = 0
        _scan(archive, "content.xml", self._start, text=self._text)

    def _start(self, tag: str, given: _Attributes) -> None:
        if tag == "table":
            self._cells_before += self._sheet.height * self._sheet.width
            self._sheet = self.sheets[given.get("table:name", "")] = Survey()
            self._rows = range(0)
        elif tag == "table-row":
            self._rows, self._columns = _next(self._rows, given, "rows"), range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            self._columns = _next(self._columns, given, "columns")
            if any(key.startswith("office:") or key == "table:formula" for key in given):
                self._filled(given)
        elif tag == "s":
            self._count(abs(int(given.get("text:c", 1))))

    def _filled(self, given: _Attributes) -> None:
        sheet = self._sheet
        sheet.reach(self._rows.stop, self._columns.stop)
        sheet.check_size()
        check_cells(self._cells_before + sheet.height * sheet.width)
        self._count(len(given.get("office:string-value", "")))
        cells = ((row, column) for row in self._rows for column in self._columns)
        if given.get("calcext:value-type") == "error":
            sheet.unreadable |= dict.fromkeys(cells, _ERROR)
        elif given.get("office:value-type") == "percentage":
            sheet.percent += cells

    def _text(self, text: str) -> None:
        self._count(len(text.strip()))

    def _count(self, characters: int) -> None:
        self._characters += characters * len(self._rows) * len(self._columns)
        if self._characters > limits.UNPACKED_WORKBOOK_BYTES:
            raise _too_large()


def _next(before: range, given: _Attributes, what: str) -> range:
    repeats = max(int(given.get(f"table:number-{what}-repeated", 1)), 1)
    return range(before.stop, before.stop + repeats)
