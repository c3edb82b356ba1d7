"""Whether a recorded choice still holds, and what has changed."""

from __future__ import annotations

from gearwise.analysis.records.verify import Verification
from gearwise.cli.views.page import Page, percent
from gearwise.core.selection.reasons import listing
from gearwise.views.wording import title_of

_HEADINGS = {
    "engine": "Engine",
    "rules": "Rule sets",
    "catalog": "Catalogs",
    "recording": "Recordings",
    "choice": "The choice",
    "rating": "Its ratings",
    "check": "Its checks",
}
_STYLES = {"holds": "green", "unproven": "yellow", "fails": "red"}


def show_verification(verification: Verification) -> None:
    page, best, data = Page(), verification.best, verification.record.data
    page.heading(verification.name + (f", recorded on {data['date']}" if "date" in data else ""))
    page.line(_finding(verification), _STYLES[verification.status])
    if verification.smaller:
        page.line(f"A smaller part passes now: {title_of(verification.smaller)}.")
    elif verification.selection and not verification.holds:
        page.line(f"Best today: {title_of(best)}." if best else "Nothing passes today.")
    if not (verification.changes or verification.obstacles):
        page.line("Nothing has changed.")
    page.items("Not to be had today", verification.obstacles, "yellow")
    for kind, heading in _HEADINGS.items():
        page.items(heading, (change for change in verification.changes if change.kind == kind))
    if verification.selection:
        page.warnings(verification.selection.warnings)
        page.items("Notes", verification.selection.notes)


def _finding(verification: Verification) -> str:
    choice, candidate = verification.choice, verification.candidate
    if choice is None:
        return "The record holds no choice: nothing passed when it was written."
    if candidate is None:
        return f"The choice can no longer be shown to hold: {choice['model']}."
    part = title_of(candidate)
    if verification.status == "unproven":
        return f"The choice cannot be shown to hold: {part}, needs {listing(candidate.missing)}."
    share = f" at {percent(candidate.utilization)}" if candidate.utilization is not None else ""
    text = "holds" if verification.holds else "does not hold"
    return f"The choice {text}: {part}. {candidate.governing} governs{share}."
