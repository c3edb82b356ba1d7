"""The motors, gearboxes and couplings that a job leaves to choose from."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Catalog, Indices
from gearwise.core.errors import input_error
from gearwise.core.jobs.model import Job
from gearwise.core.selection.binding import JOB_KEYS, CatalogRow
from gearwise.core.selection.catalog_set import CatalogSet, RuleGroup
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import listing
from gearwise.core.selection.run import Run
from gearwise.core.selection.tables import PartTable
from gearwise.machine.train.rewriting import Figures

#: A job that types one of these describes a motor of its own.
_OWN_MOTOR = (
    "peak_torque",
    "rated_torque",
    "rated_speed",
    "max_speed",
    "torque_at_top_speed",
    "inertia",
)
#: Without one of these, a motor's checks are skipped, and a weak or slow one would pass.
_RATINGS = ("peak_torque", "rated_torque", "rated_speed", "inertia")
_COLUMNS = {key: column for column, key in JOB_KEYS.items()}

# A size is a whole number of milligrams, so that sums are exact. These lie above any mass.
_KILOGRAM, _GRAM, _UNKNOWN, _BARE = 1e6, 1e3, 1e13, 1e14


def _sizes(mass: Figures, rank: Indices, step: float) -> Figures:
    """Parts of unknown mass come last, and differ by `step` from one rank to the next."""
    return np.where(np.isnan(mass), _UNKNOWN + rank * step, np.round(mass * _KILOGRAM))


def _has_typed_shaft(job: Job, kind: str, table: PartTable) -> NDArray[np.bool_]:
    """Rows whose own shaft is not known to differ from the one that the job types."""
    key = f"{kind}.shaft"
    if key not in _COLUMNS or f"{kind}.model" in job.inputs:
        return np.ones(table.count, dtype=bool)
    listed = table.column(_COLUMNS[key].removeprefix(f"{kind}."))
    return ~(abs(listed - float(job.inputs.get(key, np.nan))) > 1e-6)


def input_columns(
    job: Job, kind: str, table: PartTable, names: Iterable[str]
) -> dict[str, Figures]:
    """Of `names`, those that a row would add to the job if the job named it."""
    columns = {name: _COLUMNS.get(name, name).removeprefix(f"{kind}.") for name in names}
    return {
        name: table.column(column)
        for name, column in columns.items()
        if name.startswith(f"{kind}.") and name not in job.inputs and column in table.columns
    }


@attrs.frozen(eq=False, slots=False)
class Motors:
    """In the order of their names. None stands for the motor that the job types."""

    listed: tuple[CatalogRow | None, ...]
    table: PartTable
    mass: Figures
    notes: tuple[str, ...] = ()

    @cached_property
    def size(self) -> Figures:
        rank = np.unique(self.table.column("peak_torque"), return_inverse=True)[1]
        return _sizes(self.mass, rank, _KILOGRAM)


def types_its_motor(job: Job) -> bool:
    return any(f"motor.{key}" in job.inputs for key in _OWN_MOTOR)


def motors_for(job: Job, catalogs: Sequence[Catalog], pinned: CatalogRow | None) -> Motors:
    if pinned:
        table = PartTable(pinned.catalog.columns, np.array([pinned.row]))
        return Motors((pinned,), table, table.column("mass"))
    if types_its_motor(job):
        note = (
            "The motor is the one whose figures the job types, and its mass is not counted. "
            "Remove them to search the motor catalogs."
        )
        return Motors((None,), PartTable.of({}), np.zeros(1), (note,))
    if not catalogs:
        cure = "Name a motor catalog with --catalog, or type the motor's figures under [motor]."
        raise input_error("None of the catalogs lists a motor.", cure)
    every = [CatalogRow(catalog, row) for catalog in catalogs for row in range(len(catalog))]
    table = PartTable.of(*(catalog.columns for catalog in catalogs))
    unrated = np.isnan([table.column(name) for name in _RATINGS])
    (rows,) = (_has_typed_shaft(job, "motor", table) & ~unrated.any(axis=0)).nonzero()
    kept = sorted(rows, key=lambda r: (every[r].catalog.id, every[r].model, every[r].catalog.hash))
    notes = []
    for name, gaps in zip(_RATINGS, unrated, strict=True):
        if models := [every[row].model for row in np.flatnonzero(gaps)]:
            named = [*models[:5], *([f"{len(models) - 5} more"] if len(models) > 5 else [])]
            notes.append(f"Motors left out, as their {name} is unknown: {listing(named)}.")
    table = table.take(np.array(kept))
    return Motors(tuple(every[row] for row in kept), table, table.column("mass"), tuple(notes))


@attrs.frozen(eq=False, slots=False)
class Side:
    """Some builds of a shelf's groups. They are numbered through, group by group."""

    catalog_set: CatalogSet
    #: Each group, with positions in its `parts`.
    lots: tuple[tuple[RuleGroup, Indices], ...]

    def __len__(self) -> int:
        return int(self.starts[-1])

    @cached_property
    def starts(self) -> Indices:
        return np.cumsum([0, *(len(variants) for _, variants in self.lots)])

    def each(self, arrays: Iterable[NDArray[Any]]) -> NDArray[Any]:
        """One array for all builds, from one for each group's `parts`."""
        own = (array[variants] for array, (_, variants) in zip(arrays, self.lots, strict=True))
        return np.concatenate(list(own))

    def only(self, kept: NDArray[np.bool_]) -> Side:
        pieces = zip(self.lots, np.split(kept, self.starts[1:-1]), strict=True)
        return Side(
            self.catalog_set, tuple((group, variants[own]) for (group, variants), own in pieces)
        )

    def by_lot(self, variants: Indices) -> Iterable[tuple[int, Indices, Indices]]:
        """For each lot: where in `variants` its own stand, and their positions in its `parts`."""
        lots = self.starts.searchsorted(variants, side="right") - 1
        for lot in np.unique(lots).tolist():
            (at,) = (lots == lot).nonzero()
            yield lot, at, self.lots[lot][1][variants[at] - self.starts[lot]]

    @cached_property
    def row(self) -> Indices:
        return self.each(group.row for group, _ in self.lots)

    @cached_property
    def mass(self) -> Figures:
        return self.catalog_set.rows.column("mass")[self.row]

    @cached_property
    def size(self) -> Figures:
        catalog_set = self.catalog_set
        bare = np.repeat(
            [not catalog.housed for catalog in catalog_set.catalogs], np.diff(catalog_set.starts)
        )
        step = _GRAM if catalog_set.catalogs[0].kind == "coupling" else _KILOGRAM
        return np.asarray(
            _sizes(self.mass, catalog_set.size_rank[self.row], step) + bare[self.row] * _BARE
        )

    def listed(self, variant: int) -> CatalogRow:
        return self.catalog_set.listed(int(self.row[variant]))

    def place(self, variant: int) -> tuple[RuleGroup, int]:
        """A build's group, and its position in that group's `parts`."""
        lot = int(self.starts.searchsorted(variant, side="right")) - 1
        group, variants = self.lots[lot]
        return group, int(variants[variant - self.starts[lot]])

    def option(self, variant: int) -> str:
        group, part = self.place(variant)
        return self.listed(variant).catalog.variants.label[int(group.variant[part])]

    def candidate(self, variant: int, job: Job) -> Candidate:
        """One build with all its checks, for a job that holds the other parts."""
        group, part = self.place(variant)
        run = Run(group.procedure, job, group.parts.take([part]))
        size = int(self.catalog_set.size_rank[self.row[variant]])
        return Candidate(run, 0, self.listed(variant), int(group.variant[part]), size)


def side_of(catalog_set: CatalogSet, job: Job, pinned: CatalogRow | None) -> Side:
    """The builds of the model, ratio, type and shaft that the job asks for."""
    if pinned:
        catalog_set.check_pin(job, pinned)
    lots = []
    for group in catalog_set.groups:
        kept = _has_typed_shaft(job, catalog_set.catalogs[0].kind, group.parts)
        admitted = group.row == catalog_set.row_of(pinned) if pinned else group.admitted(job)
        lots.append((group, np.flatnonzero(kept if admitted is None else kept & admitted)))
    return Side(catalog_set, tuple(lots))
