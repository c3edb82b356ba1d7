"""The rule sets and catalogs that an engine has. A plugin is in whole, or is left out whole."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

import attrs

from gearwise.catalogs.load import load_catalog
from gearwise.catalogs.model import Catalog
from gearwise.errors import Fault, Faults, GearwiseError, quoted, refusal, suggestion
from gearwise.files.document import read_document
from gearwise.registry.plugins import Plugin
from gearwise.rulesets.compiler import compile_rule_set
from gearwise.rulesets.files import RuleFile, check_rule_file
from gearwise.rulesets.model import RuleSet


@attrs.frozen
class PluginReport:
    """What a plugin adds or, if it has `faults`, why it is left out."""

    name: str
    distribution: str
    version: str
    catalogs: tuple[str, ...]
    rule_sets: tuple[str, ...]
    faults: tuple[Fault, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "distribution": self.distribution,
            "version": self.version,
            "catalogs": list(self.catalogs),
            "rule_sets": list(self.rule_sets),
            "errors": [fault.to_dict() for fault in self.faults],
        }


@attrs.frozen(eq=False)
class Library:
    files: Mapping[str, RuleFile]
    rule_sets: Mapping[str, RuleSet]
    catalogs: Mapping[str, Catalog]
    #: The ids of the rule sets that come with the engine itself.
    core: frozenset[str]
    plugins: tuple[PluginReport, ...]

    @property
    def left_out(self) -> tuple[PluginReport, ...]:
        return tuple(plugin for plugin in self.plugins if plugin.faults)

    def rule_file(self, id: str) -> RuleFile:
        if id not in self.files:
            raise self.not_installed("rule set", id, self.files)
        return self.files[id]

    def not_installed(self, what: str, id: str, known: Iterable[str]) -> GearwiseError:
        cure = suggestion(id, known) if known else "Install the plugin that has it."
        for plugin in self.left_out:
            cure += f" The plugin '{plugin.name}' is left out: {plugin.faults[0]}"
        return refusal(f"No {what} {quoted(id)} is installed.", cure)

    def core_sets(self, kind: str) -> Iterator[RuleSet]:
        return (r for id, r in self.rule_sets.items() if id in self.core and r.selects == kind)

    def practice(self, kind: str) -> tuple[RuleSet, ...]:
        """Our own checks, which run beside any maker's."""
        return tuple(rules for rules in self.core_sets(kind) if rules.role == "practice")

    def default_rules(self, catalog: Catalog) -> RuleSet:
        if catalog.rules is not None:
            return self.rule_sets[self.rule_file(catalog.rules).id]
        for rules in self.core_sets(catalog.kind):
            if rules.document.data.get("fallback"):
                return rules
        message = f"The table names no rule set, and there is no default for a {catalog.kind}."
        raise refusal(message, "Name one with --rules.", file=catalog.file)


def check_fit(rules: RuleSet, catalog: Catalog) -> None:
    """Refuse rules that judge another kind of part, or that take a column for something else."""
    if rules.selects != catalog.kind:
        message = f"'{rules.id}' judges a {rules.selects}, but each row here is a {catalog.kind}."
        raise refusal(message, "Choose another rule set or catalog.", file=catalog.file)
    for name, unit in rules.columns.items():
        column = catalog.columns.get(name)
        if column and (column.unit and column.unit.dimension) != (unit and unit.dimension):
            has, needs = (u.dimension if u else "a text" for u in (column.unit, unit))
            message = f"The column '{name}' is {has}, but '{rules.id}' reads it as {needs}."
            raise refusal(message, "Give it the same unit in both.", file=catalog.file)


@attrs.define(eq=False)
class _Offer:
    """One plugin's files, on their way into the library."""

    plugin: Plugin
    files: list[RuleFile] = attrs.Factory(list)
    catalogs: list[Catalog] = attrs.Factory(list)
    faults: Faults = attrs.Factory(Faults)

    def read(self) -> None:
        with self.faults.caught():
            manifests, rule_files = self.plugin.files()
            for path in manifests:
                with self.faults.caught():
                    self.catalogs.append(load_catalog(path))
            for path in rule_files:
                with self.faults.caught():
                    self.files.append(check_rule_file(read_document(path)))
                    self.faults += self.files[-1].faults

    def claims(self) -> Iterator[tuple[str, str]]:
        yield "plugin name", self.plugin.name
        yield from (("rule set id", file.id) for file in self.files)
        yield from (("catalog id", catalog.id) for catalog in self.catalogs)

    def report(self) -> PluginReport:
        plugin, sound = self.plugin, not self.faults
        return PluginReport(
            plugin.name,
            plugin.distribution,
            plugin.version,
            tuple(sorted(catalog.id for catalog in self.catalogs if sound)),
            tuple(sorted(file.id for file in self.files if sound)),
            tuple(dict.fromkeys(self.faults)),
        )


def build_library(plugins: Iterable[Plugin]) -> Library:
    """The order of `plugins` changes nothing."""
    folder = Path(str(resources.files("gearwise_rules")))
    core = {f.id: f for f in (check_rule_file(read_document(p)) for p in folder.glob("*.toml"))}
    offers = [_Offer(p) for p in sorted(plugins, key=lambda p: (p.name, p.distribution))]
    for offer in offers:
        offer.read()
    _settle_claims(offers, core)
    while True:  # leaving one plugin out can take away what another builds on
        standing = [offer for offer in offers if not offer.faults]
        library = _assemble(core, standing, tuple(offer.report() for offer in offers))
        if not any(offer.faults for offer in standing):
            return library


def _settle_claims(offers: list[_Offer], core: Mapping[str, RuleFile]) -> None:
    """The core keeps its ids, then the shipped plugins. Equals that clash are all left out."""
    taken = {("rule set id", id): "Gearwise itself" for id in core}
    for shipped in (True, False):
        claimants: dict[tuple[str, str], list[_Offer]] = defaultdict(list)
        for offer in offers:
            if offer.plugin.is_shipped == shipped and not offer.faults:
                for claim in offer.claims():
                    claimants[claim].append(offer)
        for claim, rivals in claimants.items():
            for index, offer in enumerate(rivals):
                others = [
                    f"the plugin '{o.plugin.name}'" for o in rivals[:index] + rivals[index + 1 :]
                ]
                if holder := taken.get(claim) or next(iter(others), None):
                    message = f"The {claim[0]} '{claim[1]}' is taken by {holder}."
                    offer.faults.append(Fault(message, "Choose another, or uninstall one."))
            taken.setdefault(claim, f"the plugin '{rivals[0].plugin.name}'")


def _assemble(
    core: Mapping[str, RuleFile], offers: list[_Offer], reports: tuple[PluginReport, ...]
) -> Library:
    files = {**core, **{file.id: file for offer in offers for file in offer.files}}
    catalogs = {catalog.id: catalog for offer in offers for catalog in offer.catalogs}
    compiled: dict[str, RuleSet] = {}
    library = Library(files, compiled, dict(sorted(catalogs.items())), frozenset(core), reports)
    for id in sorted(core):
        compiled[id] = compile_rule_set(core[id], library.rule_file)
    for offer in offers:
        for file in offer.files:
            with offer.faults.caught():
                compiled[file.id] = compile_rule_set(file, library.rule_file)
    if not any(offer.faults for offer in offers):
        for offer in offers:
            for catalog in offer.catalogs:
                with offer.faults.caught(file=catalog.file):
                    if catalog.rules is not None:
                        check_fit(library.default_rules(catalog), catalog)
    return library
