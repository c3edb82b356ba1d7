"""The rule sets and catalogs that an engine has. A plugin is in whole, or is left out whole."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import attrs

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, Faults, GearwiseError, input_error, quoted, suggestion
from gearwise.core.files.document import read_document
from gearwise.core.plugins.discovery import Plugin
from gearwise.core.plugins.loaded import LoadedPlugin, settle_claims
from gearwise.core.rulesets.compiler import compile_rule_set
from gearwise.core.rulesets.files import RuleFile, chain, check_rule_file
from gearwise.core.rulesets.model import RuleSet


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
    #: The plugins that are left out, with the ids they would add; None where that is not known.
    withheld: Sequence[tuple[PluginReport, frozenset[str] | None]] = ()

    @property
    def left_out(self) -> tuple[PluginReport, ...]:
        return tuple(plugin for plugin in self.plugins if plugin.faults)

    def rule_file(self, id: str) -> RuleFile:
        if id not in self.files:
            raise self.not_installed("rule set", id, self.files)
        return self.files[id]

    def not_installed(self, what: str, id: str, known: Iterable[str]) -> GearwiseError:
        cure = suggestion(id, known) if known else "Install the plugin that has it."
        if owner := next((plugin for plugin, ids in self.withheld if id in (ids or ())), None):
            cure = f"Its plugin '{owner.name}' is left out: {owner.faults[0]}"
        else:
            suspects = [plugin for plugin, ids in self.withheld if ids is None]
            if len(suspects) == 1:
                cure += f" The plugin '{suspects[0].name}' is left out: {suspects[0].faults[0]}"
            elif suspects:
                names = ", ".join(plugin.name for plugin in suspects)
                cure += f" These plugins are left out, and `gearwise list` says why: {names}."
        return input_error(f"No {what} {quoted(id)} is installed.", cure)

    def core_sets(self, kind: str) -> Iterator[RuleSet]:
        return (r for id in sorted(self.core) if (r := self.rule_sets[id]).selects == kind)

    def practice(self, kind: str) -> tuple[RuleSet, ...]:
        """Our own checks, which run beside any maker's."""
        return tuple(rules for rules in self.core_sets(kind) if rules.role == "practice")

    def fallback(self, kind: str) -> RuleSet | None:
        """The rule set for tables that name none."""
        return next((r for r in self.core_sets(kind) if r.document.data.get("fallback")), None)

    def default_rules(self, catalog: Catalog) -> RuleSet:
        if catalog.rules is not None:
            return self.rule_sets[self.rule_file(catalog.rules).id]
        if rules := self.fallback(catalog.kind):
            return rules
        message = f"The table names no rule set, and there is no default for a {catalog.kind}."
        raise input_error(message, "Name one with --rules.", file=catalog.file)


def check_fit(rules: RuleSet, catalog: Catalog) -> None:
    """Refuse rules that judge another kind of part, or that take a column for something else."""
    if rules.selects != catalog.kind:
        message = f"'{rules.id}' judges a {rules.selects}, but each row here is a {catalog.kind}."
        raise input_error(message, "Choose another rule set or catalog.", file=catalog.file)
    for name, unit in rules.columns.items():
        column = catalog.columns.get(name)
        if column and (column.unit and column.unit.dimension) != (unit and unit.dimension):
            has, needs = (u.dimension if u else "a text" for u in (column.unit, unit))
            message = f"The column '{name}' is {has}, but '{rules.id}' reads it as {needs}."
            raise input_error(message, "Give it the same unit in both.", file=catalog.file)


def check_replacements(rules: RuleSet, practice: Sequence[RuleSet]) -> None:
    """Refuse a check that claims to replace one that does not exist."""
    known = [id for other in practice for id in other.checks]
    Faults(
        check.entry.document.fault(
            (*check.entry.path, "replaces", id),
            f"{quoted(id)} is not a good-practice check.",
            suggestion(id, known),
        )
        for check in rules.checks.values()
        for id in check.replaces
        if id not in known
    ).raise_any()


