"""The part of a rule set's audit that its author answers for."""

from __future__ import annotations

from gearwise.analysis.audit.findings import Finding
from gearwise.analysis.audit.rule_sets import audit_rule_set
from gearwise.core.plugins.library import Library
from gearwise.core.rulesets.model import RuleSet

#: The check runs the examples itself, and reports them in its own way.
_OF_EXAMPLES = ("failed-example", "uncovered")


def own_findings(rules: RuleSet, library: Library) -> list[Finding]:
    """The errors and warnings in its own files, and the errors that it causes in others."""
    parent = _installed_parent(rules, library)
    foreign = {document.data["id"] for document in parent.documents} if parent else set()
    found = [
        finding
        for finding in audit_rule_set(rules, library)
        if finding.code not in _OF_EXAMPLES and finding.severity != "info"
        if finding.origin not in foreign or finding.severity == "error"
    ]
    # A finding without a line belongs to no one entry, so it too may come from the parent.
    doubtful = [finding for finding in found if finding.origin in foreign or finding.line is None]
    if not (parent and doubtful):
        return found
    inherited = set(map(_summary_line, audit_rule_set(parent, library)))
    return [f for f in found if f not in doubtful or _summary_line(f) not in inherited]


def _installed_parent(rules: RuleSet, library: Library) -> RuleSet | None:
    """A file that it extends by path, and that no plugin offers, counts as its own."""
    for document in rules.documents[1:]:
        installed = library.rule_sets.get(document.data["id"])
        if installed and installed.document.data == document.data:
            return installed
    return None


def _summary_line(finding: Finding) -> tuple[object, ...]:
    span = (finding.witness or {}).get("range", {})
    return (finding.code, finding.severity, finding.where, *span.values())
