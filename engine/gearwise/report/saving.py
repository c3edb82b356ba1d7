"""Writing a page, but never over a file that it rests on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from gearwise.catalogs.model import Catalog
from gearwise.files.output import protect, write_text
from gearwise.jobs.model import Job
from gearwise.report.inputs import recordings_of
from gearwise.rulesets.model import RuleSet

Used = Job | RuleSet | Catalog | str


def save_page(path: str, page: str, used: Iterable[Used], *, overwrite: bool) -> None:
    protect(path, [file for item in used for file in _files_of(item)])
    write_text(path, page, overwrite=overwrite)


def _files_of(item: Used) -> Iterator[str | Path | None]:
    if isinstance(item, Job):
        yield item.document.file
        yield from (file for file in recordings_of(item).values() if isinstance(file, Path))
    elif isinstance(item, RuleSet):
        yield from (document.file for document in item.documents)
    elif isinstance(item, Catalog):
        yield from (item.file, item.table_file)
    else:
        yield item
