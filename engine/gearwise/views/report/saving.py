"""Writing a page, but never over a file that it rests on."""

from __future__ import annotations

from collections.abc import Iterable

from gearwise.analysis.records.sources import Used, files_of
from gearwise.core.files.output import protect, write_text


def save_page(path: str, page: str, used: Iterable[Used], *, overwrite: bool) -> None:
    protect(path, files_of(used))
    write_text(path, page, overwrite=overwrite)
