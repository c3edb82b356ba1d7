"""The audit of a rule set, with all that it inherits."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import attrs

from gearwise.analysis.audit.bands import audit_bands
from gearwise.analysis.audit.blind_spots import audit_blind_spots
from gearwise.analysis.audit.cases import audit_cases
from gearwise.analysis.audit.dead_rules import audit_checks, audit_unused
from gearwise.analysis.audit.errata import audit_errata
from gearwise.analysis.audit.findings import NOT_ANALYSED, Finding, settled
from gearwise.analysis.audit.provenance import audit_examples, audit_sources
from gearwise.analysis.audit.reversals import audit_reversals
from gearwise.analysis.audit.sampling import sample
from gearwise.analysis.audit.study import SEARCHES, OutOfSearches, Study
from gearwise.analysis.audit.trials import MODEL
from gearwise.analysis.audit.witness import JOBS
from gearwise.core.errors import GearwiseError
from gearwise.core.kinds.model import Kind
from gearwise.core.plugins.library import Library
from gearwise.core.rulesets.model import RuleSet

_PARTS: dict[str, Callable[[Study], Iterator[Finding]]] = {
    "tables": audit_bands,
    "cases": audit_cases,
    "errata": audit_errata,
    "reversals": audit_reversals,
    "blind spots": audit_blind_spots,
    "checks": audit_checks,
    "unused entries": audit_unused,
    "sources": audit_sources,
    "examples": audit_examples,
    "inputs": Study.unreached,
}


def audit_rule_set(rules: RuleSet, library: Library) -> list[Finding]:
    """`library` has the sets that it extends, the practice sets, and models that jobs can name."""
    practice = library.practice(rules.selects) if rules.role == "maker" else ()
    pool = sample([rules, *practice], list(library.catalogs.values()))
    study = Study(rules, practice, library.rule_file, pool)
    if rules.document.data.get("any_kind"):  # `select` could not replay a witness
        message = "It judges no kind by itself. Audit a set that extends or includes it."
        return [study.in_file(NOT_ANALYSED, "info", "id", message)]
    findings = (finding for subject in _PARTS for finding in _part(study, subject))
    return settled(
        (_naming(f, rules.part_kind) for f in findings) if rules.role == "limits" else findings,
        rules.documents,
    )


def _naming(finding: Finding, kind: Kind) -> Finding:
    """The accuracy of a job is that of the part which it names."""
    witness = finding.witness or {}
    jobs = {key: witness[key] | {kind.id: {"model": MODEL}} for key in JOBS if key in witness}
    return attrs.evolve(finding, witness={**witness, **jobs}) if jobs else finding


def _part(study: Study, subject: str) -> Iterator[Finding]:
    study.searches_left = SEARCHES
    try:
        yield from _PARTS[subject](study)
        return
    except OutOfSearches:
        reason = f"It reached the limit of {SEARCHES} searches."
    except GearwiseError as error:  # a goal is a few steps deeper than the rules it is made of
        reason = error.faults[0].message
    message = f"The audit of {subject} stopped, and may have missed some. {reason}"
    yield study.in_file(NOT_ANALYSED, "warning", "id", message)
