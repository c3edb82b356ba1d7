"""An audit on the terminal."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gearwise.analysis.audit.findings import Finding
from gearwise.analysis.audit.markdown import in_short, summary
from gearwise.analysis.audit.run import Audit
from gearwise.cli.views.page import Page, styled

_STYLES = {"error": "red", "warning": "yellow", "info": ""}


def show_audit(audit: Audit, replays: Mapping[int, Sequence[str]]) -> None:
    """`replays` has the commands that replay a finding's witness, by the finding's `id()`."""
    page = Page()
    for finding in audit.left_out:
        _finding(page, finding, ())
    for section in audit.sections:
        page.heading(f"{section.subject.id}: {section.subject.title}")
        findings, sentences = in_short(section)
        for finding in findings:
            _finding(page, finding, replays.get(id(finding), ()))
        for sentence in sentences:
            page.gap()
            page.line(sentence, indent=2, hang=2)
    page.heading(summary(audit))
    if not replays and any("job" in (finding.witness or ()) for finding in audit.findings):
        page.line("--witnesses FOLDER writes the jobs and parts that reproduce them.", "dim")


def _finding(page: Page, finding: Finding, replays: Sequence[str]) -> None:
    page.gap()
    style = "dim" if finding.acknowledged else _STYLES[finding.severity]
    page.line(f"{finding.severity}: {finding.code} at {finding.where}", style, indent=2, hang=2)
    page.line(finding.message, indent=4)
    if finding.acknowledged:
        page.line(f"Acknowledged: {finding.acknowledged}", indent=4)
    place = f"{finding.file}:{finding.line}" if finding.line else finding.file
    for text in filter(None, (finding.file and place, *replays)):
        page.raw(styled(f"    {text}", "dim"))
