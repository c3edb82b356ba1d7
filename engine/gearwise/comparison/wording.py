"""What the terminal, the report and the workbench all say where a rule set offers no part."""

from __future__ import annotations

from collections.abc import Iterator

from gearwise.comparison.answers import Answer
from gearwise.comparison.stretches import Stretch
from gearwise.selection.reasons import listing
from gearwise.selection.wording import grouped

_NO_PART = {"incomplete": "cannot judge", "not_recommended": "not recommended"}


def no_part(stretch: Stretch, refused: str = "none passes") -> str:
    return _NO_PART.get(stretch.maker_verdict, refused)


def is_unsure(answer: Answer, maker_only: bool) -> bool:
    """Whether it is for lack of data that no part passes."""
    if not maker_only and answer.overruled:
        return answer.overruled.verdict == "incomplete"
    return bool(answer.lacks or answer.faults)


def needs(answer: Answer) -> Iterator[str]:
    for names, catalogs in grouped(sorted(answer.lacks), answer.lacks.__getitem__).items():
        yield f"needs {listing(names)} for {listing(catalogs)}."
