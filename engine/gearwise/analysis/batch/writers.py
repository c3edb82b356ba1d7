"""A batch's results as CSV, as a workbook or as JSON Lines. In a spreadsheet, text stays text."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs

import gearwise
from gearwise.analysis.batch.run import Batch, BatchResult
from gearwise.analysis.records.save import Name
from gearwise.core.errors import input_error, quoted
from gearwise.core.files.output import protect, refuse_existing, replacing

_COLUMNS = tuple(field.name for field in attrs.fields(BatchResult))
# A spreadsheet that is set to semicolons starts a cell after each of them, too.
_FORMULA_START = re.compile(r"^(?=[\t\r]|\s*[=+\-@])|(?<=;)(?=[=+\-@])")
_WIDEST = 60

Value = str | float | bool | None


def _values(result: BatchResult) -> Iterator[Value]:
    for name in _COLUMNS:
        value = getattr(result, name)
        if isinstance(value, tuple):
            value = (", " if name == "missing" else " ").join(map(str, value)) or None
        yield value.encode("utf-8", "replace").decode() if isinstance(value, str) else value


def _as_csv(batch: Batch) -> bytes:
    def cell(value: Value) -> Value:
        if isinstance(value, bool):
            return str(value).lower()
        return _FORMULA_START.sub("'", value) if isinstance(value, str) else value

    buffer = io.StringIO()
    rows = (map(cell, _values(result)) for result in batch.results)
    csv.writer(buffer).writerows([_COLUMNS, *rows])
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _as_json_lines(batch: Batch) -> bytes:
    return "".join(json.dumps(r.to_dict(), allow_nan=False) + "\n" for r in batch.results).encode()


def _as_workbook(batch: Batch) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped]

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        rows = [list(_values(result)) for result in batch.results]
        sheet = _sheet(workbook, "Results", _COLUMNS, rows)
        sheet.autofilter(0, 0, len(rows), len(_COLUMNS) - 1)
        about: list[Sequence[Value]] = [("engine", "gearwise", gearwise.__version__, None)]
        about += [("rule set", r.id, r.version, r.hash) for r in batch.rule_sets]
        about += [("catalog", c.id, c.version, c.hash) for c in batch.catalogs]
        _sheet(workbook, "Versions", ("kind", "id", "version", "hash"), about)
    return buffer.getvalue()


def _sheet(
    workbook: Any, name: str, headers: Sequence[str], rows: Sequence[Sequence[Value]]
) -> Any:
    sheet, percent = workbook.add_worksheet(name), workbook.add_format({"num_format": "0.0%"})
    sheet.write_row(0, 0, headers, workbook.add_format({"bold": True}))
    sheet.freeze_panes(1, 1)
    for column, header in enumerate(headers):
        longest = max(len(str(cell or "")) for cell in (header, *(row[column] for row in rows)))
        sheet.set_column(column, column, min(longest + 3, _WIDEST))
        for line, row in enumerate(rows, 1):
            if isinstance(value := row[column], str):
                # The library takes a text in these tags for markup of its own.
                sheet.write_string(line, column, value + " " * value.endswith("</r>"))
            elif value is not None:
                sheet.write(line, column, value, percent if header == "utilization" else None)
    return sheet


_FORMATS = {".csv": _as_csv, ".xlsx": _as_workbook, ".jsonl": _as_json_lines}


def check_output(path: Name, inputs: Sequence[Name | None], *, overwrite: bool) -> None:
    """Call this before the batch too, so that nobody waits for a refusal."""
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS:
        message = f"The ending {quoted(suffix)} names no format that a batch is written in."
        raise input_error(message, f"Choose from {', '.join(_FORMATS)}.", file=os.fspath(path))
    protect(path, inputs)
    if not overwrite:
        refuse_existing(path)
    if not Path(path).parent.is_dir():
        raise input_error("Its folder does not exist.", "Create it first.", file=os.fspath(path))


def write_batch(batch: Batch, path: Name, *, overwrite: bool = False) -> None:
    read = {*(r.file for r in batch.results), *(workbook.table_file for workbook in batch.catalogs)}
    check_output(path, list(read), overwrite=overwrite)
    content = _FORMATS[Path(path).suffix.lower()](batch)
    with replacing(path, overwrite=overwrite) as scratch:
        scratch.write_bytes(content)
