"""An audit as Markdown, by maker. It names no path, so it reads the same on every machine."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence

from gearwise.analysis.audit.findings import Finding
from gearwise.analysis.audit.run import Audit, AuditSection

#: Findings that say no more than their code are named in one line.
_LISTED = {
    ("unsourced", "warning"): "Without a source (unsourced, a warning)",
    ("inferred", "info"): "Reconstructed, not read in the source (inferred)",
    ("dead-rule", "info"): "Shown, but read by no check (dead-rule)",
}
_MARKUP = re.compile(r"[\\`*\[\]<>|~&#$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_UNSEEN = re.compile("[\\s\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+")


def as_markdown(audit: Audit) -> str:
    """From second-level headings down."""
    blocks = [summary(audit), *(_table(audit.left_out, "") if audit.left_out else ())]
    ordered = sorted(
        audit.sections, key=lambda s: (not s.subject.maker, s.subject.maker.casefold())
    )
    for maker, sections in itertools.groupby(ordered, lambda section: section.subject.maker):
        blocks.append(f"## {_text(maker) or 'No maker named'}")
        for section in sections:
            blocks += _section(section)
    return "\n\n".join(blocks) + "\n"


def summary(audit: Audit) -> str:
    counts = audit.counts
    errors, warnings = (f"{counts[n]} {n}{'s' * (counts[n] != 1)}" for n in ("error", "warning"))
    rest = f"{counts['info']} for information, {counts['acknowledged']} acknowledged"
    return f"{errors}, {warnings}, {rest}."


def in_short(section: AuditSection) -> tuple[list[Finding], list[str]]:
    """The findings that need a paragraph each, and sentences that stand for the rest."""
    brief = [f for f in section.findings if (f.code, f.severity) in _LISTED and not f.acknowledged]
    sentences = [
        f"{label}: {', '.join(places)}."
        for kind, label in _LISTED.items()
        if (places := [f.where for f in brief if (f.code, f.severity) == kind])
    ]
    sentences += [
        f"It also has {n} of the findings listed for {id}." for id, n in section.inherited.items()
    ]
    rest = [finding for finding in section.findings if finding not in brief]
    return rest, sentences if sentences or rest else ["No findings."]


def _section(section: AuditSection) -> Iterator[str]:
    subject = section.subject
    yield f"### {_text(subject.id)}: {_text(subject.title)}"
    findings, sentences = in_short(section)
    if findings:
        yield from _table(findings, subject.id)
    yield from map(_text, sentences)


def _table(findings: Sequence[Finding], subject: str) -> Iterator[str]:
    rows = ["| Severity | Code | Where | Finding |", "|---|---|---|---|"]
    for finding in findings:
        where = finding.where + (f" in {finding.origin}" if finding.origin != subject else "")
        accepted = f" Acknowledged: {finding.acknowledged}" if finding.acknowledged else ""
        cells = (finding.severity, finding.code, where, finding.message + accepted)
        rows.append(f"| {' | '.join(map(_text, cells))} |")
    yield "\n".join(rows)


def _text(text: str) -> str:
    """On one line, and with nothing that Markdown would act on."""
    return _MARKUP.sub(lambda match: f"\\{match[0]}", _UNSEEN.sub(" ", text).strip())
