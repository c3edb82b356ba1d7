"""What the terminal, the report and the workbench all say where a rule set offers no part."""

from __future__ import annotations

from collections.abc import Iterator

from gearwise.analysis.compare.answers import Answer
from gearwise.analysis.compare.intervals import SweepInterval
from gearwise.core.selection.reasons import listing
from gearwise.views.wording import grouped

_NO_PART = {"incomplete": "cannot judge", "not_recommended": "not recommended"}


def no_part(interval: SweepInterval, refused: str = "none passes") -> str:
    return _NO_PART.get(interval.maker_verdict, refused)


def is_unsure(answer: Answer, maker_only: bool) -> bool:
    """Whether it is for lack of data that no part passes."""
    if not maker_only and answer.overruled:
        return answer.overruled.verdict == "incomplete"
    return bool(answer.lacks or answer.faults)


def needs(answer: Answer) -> Iterator[str]:
    for names, catalogs in grouped(sorted(answer.lacks), answer.lacks.__getitem__).items():
        yield f"needs {listing(names)} for {listing(catalogs)}."
