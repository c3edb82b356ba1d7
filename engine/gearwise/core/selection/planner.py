"""From what a caller names (ids, paths, loaded objects) to a shelf and a completed job."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Sequence
from functools import lru_cache

import attrs

from gearwise.core.catalogs.columns import KINDS
from gearwise.core.catalogs.load import load_catalog
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Faults, GearwiseError, input_error, quoted
from gearwise.core.files.document import read_document
from gearwise.core.files.text import Upload
from gearwise.core.jobs.model import Job
from gearwise.core.plugins.library import Library, check_fit, check_replacements
from gearwise.core.rulesets.compiler import compile_rule_set
from gearwise.core.rulesets.files import check_rule_file
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.rulesets.scope import NAMED_PARTS
from gearwise.core.selection.binding import (
    GEARED,
    CatalogRow,
    check_given,
    named_part,
    noting_unread,
    with_parts,
)
from gearwise.core.selection.catalog_set import CatalogSet, lay_out
from gearwise.core.selection.procedure import Procedure, combine
from gearwise.machine.axis.chain import Chain, sets_limits
from gearwise.machine.axis.chain_rules import link_chain, makers_values
from gearwise.machine.axis.components import CHAIN_KINDS, listed_components, named_components
from gearwise.machine.jobs import require_movement

RulesLike = RuleSet | str | os.PathLike[str] | Upload
CatalogLike = Catalog | str | os.PathLike[str] | Upload

SELECTABLE = ("gearbox", "coupling")
_ACCURACY_RULES = "accuracy"


def is_file(name: object) -> bool:
    """An installed id has been ruled out. What looks like no path is taken as a wrong id."""
    if not isinstance(name, str | os.PathLike | Upload):
        raise input_error(f"{quoted(name)} is not an id or a file.", "Give an id or a path.")
    return not isinstance(name, str) or os.path.isfile(name) or any(mark in name for mark in "./\\")


def usual_kind(catalogs: Iterable[Catalog]) -> str:
    """What is selected unless the caller says: a gearbox, if there is any."""
    kinds = {catalog.kind for catalog in catalogs}
    return "coupling" if "coupling" in kinds and "gearbox" not in kinds else "gearbox"


def require_cycle(job: Job) -> None:
    if job.cycle is None:
        cure = "Add a [cycle]; `gearwise init` writes an example."
        raise GearwiseError(job.document.fault(("cycle",), "The job has no cycle.", cure))


class Planner:
    """One for each library. It remembers recent layouts, and is safe across threads."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.procedure = lru_cache(maxsize=64)(self._procedure)
        self._catalog_set = lru_cache(maxsize=16)(self._lay_out)
        self._limited = lru_cache(maxsize=64)(Procedure.with_limits)
        self._linked = lru_cache(maxsize=64)(lambda *sets: combine(link_chain(*sets)))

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

    def resolve(
        self,
        catalogs: Iterable[CatalogLike] | CatalogLike | None,
        rules: RulesLike | None,
        kind: str | None,
    ) -> tuple[tuple[Catalog, ...], RuleSet | None, str | None]:
        """The catalogs and rule set that a caller names, and the kind of part if either says."""
        rule_set = None if rules is None else self.rule_set(rules)
        kind = kind or (rule_set.selects if rule_set else None)
        return self.catalogs(catalogs, kind), rule_set, kind

    def _procedure(self, rules: RuleSet, maker_only: bool) -> Procedure:
        return combine(rules, () if maker_only else self.library.practice(rules.selects))

    def catalog_set(
        self,
        catalogs: Sequence[Catalog],
        rules: RuleSet | None,
        kind: str,
        maker_only: bool,
        *,
        limits: bool = True,
    ) -> CatalogSet:
        """The catalogs of one kind, each under `rules` or else under its own default.

        The checks of a job's accuracy limits run beside them. Pass `limits=sets_limits(job)` to
        spare a job that has none, or False if you check them yourself.
        """
        return self._catalog_set(tuple(catalogs), rules, kind, maker_only, limits)

    def _lay_out(
        self,
        catalogs: tuple[Catalog, ...],
        rules: RuleSet | None,
        kind: str,
        maker_only: bool,
        limits: bool,
    ) -> CatalogSet:
        if kind not in SELECTABLE:
            raise input_error(f"A {kind} cannot be selected.", f"Choose {' or '.join(SELECTABLE)}.")
        own = [catalog for catalog in catalogs if catalog.kind == kind]
        if not own:
            cure = "`gearwise list` shows the catalogs and their kinds."
            for plugin in self.library.left_out:
                cure += f" The plugin '{plugin.name}' is left out: {plugin.faults[0]}"
            raise input_error(f"None of the catalogs lists a {kind}.", cure)
        procedures = {}
        for catalog in own:
            chosen = rules or self.library.default_rules(catalog)
            check_fit(chosen, catalog)
            if not chosen.checks:
                cure = "Name a rule set that extends it, or add [checks] to it."
                raise input_error(f"The rule set '{chosen.id}' has no checks.", cure)
            if limits and chosen.role == "limits":
                chosen = self.accuracy(catalog, chosen).rules
            procedure = self.procedure(chosen, maker_only)
            if limits and chosen.role != "limits":
                procedure = self._limited(procedure, self.accuracy(catalog, chosen).rules)
            procedures[catalog] = procedure
        return lay_out(own, list(procedures.values()))

    def accuracy(self, catalog: Catalog | None, rules: RuleSet | None = None) -> Procedure:
        """The accuracy rules for a catalog's parts, with what their own rule set adds.

        `rules` are those that the caller chose. They stand in for a catalog without its own.
        """
        core = self.library.rule_sets[_ACCURACY_RULES]
        if rules and rules.role == "limits":
            core, rules = rules, None
        if catalog and (rules is None or catalog.rules in self.library.rule_sets):
            with contextlib.suppress(GearwiseError):  # without one, the table's figures stand
                rules = self.library.default_rules(catalog)
        return self._linked(core, rules if rules and makers_values(rules) else None)

    def chain(self, job: Job, catalogs: Sequence[Catalog], selecting: Sequence[str] = ()) -> Chain:
        """The job's `accuracy.components`, or else the gearbox and coupling that it names.

        Beside candidates of the kinds in `selecting`, a named part that the list lacks is added.
        """
        places = (catalogs, tuple(self.library.catalogs.values()))
        components = listed_components(job, *places)
        if selecting or not components:
            kinds = [kind for kind in CHAIN_KINDS if kind not in selecting]
            have = [component.listed for component in components]
            named = [c for c in named_components(job, kinds, *places) if c.listed not in have]
            # In front, a gearbox's ratio shrinks no other component's share.
            components = [c for c in named if c.is_gear] + components
            components += [c for c in named if not c.is_gear]
        return Chain(job, components, lambda c: self.accuracy(c.catalog))

    def complete(
        self, job: Job, catalog_set: CatalogSet, catalogs: Sequence[Catalog]
    ) -> tuple[Job, tuple[CatalogRow, ...]]:
        """The job with the figures of the other parts that it names, and those parts.

        A job with accuracy limits also gets the figures of the rest of its chain.
        """
        kind = catalog_set.catalogs[0].kind
        require_movement(job)
        if kind == "gearbox" and any(group.procedure.reads_cycle for group in catalog_set.groups):
            require_cycle(job)
        if "given" in job.fields:
            in_use = (group.procedure.rules for group in catalog_set.groups)
            check_given(job, [*in_use, *self.library.rule_sets.values()])
            job = noting_unread(job, (r for g in catalog_set.groups for r in g.procedure.rule_sets))
        named = self.named_parts(job, catalogs, but=kind)
        job = with_parts(job, named)
        if sets_limits(job) and any(
            r.role == "limits" for r in catalog_set.groups[0].procedure.rule_sets
        ):
            chain = self.chain(job, catalogs, [kind])
            warnings = dict.fromkeys((*job.warnings, *chain.doubts([kind])))
            job = attrs.evolve(chain.job, warnings=tuple(warnings)).with_inputs(
                chain.inputs_for(kind)
            )
        elif kind == "coupling" and "components" in job.fields.get("accuracy", {}):
            components = listed_components(job, catalogs, tuple(self.library.catalogs.values()))
            job = job.with_inputs({GEARED: float(any(c.is_gear for c in components))})
        return job, named

    def named_parts(
        self, job: Job, catalogs: Sequence[Catalog], but: str = ""
    ) -> tuple[CatalogRow, ...]:
        """The motor and gearbox that a job names: from `catalogs`, or else any installed."""
        kinds = [kind for kind in NAMED_PARTS if kind != but and f"{kind}.model" in job.inputs]
        places = (catalogs, tuple(self.library.catalogs.values())) if kinds else ()
        return tuple(filter(None, (named_part(job, kind, *places) for kind in kinds)))

    def check_installed(self, job: Job, warnings: Faults) -> None:
        """Note the models and inputs of a job that nothing installed knows.

        An input that every rule set declaring it refuses is raised.
        """
        installed = tuple(self.library.catalogs.values())
        for kind in KINDS:
            with warnings.caught():
                named_part(job, kind, installed)
        with warnings.caught():
            listed_components(job, installed)
        with warnings.caught():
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