def build_library(plugins: Iterable[Plugin]) -> Library:
    """The order of `plugins` changes nothing, and neither does giving one twice."""
    folder = Path(str(resources.files("gearwise_rules")))
    core = {f.id: f for f in (check_rule_file(read_document(p)) for p in folder.glob("*.toml"))}
    distinct = {id(plugin.target): plugin for plugin in sorted(plugins, key=lambda p: p.name)}
    loaded_plugins = sorted(map(LoadedPlugin.of, distinct.values()), key=lambda loaded: loaded.rank)
    settle_claims(loaded_plugins, core)
    while True:  # leaving one plugin out can take away what another builds on
        standing = [loaded for loaded in loaded_plugins if not loaded.faults]
        library = _assemble(core, loaded_plugins)
        if not any(loaded.faults for loaded in standing):
            return library


def _report(loaded: LoadedPlugin) -> PluginReport:
    plugin, sound = loaded.plugin, not loaded.faults
    return PluginReport(
        plugin.name,
        plugin.distribution,
        plugin.version,
        tuple(sorted(catalog.id for catalog in loaded.catalogs if sound)),
        tuple(sorted(file.id for file in loaded.files if sound)),
        tuple(dict.fromkeys(loaded.faults)),
    )


def _assemble(core: Mapping[str, RuleFile], loaded_plugins: list[LoadedPlugin]) -> Library:
    """The library of the offers that are sound so far. What is amiss in one is noted there."""
    standing = [loaded for loaded in loaded_plugins if not loaded.faults]
    files = {**core, **{file.id: file for loaded in standing for file in loaded.files}}
    catalogs = {catalog.id: catalog for loaded in standing for catalog in loaded.catalogs}
    compiled: dict[str, RuleSet] = {}
    library = Library(
        files,
        compiled,
        dict(sorted(catalogs.items())),
        frozenset(core),
        tuple(map(_report, loaded_plugins)),
        [(_report(loaded), loaded.ids) for loaded in loaded_plugins if loaded.faults],
    )

    def compile_file(file: RuleFile) -> RuleSet:
        parent = compiled.get(file.document.data.get("extends", ""))
        compiled[file.id] = compile_rule_set(file, library.rule_file, parent)
        return compiled[file.id]

    for file in sorted(core.values(), key=lambda f: (len(chain(f, library.rule_file)), f.id)):
        compile_file(file)
    for loaded in standing:
        for file in loaded.files:
            with loaded.guarded(file.document.file):
                rules = compile_file(file)
                check_replacements(rules, library.practice(rules.selects))
                _check_role(rules)
    if faulty := [loaded for loaded in standing if loaded.faults]:
        _spare_heirs(faulty)
        return library
    for loaded in standing:
        for catalog in loaded.catalogs:
            with loaded.guarded(catalog.file):
                _check_default(catalog, library)
    return library


def _check_role(rules: RuleSet) -> None:
    """A plugin's checks would never run beside other makers', and it must not seem that they do."""
    claims = {"role": rules.role == "practice", "fallback": rules.document.data.get("fallback")}
    message, cure = "Only Gearwise's own rule sets can be this.", "Remove the line."
    Faults(rules.document.fault((key,), message, cure) for key in claims if claims[key]).raise_any()


def _spare_heirs(faulty: list[LoadedPlugin]) -> None:
    """One that inherits another's fault waits a round, and is then told which plugin it lacks."""
    at_fault = {file: loaded for loaded in faulty for file in loaded.faulty_files}
    heirs = [o for o in faulty if any(at_fault.get(f.file, o) is not o for f in o.faults)]
    for loaded in heirs if len(heirs) < len(faulty) else ():
        loaded.faults.clear()


def _check_default(catalog: Catalog, library: Library) -> None:
    """A catalog that cannot be judged would stop every selection over all catalogs."""
    if catalog.rules is None and catalog.kind == "motor":
        return
    rules = library.default_rules(catalog)
    check_fit(rules, catalog)
    if not rules.checks:
        message, cure = f"The rule set '{rules.id}' has no checks.", "Name one that has."
        raise GearwiseError(catalog.manifest.fault(("rules",), message, cure))
