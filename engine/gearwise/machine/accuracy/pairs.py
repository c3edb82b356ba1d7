"""The accuracy of every gearbox with every coupling, as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Catalog, Indices
from gearwise.core.errors import Fault
from gearwise.core.formulas import ops
from gearwise.core.formulas.frame import Frame
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import with_given
from gearwise.core.selection.catalog_set import RuleGroup
from gearwise.core.selection.outcome import CheckResult, Outcome
from gearwise.core.selection.planner import Planner
from gearwise.core.selection.procedure import Procedure
from gearwise.core.selection.reasons import listing
from gearwise.core.selection.run import Run
from gearwise.core.selection.tables import JobVariants, PartTable
from gearwise.machine.axis.chain import Chain, Inputs
from gearwise.machine.axis.chain_rules import KNOWN, SHARES, lack_of
from gearwise.machine.axis.components import CHAIN_KINDS

Figures = NDArray[np.float64]

#: The chain's value for each share; `others_NAME` of the next part.
_TOTALS = {"backlash": "backlash", "transmission": "transmission_accuracy"}


@attrs.frozen(eq=False)
class _Lot:
    """Parts that share their accuracy rules, and their positions among all on their side."""

    procedure: Procedure
    parts: PartTable
    at: Indices


class Pairs:
    """Gearboxes × couplings in a job's chain. Get one from `pair_accuracy`.

    Each array has a row for each gearbox and a column for each coupling.
    """

    def __init__(self, chain: Chain, gearboxes: list[_Lot], couplings: list[_Lot] | None) -> None:
        self._chain, self._gearboxes, self._couplings = chain, gearboxes, couplings
        counts = [sum(len(lot.at) for lot in lots or ()) for lots in (gearboxes, couplings)]
        self.shape = (counts[0], 1 if couplings is None else counts[1])
        slot = None if couplings is None else chain.slot("coupling")
        # A coupling of the slot's type stands in for it, and any other is added.
        self._runs = {"all": self._gearbox_runs(chain)}
        self._runs["behind"] = (
            self._gearbox_runs(chain.without(slot)) if slot else self._runs["all"]
        )

    def _gearbox_runs(self, chain: Chain) -> list[Run]:
        job = chain.job.with_inputs(chain.inputs_for("gearbox"))
        return [Run(lot.procedure, job, lot.parts) for lot in self._gearboxes]

    @property
    def warnings(self) -> tuple[Fault, ...]:
        """About the job's other components. They matter only if it sets a limit."""
        return tuple(self._chain.doubts(CHAIN_KINDS[: 1 if self._couplings is None else 2]))

    @cached_property
    def _sums(self) -> dict[str, Figures]:
        """For each gearbox, the chain but for the coupling."""
        sums = {}
        for side, runs in self._runs.items():
            for share in SHARES:
                figures = sums[f"chain.{side}.{share}"] = np.empty(self.shape[0])
                known = sums[f"chain.{side}.{KNOWN}{share}"] = np.empty(self.shape[0])
                for lot, run in zip(self._gearboxes, runs, strict=True):
                    total = run.procedure.values[_TOTALS.get(share, "stiffness")].term.op
                    figures[lot.at] = run.array(total) if share in _TOTALS else 1 / run.array(total)
                    known[lot.at] = _known_sum(run, share)
        return sums

    @cached_property
    def _coupling_job(self) -> Job:
        return self._chain.job.with_inputs(self._chain.inputs_for("coupling"))

    @cached_property
    def _frames(self) -> list[Frame]:
        return [
            Frame(
                JobVariants(with_given(self._coupling_job, lot.procedure.rule_sets), self._sums),
                lot.parts,
            )
            for lot in self._couplings or ()
        ]

    def _grid(self, name: str | None, dtype: type) -> NDArray[np.generic]:
        def op(procedure: Procedure) -> ops.Op:
            if name:
                return procedure.values[name].term.op
            return ops.fold("max", [step.binding_status for step in procedure.steps])

        grid: NDArray[np.generic] = np.empty(self.shape, dtype)
        if self._couplings is None:
            for lot, run in zip(self._gearboxes, self._runs["all"], strict=True):
                grid[lot.at, 0] = run.array(op(lot.procedure))
        elif grid.size:
            for lot, frame in zip(self._couplings, self._frames, strict=True):
                grid[:, lot.at] = frame.grid(op(lot.procedure))
        return grid

    def figures(self, name: str) -> Figures:
        """A value of the accuracy rules, such as "worst_case_accuracy", in SI; NaN if unknown."""
        return self._grid(name, np.float64).astype(np.float64, copy=False)

    @cached_property
    def lost_motion(self) -> Figures:
        """In rad at the load; NaN if unknown. It needs no limit."""
        return self.figures("lost_motion")

    @cached_property
    def status(self) -> NDArray[np.int8]:
        """The worst status of the job's limits, as in `rulesets.status`; SKIPPED if it has none."""
        return self._grid(None, np.int8).astype(np.int8, copy=False)

    def checks(self, gearbox: int, coupling: int = 0) -> tuple[CheckResult, ...]:
        """One pair's checks. What they lack is named as `gearbox.X` and `coupling.X`."""
        index, part = _locate(self._gearboxes, gearbox)
        first = Outcome(self._runs["behind"][index], part).checks
        if self._couplings is None:
            return tuple(_renamed(check, _lacks(check, "gearbox")) for check in first)
        index, part = _locate(self._couplings, coupling)
        sums: Inputs = {name: float(figures[gearbox]) for name, figures in self._sums.items()}
        lot = self._couplings[index]
        run = Run(lot.procedure, self._coupling_job.with_inputs(sums), lot.parts.take([part]))
        results = []
        for before, check in zip(first, Outcome(run, 0).checks, strict=True):
            own = [n for n in _lacks(check, "coupling") if n not in map(lack_of, SHARES)]
            results.append(_renamed(check, [*_lacks(before, "gearbox"), *own]))
        return tuple(results)


