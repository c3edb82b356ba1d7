"""What changed between two rule sets or catalogs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gearwise.analysis.diff.changes import Change
from gearwise.analysis.diff.difference import Difference
from gearwise.analysis.diff.moves import EditionVerdict, Move
from gearwise.cli.views.page import Page

_HEADINGS = {
    "about": "In general",
    "parameter": "Parameters",
    "input": "Inputs",
    "column": "Columns",
    "value": "Values",
    "check": "Checks",
    "row": "Models",
    "option": "Options",
    "rating": "Ratings",
}
_MOST_LINES = 60


def show_difference(difference: Difference, old: str, new: str) -> None:
    page, count = Page(), len(difference.changes)
    page.heading(f"From {old} to {new}")
    page.line(f"Changes in meaning: {count}." if count else "They mean the same.")
    for kind, heading in _HEADINGS.items():
        _changes(page, heading, [change for change in difference.changes if change.kind == kind])
    for move in difference.moves:
        _move(page, move)
    if count and not difference.moves:
        page.gap()
        page.line("No job was found whose verdict moves.")
    _changes(page, "In words only", list(difference.remarks))
    page.items("Notes", difference.notes)


def _changes(page: Page, heading: str, changes: list[Change]) -> None:
    if not changes:
        return
    page.heading(heading)
    for change in changes[:_MOST_LINES]:
        if change.action == "changed" and len(str(change)) > page.width - 2:
            page.line(f"{change.where}:", indent=2, hang=2)
            page.line(f"- {change.before}", "red", indent=4, hang=2)
            page.line(f"+ {change.after}", "green", indent=4, hang=2)
        else:
            page.line(change, indent=2, hang=2)
    if len(changes) > _MOST_LINES:
        page.line(f"… and {len(changes) - _MOST_LINES} more, which --json lists.", indent=2)


def _side(side: EditionVerdict) -> str:
    return side.verdict.replace("_", " ") + (f" ({side.check})" if side.check else "")


def _move(page: Page, move: Move) -> None:
    page.heading(f"A verdict moves: {_side(move.before)} → {_side(move.after)}")
    before, after = move.before.job, move.after.job
    for name in {**before, **after}:
        table = before.get(name, {}) | after.get(name, {})
        for segment in table.pop("segments", ()):
            page.line(f"segment: {_keys(segment)}", indent=2, hang=2)
        if table:
            page.line(f"{name}: {_keys(table)}", indent=2, hang=2)
    if ratings := {name: value for name, value in move.part.items() if name != "model"}:
        page.line(f"part: {_keys(ratings)}", indent=2, hang=2)


def _keys(table: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{key} {' to '.join(value) if isinstance(value, list) else value}"
        for key, value in table.items()
    )
