"""Writing a page, but never over a file that it rests on."""

from __future__ import annotations

from collections.abc import Iterable

from gearwise.files.output import protect, write_text
from gearwise.records.sources import Used, files_of


def save_page(path: str, page: str, used: Iterable[Used], *, overwrite: bool) -> None:
    protect(path, files_of(used))
    write_text(path, page, overwrite=overwrite)