def _known_sum(run: Run, share: str) -> Figures:
    """For each part, a share over all of the chain that knows it."""
    own = run.procedure.values[f"{share}_share"].term
    others = next(term for term in run.procedure.terms if term.name == f"others_{KNOWN}{share}")
    return np.asarray(np.fmax(run.array(own.op), 0) + run.array(others.op))


def _locate(lots: list[_Lot], position: int) -> tuple[int, int]:
    index = next(index for index, lot in enumerate(lots) if position in lot.at)
    return index, int(lots[index].at.searchsorted(position))


def _lacks(check: CheckResult, kind: str) -> list[str]:
    return [name.replace("part.", f"{kind}.") for name in check.missing]


def _renamed(check: CheckResult, lacks: Sequence[str]) -> CheckResult:
    if not (check.missing and lacks):
        return check
    names = tuple(dict.fromkeys(lacks))
    return attrs.evolve(check, missing=names, reason=f"needs {listing(names)}")


def pair_accuracy(
    planner: Planner,
    job: Job,
    gearboxes: Sequence[tuple[RuleGroup, Indices]],
    couplings: Sequence[tuple[RuleGroup, Indices]] | None,
    catalogs: Sequence[Catalog] = (),
) -> Pairs:
    """The lost motion, and the status of the job's limits, for each gearbox with each coupling.

    Each side is a list of a shelf's groups, each with the positions of some of `group.parts`; the
    rows and columns of the result follow that order. `couplings=None` gives one column, for a
    train without one. Lay the shelves out with `limits=False`, as the limits are checked here.

    The pair goes into the job's `accuracy.components` as a candidate does in `select`, and models
    there are looked up in `catalogs` first. `gearbox.model` and `coupling.model` are not added
    beside a side that is given: pin a part by passing only its builds.

        pairs = pair_accuracy(planner, job, [(group, builds)], [(other, its_builds)])
        pairs.lost_motion[g, c], pairs.status[g, c] <= PASS, pairs.checks(g, c)
    """
    chain = planner.chain(job, catalogs, CHAIN_KINDS[: 1 if couplings is None else 2])
    others = None if couplings is None else _lots(planner, couplings)
    return Pairs(chain, _lots(planner, gearboxes), others)


def _lots(planner: Planner, side: Sequence[tuple[RuleGroup, Indices]]) -> list[_Lot]:
    lots, start = [], 0
    for group, variants in side:
        rules: RuleSet = group.procedure.rules
        linked = [planner.accuracy(catalog, rules) for catalog in group.catalogs]
        ends = np.cumsum([len(catalog.variants.row) for catalog in group.catalogs])
        catalog_of = ends.searchsorted(variants, side="right")
        for procedure in dict.fromkeys(linked):
            (own,) = np.array([other is procedure for other in linked])[catalog_of].nonzero()
            if len(own):
                lots.append(
                    _Lot(procedure, group.parts.take(np.asarray(variants)[own]), start + own)
                )
        start += len(variants)
    return lots
