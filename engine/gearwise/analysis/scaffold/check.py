"""Checking a plugin's folder: its files, its packaging, its examples, its rules and its ratings."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from gearwise.analysis.audit.catalogs import audit_catalog
from gearwise.analysis.audit.findings import Finding
from gearwise.analysis.coverage import coverage
from gearwise.analysis.examples import run_examples
from gearwise.analysis.scaffold.project import Project, read_project
from gearwise.analysis.scaffold.rule_audit import own_findings
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, Faults
from gearwise.core.plugins.library import Library, PluginReport, build_library
from gearwise.core.rulesets.model import RuleSet


@attrs.define
class PluginCheck:
    name: str
    catalogs: list[Catalog] = attrs.Factory(list)
    rule_sets: list[RuleSet] = attrs.Factory(list)
    #: What keeps it from loading, here or once it is installed.
    errors: Faults = attrs.Factory(Faults)
    #: How many examples were run, and where their results differ from those expected.
    examples: int = 0
    mismatches: list[Fault] = attrs.Factory(list)
    findings: list[Finding] = attrs.Factory(list)
    warnings: list[Fault] = attrs.Factory(list)

    def failures(self, strict: bool = False) -> list[Fault]:
        """With `strict`, warnings fail too."""
        grave = (f for f in self.findings if f.reaches("warning" if strict else "error"))
        found = (Fault(f.message, file=f.file, line=f.line) for f in grave)
        return [*self.errors, *self.mismatches, *found, *(self.warnings if strict else ())]

    def to_dict(self, strict: bool = False) -> dict[str, Any]:
        return {
            "name": self.name,
            "passed": not self.failures(strict),
            "catalogs": [catalog.id for catalog in self.catalogs],
            "rule_sets": [rules.id for rules in self.rule_sets],
            "examples": self.examples,
            "errors": [fault.to_dict() for fault in (*self.errors, *self.mismatches)],
            "warnings": [fault.to_dict() for fault in self.warnings],
            "findings": [finding.to_dict() for finding in self.findings],
        }


def check_folder(path: str | os.PathLike[str]) -> PluginCheck:
    """It is checked beside the installed plugins, which it may extend and must not clash with."""
    project = read_project(path)
    library = build_library(project.with_installed())
    check = PluginCheck(project.name, warnings=list(project.doubts()))
    for report in library.plugins:
        if report.distribution == project.name:
            check.errors += report.faults or _packaging(project, report, library)
            check.catalogs += (library.catalogs[id] for id in report.catalogs)
            check.rule_sets += (library.rule_sets[id] for id in report.rule_sets)
    for rules in check.rule_sets:
        with check.errors.caught():
            _run_examples(rules, check)
            check.findings += own_findings(rules, library)
    for catalog in check.catalogs:
        default = None if catalog.kind == "motor" else library.default_rules(catalog)
        check.findings += audit_catalog(catalog, default, library.practice(catalog.kind))
        check.warnings += catalog.warnings
    return check


def _packaging(project: Project, report: PluginReport, library: Library) -> list[Fault]:
    files = list(_files_read(report, library))
    if not files:
        message = f"The hooks of '{report.name}' return no file."
        return [Fault(message, "Return the paths of its manifests and rule sets.")]
    return list(project.unpackaged(report.name, files))


def _files_read(report: PluginReport, library: Library) -> Iterator[str]:
    for catalog in map(library.catalogs.__getitem__, report.catalogs):
        yield from (catalog.file, catalog.table_file)
        for option in catalog.manifest.data.get("options", ()):
            if "table" in option:
                yield str(Path(catalog.file).parent / option["table"])
    for id in report.rule_sets:
        for document in library.rule_sets[id].documents:
            yield str(document.file)
            if not document.data.get("extends", "").endswith(".toml"):
                break


def _run_examples(rules: RuleSet, check: PluginCheck) -> None:
    results = run_examples(rules)
    check.examples += len(results)
    check.mismatches += (mismatch for result in results for mismatch in result.mismatches)
    if not results:
        cure = "Add [[examples]] with results that you have worked out."
        check.warnings.append(rules.document.fault((), "The rule set has no example.", cure))
        return
    for target, reached in coverage(rules, (result.outcome for result in results)).items():
        if not reached:
            message = f"No example reaches this: {target.what}."
            check.warnings.append(rules.document.fault(target.entry.path, message, "Add one."))
