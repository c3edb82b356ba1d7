"""The findings of an audit."""

from __future__ import annotations

from collections.abc import Iterator

from gearwise.analysis.audit.markdown import in_short, summary
from gearwise.analysis.audit.run import Audit
from gearwise.web.operations import audit_of
from gearwise.web.request import ApiRequest
from gearwise.web.workbench import blocks
from gearwise.web.workbench.blocks import Block


def findings_view(request: ApiRequest) -> Block:
    audit = audit_of(request)
    return blocks.view(summary(audit), "fail" if audit.fails() else "", (), _content(audit))


def _content(audit: Audit) -> Iterator[Block | None]:
    yield blocks.heading(summary(audit))
    for section in audit.sections:
        findings, sentences = in_short(section)
        for finding in findings:
            badge = blocks.status("acknowledged" if finding.acknowledged else finding.severity)
            origin = f" in {finding.origin}" if finding.origin != section.subject.id else ""
            accepted = finding.acknowledged and f"Acknowledged: {finding.acknowledged}"
            yield blocks.step(
                [badge, f" {finding.code} ", blocks.aside(f"at {finding.where}{origin}")],
                [
                    blocks.line(finding.message),
                    blocks.line(accepted, "faint") if accepted else None,
                ],
            )
        yield from map(blocks.line, sentences)
