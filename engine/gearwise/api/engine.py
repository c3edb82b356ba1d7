"""The facade that programs and commands use."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, input_error, quoted
from gearwise.core.plugins.discovery import Plugin, chosen, installed, of_object
from gearwise.core.plugins.library import PluginReport, build_library
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import CatalogRow, find_model, named_part, with_parts
from gearwise.core.selection.outcome import Outcome
from gearwise.core.selection.planner import (
    SELECTABLE,
    CatalogLike,
    Planner,
    RulesLike,
    require_cycle,
    usual_kind,
)
from gearwise.core.selection.ranking import Ranking
from gearwise.core.selection.run import Run
from gearwise.core.selection.tables import PartTable
from gearwise.machine.axis.chain import sets_limits
from gearwise.machine.jobs import JobLike, load_job
from gearwise.machine.selection import CycleFigures, Selection

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from gearwise.analysis.audit.run import Audit
    from gearwise.analysis.compare.comparison import Comparison
    from gearwise.core.screening.result import Screening
    from gearwise.machine.accuracy.figures import Accuracy
    from gearwise.machine.train.result import Train

Catalogs = Iterable[CatalogLike] | CatalogLike | None

#: The core rule set whose values describe a load alone.
_LOAD_RULES = "base"


class Engine:
    """Rule sets and catalogs, and what can be asked of them.

    `plugins` names the installed plugins to use, and may hold objects with hooks of their own.
    Without it, all that are installed are used. They load on first use. An engine has no state
    in common with any other, is safe across threads, and can be pickled.
    """

    def __init__(self, plugins: Iterable[object] | None = None) -> None:
        wanted = [plugins] if isinstance(plugins, str) else plugins
        self.__setstate__({"plugins": installed() if wanted is None else chosen(wanted)})

    def __getstate__(self) -> dict[str, list[Plugin]]:
        return {"plugins": self._plugins}

    def __setstate__(self, state: dict[str, list[Plugin]]) -> None:
        self._plugins: list[Plugin] = state["plugins"]
        self._lock = threading.RLock()
        self._loaded: Planner | None = None

    def register(self, plugin: object, name: str | None = None) -> None:
        """Add an object or a module with hooks. If it is faulty, `plugins` says why."""
        with self._lock:
            self._plugins = [*self._plugins, of_object(plugin, name)]
            self._loaded = None

    @property
    def _planner(self) -> Planner:
        with self._lock:
            if self._loaded is None:
                self._loaded = Planner(build_library(self._plugins))
            return self._loaded

    @property
    def plugins(self) -> tuple[PluginReport, ...]:
        """Each plugin, with what it adds or why it is left out."""
        return self._planner.library.plugins

    @property
    def rule_sets(self) -> tuple[RuleSet, ...]:
        return tuple(sorted(self._planner.library.rule_sets.values(), key=lambda rules: rules.id))

    @property
    def catalogs(self) -> tuple[Catalog, ...]:
        return tuple(self._planner.library.catalogs.values())

    def rule_set(self, rules: RulesLike) -> RuleSet:
        """An installed rule set by its id, or one from a file."""
        return self._planner.rule_set(rules)

    def catalog(self, catalog: CatalogLike) -> Catalog:
        """An installed catalog by its id, or one from a manifest or a bare table."""
        return self._planner.catalog(catalog)

    def cycle(self, job: JobLike) -> CycleFigures:
        """The figures of the load alone."""
        planner, loaded = self._planner, load_job(job)
        require_cycle(loaded)
        procedure = planner.procedure(planner.rule_set(_LOAD_RULES), True)
        run = Run(
            procedure,
            with_parts(loaded, planner.named_parts(loaded, (), "gearbox")),
            PartTable.of({}),
        )
        return CycleFigures(loaded, Outcome(run, 0).values)

    def select(
        self,
        job: JobLike,
        catalogs: Catalogs = None,
        rules: RulesLike | None = None,
        *,
        kind: str | None = None,
        maker_only: bool = False,
        sort: str | None = None,
    ) -> Selection:
        """Judge every part of the catalogs that has the ratio or type that the job asks for.

        Each catalog is judged by `rules`, or else by its own default. `kind` is "gearbox" unless
        the rules or all the catalogs are for couplings.
        """
        return self._judge(job, None, catalogs, rules, kind, maker_only, sort)

    def explain(
        self,
        job: JobLike,
        model: str,
        catalogs: Catalogs = None,
        rules: RulesLike | None = None,
        *,
        kind: str | None = None,
        maker_only: bool = False,
    ) -> Selection:
        """Judge one model, whatever its ratio. The result holds all its remedies."""
        return self._judge(job, model, catalogs, rules, kind, maker_only, None)

    def screen(
        self,
        jobs: Iterable[JobLike] | JobLike,
        catalogs: Catalogs = None,
        rules: RulesLike | None = None,
        *,
        kind: str | None = None,
        maker_only: bool = False,
        vary: Mapping[str, ArrayLike] | None = None,
    ) -> Screening:
        """Judge many jobs against every part, as arrays. The other arguments are `select`'s.

        With `vary`, `jobs` is one job, and each row of the columns is a version of it:
        `vary={"motor.peak_torque [Nm]": [4, 5, 6]}`.
        """
        from gearwise.machine.screening import screen

        planner = self._planner
        loaded_catalogs, rule_set, kind = planner.resolve(catalogs, rules, kind)
        return screen(
            planner,
            jobs,
            loaded_catalogs,
            rule_set,
            kind or usual_kind(loaded_catalogs),
            maker_only,
            vary,
        )

    def train(
        self,
        job: JobLike,
        catalogs: Catalogs = None,
        rules: RulesLike | None = None,
        *,
        maker_only: bool = False,
    ) -> Train:
        """Sets of motor, gearbox and coupling that pass together."""
        from gearwise.machine.train.plan import find_train

        return find_train(self._planner, job, catalogs, rules, maker_only=maker_only)

    def accuracy(self, job: JobLike, catalogs: Catalogs = None) -> Accuracy:
        """The stiffness and the errors of the job's chain."""
        from gearwise.machine.accuracy.figures import chain_accuracy

        return chain_accuracy(self._planner, load_job(job), self._planner.catalogs(catalogs))

    def compare(
        self,
        job: JobLike,
        catalogs: Catalogs = None,
        rules: Iterable[RulesLike] | None = None,
        *,
        kind: str | None = None,
        maker_only: bool = False,
    ) -> Comparison:
        """One job under several rule sets; without `rules`, under every maker's."""
        from gearwise.analysis.compare.comparison import compare

        return compare(self._planner, job, catalogs, rules, kind=kind, maker_only=maker_only)

    def audit(self, *subjects: RuleSet | Catalog) -> Audit:
        """What is wrong or unproven in these, or else in all that is installed."""
        from gearwise.analysis.audit.run import audit

        if strays := [s for s in subjects if not isinstance(s, RuleSet | Catalog)]:
            cure = "Pass what `Engine.rule_set` or `Engine.catalog` returns."
            raise input_error(f"{quoted(strays[0])} is not a loaded rule set or catalog.", cure)
        return audit(self._planner, subjects or None)

    def test(self, rules: RulesLike) -> tuple[Fault, ...]:
        """Run a rule set's examples, and return where they do not hold."""
        from gearwise.analysis.examples import run_examples

        results = run_examples(self.rule_set(rules))
        return tuple(mismatch for result in results for mismatch in result.mismatches)

    def _judge(
        self,
        job: JobLike,
        model: str | None,
        catalogs: Catalogs,
        rules: RulesLike | None,
        kind: str | None,
        maker_only: bool,
        sort: str | None,
    ) -> Selection:
        planner, loaded = self._planner, load_job(job)
        loaded_catalogs, rule_set, kind = planner.resolve(catalogs, rules, kind)
        only: CatalogRow | None = None
        if model is not None:
            only = find_model(model, [kind] if kind else SELECTABLE, loaded_catalogs)
        kind = only.catalog.kind if only else kind or usual_kind(loaded_catalogs)
        only = only or named_part(loaded, kind, loaded_catalogs)
        catalog_set = planner.catalog_set(
            [only.catalog] if only else loaded_catalogs,
            rule_set,
            kind,
            maker_only,
            limits=sets_limits(loaded),
        )
        if only and model is None:
            catalog_set.check_pin(loaded, only)
        completed, named = planner.complete(loaded, catalog_set, loaded_catalogs)
        return Selection(
            Ranking(catalog_set, completed, only),
            named=named,
            left_out=planner.library.left_out,
            pinned=only is not None,
            sort=sort,
        )


def planner_of(engine: Engine) -> Planner:
    """For our own faces, which need more than the public methods."""
    return engine._planner
