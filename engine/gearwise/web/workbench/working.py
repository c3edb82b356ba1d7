"""One candidate's checks, remedies and calculation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gearwise.core.files.document import dotted
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import has_ratio
from gearwise.core.selection.outcome import CheckResult
from gearwise.core.units import System
from gearwise.machine.selection import Selection, first_look
from gearwise.machine.train.writing import full_name
from gearwise.views.calculation import Line, work_out
from gearwise.views.report.equations import equations, is_by_segment
from gearwise.views.wording import NO_REMEDY, own_source, title_of
from gearwise.web.operations import selection_of
from gearwise.web.request import ApiRequest
from gearwise.web.workbench import blocks, remarks
from gearwise.web.workbench.blocks import Block, Inline


def working_view(request: ApiRequest) -> Block:
    """Of the model that was clicked, or else of the first in the list."""
    model = request.options["model"]
    if model is None:
        field = selection_of(request)
        hopeful, misses = first_look(field)
        if not (first := field.best or next(iter([*hopeful, *misses]), None)):
            notes = [blocks.items("Notes", field.notes)]
            return blocks.view("There is no candidate.", "fail", field.warnings, notes)
        model = full_name(first.listed)
    selection = selection_of(request, model)
    part = selection.candidates[0]
    summary_line = f"{title_of(part)}: {part.verdict.replace('_', ' ')}"
    tone = blocks.tone_of(part.verdict)
    if selection.kind == "gearbox" and not has_ratio(selection.job, part.listed.cell("ratio")):
        summary_line, tone = f"{part.model} is not of the ratio that the job asks for.", "fail"
    return blocks.view(summary_line, tone, selection.warnings, _content(selection, request.system))


def _content(selection: Selection, system: System) -> Iterator[Block | None]:
    part = selection.candidates[0]
    if part.verdict != "pass":
        remedies = [remarks.remedy(found, system, "It") for found in selection.remedies]
        yield blocks.items("What would make it pass", remedies or [NO_REMEDY])
    yield checks_table(f"Checks of {part.model}", part.checks, system)
    key, name = (selection.kind, "model"), full_name(part.listed)
    if selection.job.document.get(key) is None:
        pin = blocks.apply("Name it in the job", {key: name}, f"{dotted(key)} = {name}")
        yield blocks.line([pin, " Then only this part is considered."], "faint")
    yield from remarks.caveats(selection, system)
    for section in work_out(part, system):
        rules = section.rules
        ran = [line for line in section.checks if line.check and line.check.status != "skipped"]
        if ran or section.values:
            whose = "The maker's rules" if rules.role == "maker" else "Ours, not the maker's"
            yield blocks.heading(f"{whose}: {rules.title} ({rules.id})")
            yield blocks.line(f"Source: {rules.source}", "faint") if rules.source else None
            yield from (_step(line, rules) for line in (*section.values, *ran))


def checks_table(title: str, checks: Iterable[CheckResult], system: System) -> Block | None:
    def row(check: CheckResult) -> list[Inline]:
        tone = "faint" if check.advice else blocks.tone_of(check.status)
        return [
            [check.title, blocks.aside(check.reason)],
            blocks.status(check.status, check.advice),
            *(side.text(system) if side else "–" for side in (check.demand, check.limit)),
            blocks.bar(None if check.status == "missing" else check.utilization, tone),
            blocks.unbroken(check.rules),
        ]

    headers = ("Check", "Status", "Demand", "Limit", "Utilization", "Rules")
    ran = (check for check in checks if check.status != "skipped")
    return blocks.table(title, headers, map(row, ran), figures=(2, 3))


def _step(line: Line, rules: RuleSet) -> Block:
    entry, check = line.entry, line.check
    title: list[Inline] = [entry.title, " ", blocks.aside("inferred" if entry.inferred else "")]
    if check:
        title += [" ", blocks.status(check.status, check.advice)]
    rows = ([row.heading, row.outcome] for row in line.rows)
    taken = (at for at, row in enumerate(line.rows) if row.taken)
    is_listed = check is not None or is_by_segment(line)
    source = own_source(entry, rules)
    asides = (
        check.reason if check else "",
        line.erratum and f"Erratum: {line.erratum}",
        entry.note,
        source and f"Source: {source}",
    )
    content = [
        blocks.line(f"Looked up by {line.key}") if line.key else None,
        blocks.table("", (), rows, marked=taken),
        *(blocks.line(blocks.formula(node)) for node in equations(line)),
        blocks.line(line.result) if is_listed and line.result else None,
        *(blocks.line(text, "faint") for text in asides if text),
    ]
    return blocks.step(title, content)
