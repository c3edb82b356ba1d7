"""One candidate's calculation, as it would be done by hand."""

from __future__ import annotations

from rich.text import Text

from gearwise.cli.views.page import STATUS_STYLES, Page, bar, status, styled
from gearwise.cli.views.selection import show_footer, show_remarks
from gearwise.core.formulas.notation import as_text
from gearwise.core.rulesets.model import Entry, RuleSet
from gearwise.core.selection.outcome import CheckResult
from gearwise.core.selection.reasons import listing
from gearwise.core.units import System
from gearwise.machine.selection import Selection
from gearwise.views.calculation import Line, Row, work_out
from gearwise.views.wording import NO_REMEDY, own_source, title_of


def show_working(selection: Selection, system: System) -> None:
    page, candidate = Page(), selection.candidates[0]
    page.heading(f"{selection.job.name}: {title_of(candidate)}")
    verdict = f"Verdict: {candidate.verdict.replace('_', ' ')}"
    if candidate.governing:
        verdict += f", governed by {candidate.governing}"
    if candidate.missing:
        verdict += f". Unknown: {listing(candidate.missing)}"
    page.line(f"{verdict}.", STATUS_STYLES[candidate.verdict])
    for section in work_out(candidate, system):
        _section_heading(page, section.rules)
        for line in section.values:
            _value(page, line, section.rules)
        for line in section.checks:
            if line.check and line.check.status != "skipped":
                _check(page, line, line.check, section.rules)
        skipped = (line.check for line in section.checks if line.check)
        page.items("Not checked", (f"{c.id}: {c.reason}" for c in skipped if c.status == "skipped"))
    show_remarks(page, candidate, system, unchecked=False)
    if candidate.verdict != "pass":
        remedies = [f"It passes {remedy.text(system)}." for remedy in selection.remedies]
        page.items("What would make it pass", remedies or [NO_REMEDY])
    show_footer(page, selection)


def _section_heading(page: Page, rules: RuleSet) -> None:
    whose = {"practice": "Ours, not the maker's", "limits": "The job's own limits"}.get(
        rules.role, "The maker's rules"
    )
    page.heading(f"{whose}: {rules.id} ({rules.title})")
    page.line("─" * min(page.width, 80), "dim")
    if rules.source:
        page.line(f"Source: {rules.source}", "dim", hang=2)


def entry_heading(entry: Entry) -> str:
    symbol = entry.data.get("symbol")
    return (
        entry.title + (f" ({symbol})" if symbol else "") + (" [inferred]" if entry.inferred else "")
    )


def _value(page: Page, line: Line, rules: RuleSet) -> None:
    page.heading(entry_heading(line.entry))
    if line.key:
        page.line(f"by {line.key}", indent=2, hang=2)
    show_rows(page, line.rows)
    steps = [as_text(node) for node in (line.formula, line.numbers) if node]
    first, *rest = dict.fromkeys([*steps, line.result])
    name = line.entry.id
    page.line(f"{name} = {first}", indent=2, hang=4)
    for step in rest:
        page.line(f"= {step}", indent=3 + len(name) if len(name) < 24 else 4, hang=2)
    show_provenance(page, line, rules)


def show_rows(page: Page, rows: tuple[Row, ...]) -> None:
    width = min(max((len(row.heading) for row in rows), default=0), 20)
    for row in rows:
        text = f"{row.heading:<{width}}  →  {row.outcome}"
        if row.taken:
            page.line(f"▶ {text}", "bold", indent=2, hang=4)
        else:
            page.line(text, "dim", indent=4, hang=2)


def _check(page: Page, line: Line, check: CheckResult, rules: RuleSet) -> None:
    page.heading(f"{'Advice' if check.advice else 'Check'} {check.id}: {entry_heading(line.entry)}")
    for text in dict.fromkeys(as_text(node) for node in (line.formula, line.numbers) if node):
        page.line(text, indent=2, hang=2)
    share = [bar(check.utilization, check.status)] if check.utilization is not None else []
    page.raw(
        Text("  ").join(
            [Text(), status(check.status), *share, *map(styled, filter(None, [line.result]))]
        )
    )
    if check.reason:
        page.line(check.reason, indent=2, hang=2)
    show_provenance(page, line, rules)


def show_provenance(page: Page, line: Line, rules: RuleSet) -> None:
    entry = line.entry
    source = own_source(entry, rules)
    for text in (
        line.erratum and f"Erratum: {line.erratum}",
        entry.note,
        source and f"Source: {source}",
    ):
        if text:
            page.line(text, "dim", indent=2, hang=2)
