"""A batch: one line for each job."""

from __future__ import annotations

from gearwise.analysis.batch.run import Batch, BatchResult
from gearwise.core.selection.reasons import listing
from gearwise.views.document import (
    NONE,
    Block,
    Inline,
    ListBlock,
    Look,
    Paragraph,
    ResultDocument,
    Status,
    TableBlock,
    TableColumn,
    Unbroken,
    WarningsBlock,
)
from gearwise.views.wording import percent, shortened, verdict_words

_LONGEST_NAME = 22


def present_batch(batch: Batch, look: Look) -> ResultDocument:
    """If it is written to a file, only the tally and the warnings are repeated here."""
    shown = () if batch.output else batch.results
    counts = ", ".join(f"{count} {verdict_words(name)}" for name, count in batch.tally.items())
    columns = ("Job", "Verdict", "Model", TableColumn("Used", True), "Governing", "Figures")
    blocks: list[Block | None] = [
        TableBlock("", columns, map(_row, shown)),
        ListBlock("Remarks", (f"{r.job}: {text}" for r in shown if (text := _remarks(r)))),
        WarningsBlock((*batch.warnings, *(w for result in batch.results for w in result.warnings))),
        Paragraph("Only the makers' checks ran." * batch.maker_only),
    ]
    summary = f"Jobs: {counts}." + (f" Written to {batch.output}" if batch.output else "")
    return ResultDocument(title="", label="Batch", summary=summary, blocks=blocks)


def _row(result: BatchResult) -> list[Inline]:
    return [
        shortened(result.job, _LONGEST_NAME),
        Status(result.verdict),
        Unbroken(result.model or NONE),
        percent(result.utilization),
        result.governing or NONE,
        {True: "verified", False: "unverified", None: NONE}[result.verified],
    ]


def _remarks(result: BatchResult) -> str:
    sentences = (
        f"The nearest miss is {result.nearest}." if result.nearest else "",
        f"Order with {result.option}." if result.option and result.model else "",
        f"Unknown: {listing(result.missing)}." if result.missing else "",
        *result.notes,
    )
    return " ".join(filter(None, sentences))
