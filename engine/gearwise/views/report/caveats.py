"""What a verdict does not say."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gearwise.analysis.report import SizingReport
from gearwise.core.errors import Fault
from gearwise.core.selection.binding import has_ratio
from gearwise.core.selection.notes import MAKER_ONLY, cycle_notes, is_borrowed, unverified_notes
from gearwise.core.selection.outcome import CheckResult
from gearwise.core.selection.ranking import Candidate
from gearwise.core.units import System, format_number
from gearwise.views.calculation import work_out
from gearwise.views.wording import unchecked_by_reason

#: In the order in which they are shown.
_KINDS = (
    "Doubtful", "Advice", "Unverified", "Borrowed", "Inferred", "Assumed", "Not checked", "Catalogs"
)  # fmt: skip
_MOST_IN_BRIEF = 2
_OTHER_CASES = "the checks for other cases than this one"
_LEAD_INS = {
    "Inferred": "Steps that no maker's guide prints, in ",
    "Catalogs": "There are remarks on the figures of ",
}


class Caveat(NamedTuple):
    kind: str
    text: str
    #: What stands for it on the first page, in a list with others of its kind; "" if all of it.
    brief: str = ""


def caveats_of(report: SizingReport, system: System) -> dict[str, list[Caveat]]:
    found = dict.fromkeys(_caveats(report, system))
    by_kind = {kind: [caveat for caveat in found if caveat.kind == kind] for kind in _KINDS}
    return {kind: caveats for kind, caveats in by_kind.items() if caveats}


def in_brief(caveats: list[Caveat]) -> str:
    """Caveats of one kind, short enough for the first page."""
    whole = [caveat.text for caveat in caveats if not caveat.brief]
    named = list(dict.fromkeys(caveat.brief for caveat in caveats if caveat.brief))
    more = len(whole) - _MOST_IN_BRIEF
    wording = [*whole[:_MOST_IN_BRIEF], *([f"And {more} more."] if more > 0 else [])]
    listed = ", ".join(sorted(named, key=lambda text: text == _OTHER_CASES))
    listed = listed and _LEAD_INS.get(caveats[0].kind, "") + listed
    if listed.split(" ")[0].rstrip(",").isalpha():  # a key keeps its spelling
        listed = listed[0].upper() + listed[1:]
    return " ".join([*wording, *([f"{listed}."] if listed else [])])


def _caveats(report: SizingReport, system: System) -> Iterator[Caveat]:
    parts = [choice.part for choice in report.choices if choice.part]
    for part in parts:
        yield from _of_rules(part)
        yield from _of_checks(part, system, f" ({part.model})" * (len(parts) > 1))
    jobs = [report.job, *(choice.asked.job for choice in report.choices)]
    warnings: list[Fault] = [warning for job in jobs for warning in job.warnings]
    warnings += [warning for catalog in report.own_catalogs for warning in catalog.warnings]
    warnings += report.accuracy.warnings if report.accuracy else ()
    yield from (Caveat("Doubtful", str(warning)) for warning in warnings)
    for plugin in report.choices[0].asked.left_out:
        text = f"The plugin {plugin.name} is left out: {plugin.faults[0]}"
        yield Caveat("Doubtful", text, f"the plugin {plugin.name} is left out")
    yield from (Caveat("Unverified", note) for note in unverified_notes(report.own_catalogs))
    for catalog in report.own_catalogs:
        if catalog.caveats:
            yield Caveat("Catalogs", f"{catalog.id}: {' '.join(catalog.caveats)}", catalog.id)
    for note in cycle_notes(report.job):
        yield Caveat("Assumed", note, "how the cycle follows from the job")


def _of_rules(part: Candidate) -> Iterator[Caveat]:
    catalog, procedure = part.listed.catalog, part.run.procedure
    if catalog.kind == "gearbox" and not has_ratio(part.run.job, part.listed.cell("ratio")):
        ratio = format_number(part.listed.cell("ratio"))
        yield Caveat("Doubtful", f"{part.model} has the ratio {ratio}, which the job rules out.")
    if is_borrowed(procedure.rules, catalog):
        text = f"{part.model} is judged by {part.rules}, not known to be its maker's own procedure."
        yield Caveat("Borrowed", text)
    for section in work_out(part):
        ran = [line for line in section.checks if line.check and line.check.status != "skipped"]
        steps = [line.entry.title for line in (*section.values, *ran) if line.entry.inferred]
        rules = section.rules
        if steps or rules.has_inferred_steps:
            steps = steps or [entry.title for entry in rules.entries.values() if entry.inferred]
            text = f"Not read in a maker's guide, in {rules.id}: {'; '.join(dict.fromkeys(steps))}."
            yield Caveat("Inferred", text, rules.id)
    if not procedure.practice:
        yield Caveat("Not checked", MAKER_ONLY)


def _of_checks(part: Candidate, system: System, whose: str) -> Iterator[Caveat]:
    for name, default in part.assumed.items():
        yield Caveat("Assumed", f"{name} is taken to be {default}.", f"{name} = {default}")
    yield from (Caveat("Assumed", note) for note in part.notes)
    for check in part.checks:
        if check.advice and check.status in ("fail", "not_recommended"):
            yield Caveat("Advice", f"Not met{whose}: {finding(check, system)}.")
    for reason, checks in unchecked_by_reason(part).items():
        titles = "; ".join(dict.fromkeys(f"“{check.title}”" for check in checks))
        for check in checks:
            is_for_other = reason.startswith("applies only")
            brief = _OTHER_CASES if is_for_other else check.id.replace("_", " ")
            yield Caveat("Not checked", f"{titles}{whose}: {reason}.", brief)


def finding(check: CheckResult, system: System) -> str:
    """A check with its figures, or with what it lacks."""
    if check.reason:
        return f"{check.title} ({check.reason})"
    if check.demand and check.limit:
        return f"{check.title}, {check.demand.text(system)} against {check.limit.text(system)}"
    return check.title
