"""From what a caller names (ids, paths, loaded objects) to a shelf and a completed job."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import lru_cache

from gearwise.catalogs.columns import KINDS
from gearwise.catalogs.load import load_catalog
from gearwise.catalogs.model import Catalog
from gearwise.errors import Faults, GearwiseError, quoted, refusal
from gearwise.files.document import read_document
from gearwise.files.text import Upload
from gearwise.jobs.load import require_movement
from gearwise.jobs.model import Job
from gearwise.registry.library import Library, check_fit
from gearwise.rulesets.compiler import compile_rule_set
from gearwise.rulesets.files import check_rule_file
from gearwise.rulesets.model import RuleSet
from gearwise.rulesets.scope import NAMED_PARTS
from gearwise.selection.binding import Listed, check_given, named_part, with_parts
from gearwise.selection.procedure import Procedure, check_replacements, combine
from gearwise.selection.shelf import Shelf, lay_out

RulesLike = RuleSet | str | os.PathLike[str] | Upload
CatalogLike = Catalog | str | os.PathLike[str] | Upload

SELECTABLE = ("gearbox", "coupling")


def is_file(name: object) -> bool:
    """An installed id has been ruled out. What looks like no path is taken as a wrong id."""
    if not isinstance(name, str | os.PathLike | Upload):
        raise refusal(f"{quoted(name)} is not an id or a file.", "Give an id or a path.")
    return not isinstance(name, str) or os.path.isfile(name) or any(mark in name for mark in "./\\")


def require_cycle(job: Job) -> None:
    if job.cycle is None:
        cure = "Add a [cycle]; `gearwise init` writes an example."
        raise GearwiseError(job.document.fault(("cycle",), "The job has no cycle.", cure))


class Planner:
    """One for each library. It remembers recent layouts, and is safe across threads."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.procedure = lru_cache(maxsize=64)(self._procedure)
        self._shelf = lru_cache(maxsize=16)(self._lay_out)

    def rule_set(self, rules: RulesLike) -> RuleSet:
        library = self.library
        if isinstance(rules, RuleSet):
            return rules
        if isinstance(rules, str) and (rules in library.rule_sets or not is_file(rules)):
            return library.rule_sets[library.rule_file(rules).id]
        is_file(rules)
        compiled = compile_rule_set(check_rule_file(read_document(rules)), library.rule_file)
        check_replacements(compiled, library.practice(compiled.selects))
        return compiled

    def catalog(self, catalog: CatalogLike, kind: str | None = None) -> Catalog:
        installed = self.library.catalogs
        if isinstance(catalog, Catalog):
            return catalog
        if isinstance(catalog, str) and catalog in installed:
            return installed[catalog]
        if not is_file(catalog):
            raise self.library.not_installed("catalog", str(catalog), installed)
        return load_catalog(catalog, kind)

    def catalogs(
        self, catalogs: Iterable[CatalogLike] | CatalogLike | None, kind: str | None = None
    ) -> tuple[Catalog, ...]:
        """Those named, each once, or else all that are installed."""
        if catalogs is None:
            return tuple(self.library.catalogs.values())
        if isinstance(catalogs, str) or not isinstance(catalogs, Iterable):
            catalogs = [catalogs]
        loaded, faults = {}, Faults()
        for item in catalogs:
            try:
                catalog = self.catalog(item, kind)
                loaded[catalog.id, catalog.hash] = catalog
            except GearwiseError as error:
                faults += error.faults
        faults.raise_any()
        return tuple(loaded.values())

    def _procedure(self, rules: RuleSet, maker_only: bool) -> Procedure:
        return combine(rules, () if maker_only else self.library.practice(rules.selects))

    def shelf(
        self, catalogs: Sequence[Catalog], rules: RuleSet | None, kind: str, maker_only: bool
    ) -> Shelf:
        """The catalogs of one kind, each under `rules` or else under its own default."""
        return self._shelf(tuple(catalogs), rules, kind, maker_only)

    def _lay_out(
        self, catalogs: tuple[Catalog, ...], rules: RuleSet | None, kind: str, maker_only: bool
    ) -> Shelf:
        if kind not in SELECTABLE:
            raise refusal(f"A {kind} cannot be selected.", f"Choose {' or '.join(SELECTABLE)}.")
        own = [catalog for catalog in catalogs if catalog.kind == kind]
        if not own:
            cure = "`gearwise list` shows the catalogs and their kinds."
            for plugin in self.library.left_out:
                cure += f" The plugin '{plugin.name}' is left out: {plugin.faults[0]}"
            raise refusal(f"None of the catalogs lists a {kind}.", cure)
        procedures = {}
        for catalog in own:
            chosen = rules or self.library.default_rules(catalog)
            check_fit(chosen, catalog)
            if not chosen.checks:
                cure = "Name a rule set that extends it, or add [checks] to it."
                raise refusal(f"The rule set '{chosen.id}' has no checks.", cure)
            procedures[catalog] = self.procedure(chosen, maker_only)
        return lay_out(own, list(procedures.values()))

    def complete(
        self, job: Job, shelf: Shelf, catalogs: Sequence[Catalog]
    ) -> tuple[Job, tuple[Listed, ...]]:
        """The job with the figures of the other parts that it names, and those parts."""
        kind = shelf.catalogs[0].kind
        require_movement(job)
        if kind == "gearbox" and any(group.procedure.reads_cycle for group in shelf.groups):
            require_cycle(job)
        if "given" in job.fields:
            in_use = (group.procedure.rules for group in shelf.groups)
            check_given(job, [*in_use, *self.library.rule_sets.values()])
        named = self.named_parts(job, catalogs, but=kind)
        return with_parts(job, named), named

    def named_parts(
        self, job: Job, catalogs: Sequence[Catalog], but: str = ""
    ) -> tuple[Listed, ...]:
        """The motor and gearbox that a job names: from `catalogs`, or else any installed."""
        kinds = [kind for kind in NAMED_PARTS if kind != but and f"{kind}.model" in job.inputs]
        places = (catalogs, tuple(self.library.catalogs.values())) if kinds else ()
        return tuple(filter(None, (named_part(job, kind, *places) for kind in kinds)))

    def check_installed(self, job: Job, doubts: Faults) -> None:
        """Note the models and inputs of a job that nothing installed knows.

        An input that every rule set declaring it refuses is raised.
        """
        installed = tuple(self.library.catalogs.values())
        for kind in KINDS:
            with doubts.caught():
                named_part(job, kind, installed)
        with doubts.caught():
            check_given(job, self.library.rule_sets.values())
        faults = Faults()
        for key, written in job.fields.get("given", {}).items():
            readers = [r.inputs[key] for r in self.library.rule_sets.values() if key in r.inputs]
            refusals = Faults()
            for reader in readers:
                with job.document.at(("given", key), refusals):
                    reader.read(written)
            faults += refusals[:1] if len(refusals) == len(readers) else []
        faults.raise_any()
