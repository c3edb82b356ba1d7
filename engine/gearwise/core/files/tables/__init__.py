"""The one reader of tables: delimited text and workbooks, as people really save them."""

from gearwise.core.files.tables.cells import Cell, decimal_mark, is_unknown, read_number, read_text
from gearwise.core.files.tables.headers import Header, column_key
from gearwise.core.files.tables.layout import HEAD_BYTES, Layout, detect_layout
from gearwise.core.files.tables.notes import without_notes
from gearwise.core.files.tables.reader import read_table
from gearwise.core.files.tables.table import Table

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
