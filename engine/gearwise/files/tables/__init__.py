"""The one reader of tables: delimited text and workbooks, as people really save them."""

from gearwise.files.tables.cells import Cell, decimal_mark, is_unknown, read_number, read_text
from gearwise.files.tables.headers import Header, column_key
from gearwise.files.tables.layout import HEAD_BYTES, Layout, detect_layout
from gearwise.files.tables.notes import without_notes
from gearwise.files.tables.reader import read_table
from gearwise.files.tables.table import Table

__all__ = [
    "HEAD_BYTES",
    "Cell",
    "Header",
    "Layout",
    "Table",
    "column_key",
    "decimal_mark",
    "detect_layout",
    "is_unknown",
    "read_number",
    "read_table",
    "read_text",
    "without_notes",
]
