"""Catalogs laid out for evaluation: those that share a procedure stand together."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Catalog, Indices
from gearwise.core.errors import GearwiseError
from gearwise.core.formulas.frame import Jobs
from gearwise.core.jobs.model import Job
from gearwise.core.selection.binding import CatalogRow, has_ratio, wanted_type
from gearwise.core.selection.notes import ruled_out
from gearwise.core.selection.procedure import Procedure
from gearwise.core.selection.tables import PartTable

_NUMBER = re.compile(r"\d+(?:\.\d+)?")


@attrs.frozen(eq=False, slots=False)
class RuleGroup:
    """Every build of some catalogs. The arrays have one entry for each build."""

    procedure: Procedure
    catalogs: tuple[Catalog, ...]
    parts: PartTable
    #: Each build's row among all the rows of the shelf, in rising order.
    row: Indices

    @cached_property
    def variant(self) -> Indices:
        """Each build's position in its own catalog."""
        return np.concatenate([np.arange(len(catalog.variants.row)) for catalog in self.catalogs])

    @cached_property
    def has_options(self) -> bool:
        return len(self.row) > sum(map(len, self.catalogs))

    def preference(self, jobs: Jobs) -> Indices:
        """Of a row's builds that do equally well, the lowest is offered."""
        orders = []
        for variants in (catalog.variants for catalog in self.catalogs):
            order = variants.preference
            for name, if_given in reversed(list(variants.preference_given.items())):
                order = np.where(np.isnan(jobs.column(name)), order, if_given)
            orders.append(np.broadcast_to(order, (jobs.count, len(variants.row))))
        return np.concatenate(orders, axis=1)

    def admitted(self, job: Job) -> NDArray[np.bool_] | None:
        """The builds of the ratio or type that the job asks for; None if it leaves that open."""
        kind = self.procedure.rules.selects
        if kind == "gearbox" and job.ratios:
            return np.asarray(has_ratio(job, self.parts.column("ratio")))
        if kind == "coupling" and (wanted := wanted_type(job)):
            types = self.parts.columns.get("type")
            return np.asarray(types.values == wanted) if types else np.zeros(len(self.row), bool)
        return None


@attrs.frozen(eq=False, slots=False)
class CatalogSet:
    """Its rows are those of its catalogs, in the order given. Build one with `lay_out`."""

    catalogs: tuple[Catalog, ...]
    groups: tuple[RuleGroup, ...]
    #: The first row of each catalog, and then the number of rows.
    starts: Indices

    def __len__(self) -> int:
        return int(self.starts[-1])

    def listed(self, row: int) -> CatalogRow:
        index = int(self.starts.searchsorted(row, side="right")) - 1
        return CatalogRow(self.catalogs[index], row - int(self.starts[index]))

    def row_of(self, listed: CatalogRow) -> int:
        return int(self.starts[self.catalogs.index(listed.catalog)]) + listed.row

    def rules_out(self, job: Job, listed: CatalogRow) -> bool:
        """Whether the job asks for another ratio or type than this row's."""
        row = self.row_of(listed)
        group = next(group for group in self.groups if listed.catalog in group.catalogs)
        admitted = group.admitted(job)
        return admitted is not None and not admitted[group.row == row].any()

    def check_pin(self, job: Job, only: CatalogRow) -> None:
        if self.rules_out(job, only):
            message = ruled_out(only.model)
            path = (only.catalog.kind, "model")
            raise GearwiseError(job.document.fault(path, message, "Remove one of the two."))

    @cached_property
    def rows(self) -> PartTable:
        """The rows as listed."""
        return PartTable.of(*(catalog.columns for catalog in self.catalogs))

    @cached_property
    def size_rank(self) -> Indices:
        """Housed units first, then by mass. Makers' torque ratings are not comparable.

        Unknown mass comes last, by frame size; only without that too does the rating decide.
        """
        bare = np.repeat([not c.housed for c in self.catalogs], np.diff(self.starts))
        mass, frame = self.rows.column("mass"), self._frame_sizes()
        frame = np.where(np.isnan(mass), frame, 0)
        rating = np.where(np.isnan(frame), self.rows.column("nominal_torque"), 0)
        return _ranks(np.nan_to_num(np.stack([bare, mass, frame, rating], axis=1), nan=np.inf))

    @cached_property
    def by_size(self) -> Indices:
        """The rows, smallest first."""
        return np.argsort(self.size_rank, kind="stable")

    def _frame_sizes(self) -> NDArray[np.float64]:
        """In mm if the catalog has a column for it; otherwise the number in the size's name.

        The names of couplings' sizes follow no order (01 is below 0), so the top bore stands in.
        """
        if self.catalogs[0].kind == "coupling":
            return self.rows.column("max_bore_1") * 1000
        names = [_NUMBER.search(self.rows.text("size", row)) for row in range(len(self))]
        numbers = np.array([float(name[0]) if name else np.nan for name in names])
        stated = self.rows.column("frame_size") * 1000
        return np.where(np.isnan(stated), numbers, stated)

    @cached_property
    def name_rank(self) -> Indices:
        """The last word in a tie, so that the order of catalogs and rows changes nothing."""
        names = [(c.id, model, c.hash) for c in self.catalogs for model in c.models]
        return np.argsort(sorted(range(len(names)), key=names.__getitem__))


def _ranks(keys: NDArray[Any]) -> Indices:
    """Equal rows of keys share a rank."""
    order = np.lexsort(keys.T[::-1])
    ranks = np.empty(len(keys), dtype=np.intp)
    ranks[order] = np.cumsum(np.r_[False, (keys[order][1:] != keys[order][:-1]).any(axis=1)])
    return ranks


def lay_out(catalogs: Sequence[Catalog], procedures: Sequence[Procedure]) -> CatalogSet:
    """Each catalog is judged by the procedure at the same position."""
    starts = np.cumsum([0, *map(len, catalogs)])
    groups = []
    for procedure in dict.fromkeys(procedures):
        own = [index for index, other in enumerate(procedures) if other is procedure]
        parts = PartTable.of(*(catalogs[index].variants.columns for index in own))
        row = np.concatenate([catalogs[index].variants.row + starts[index] for index in own])
        groups.append(RuleGroup(procedure, tuple(catalogs[index] for index in own), parts, row))
    return CatalogSet(tuple(catalogs), tuple(groups), starts)
