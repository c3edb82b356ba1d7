"""A batch's progress, its results, and its faulty jobs."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence

from gearwise.analysis.batch.run import Batch, BatchResult
from gearwise.analysis.batch.sources import Pending
from gearwise.cli.output import print_error
from gearwise.cli.views.page import Cell, Page, percent, status, styled
from gearwise.core.errors import GearwiseError
from gearwise.core.selection.reasons import listing

_LONGEST_NAME = 22


def with_progress(jobs: Sequence[Pending]) -> Iterable[Pending]:
    if not sys.stderr.isatty():
        return jobs
    from rich.console import Console
    from rich.progress import track

    return track(jobs, "Selecting", console=Console(stderr=True), transient=True)


def show_batch(batch: Batch, written_to: str | None) -> None:
    page = Page()
    if written_to is None:
        headers = ("Job", "Verdict", "Model", "Used", "Governing", "Figures")
        page.table(headers, map(_row, batch.results), right=[3])
        page.items("Remarks", (f"{r.job}: {text}" for r in batch.results if (text := _remarks(r))))
    page.warnings((*batch.warnings, *(w for result in batch.results for w in result.warnings)))
    page.gap()
    tally = ", ".join(f"{count} {name.replace('_', ' ')}" for name, count in batch.tally.items())
    page.line(f"Jobs: {tally}." + (f" Written to {written_to}" if written_to else ""))
    if batch.maker_only:
        page.line("Only the makers' checks ran.")


def _row(result: BatchResult) -> list[Cell]:
    name = " ".join(result.job.split())
    return [
        name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…",
        styled("error", "red") if result.errors else status(result.verdict),
        result.model or "-",
        percent(result.utilization),
        result.governing or "-",
        {True: "verified", False: "unverified", None: "-"}[result.verified],
    ]


def _remarks(result: BatchResult) -> str:
    text = (
        f"The nearest miss is {result.nearest}." if result.nearest else "",
        f"Order with {result.option}." if result.option and result.model else "",
        f"Unknown: {listing(result.missing)}." if result.missing else "",
        *result.notes,
    )
    return " ".join(filter(None, text))


def show_errors(batch: Batch) -> None:
    print_error(GearwiseError(*(fault for result in batch.results for fault in result.errors)))
