"""Jobs sorted into lots: those that one frame can evaluate together."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Indices
from gearwise.core.errors import GearwiseError, placed
from gearwise.core.formulas.frame import EVERY_ROW, CycleGroup, Jobs, Rows, of_rows
from gearwise.core.jobs.cycle import SEGMENT_COLUMNS
from gearwise.core.jobs.model import Job
from gearwise.core.jobs.packing import HIGHEST_RATIO, LOWEST_RATIO, positions
from gearwise.core.selection.binding import is_between, with_given
from gearwise.core.selection.catalog_set import CatalogSet, RuleGroup
from gearwise.core.selection.tables import ManyJobs
from gearwise.machine.jobs import JobLike, load_job

#: Jobs are taken this many at a time, so that a stream of them is never held whole.
BATCH_SIZE = 1024
_LONG_CYCLE = 1000

#: Gives the shelf for a job, the job completed, and the row that it pins, if any.
Prepare = Callable[[Job], tuple[CatalogSet, Job, int | None]]


@attrs.frozen(eq=False)
class Columns:
    """Jobs as arrays. A figure that all share is a scalar, and so can the cycle be shared."""

    count: int
    figures: Mapping[str, Any]
    cycles: Sequence[CycleGroup]

    def column(self, name: str) -> Any:
        return self.figures.get(name, np.float64("nan"))


class _PackedRows:
    def __init__(self, packed: Sequence[bytes]) -> None:
        self.count = len(packed)
        self._rows = np.frombuffer(b"".join(packed)).reshape(self.count, -1)

    @property
    def cycles(self) -> Sequence[CycleGroup]:
        blocks = self._rows[:, len(positions()) :].reshape(self.count, len(SEGMENT_COLUMNS), -1)
        return [(EVERY_ROW, blocks.transpose(1, 2, 0)[..., None])]

    def column(self, name: str) -> Any:
        if name not in positions():
            return np.float64("nan")
        return self._rows[:, positions()[name], None].copy()


class JobBatch(Protocol):
    """Jobs whose cycles are equally long."""

    @property
    def places(self) -> Indices:
        """Where its jobs stand among all that are screened."""

    @property
    def catalog_set(self) -> CatalogSet: ...

    def jobs(self, group: RuleGroup) -> Jobs: ...

    def admitted(self, group: RuleGroup, rows: Rows, variants: Indices) -> NDArray[np.bool_] | None:
        """Which of these builds each of these jobs asks for; None if none of them narrows it."""


def of_ratio(
    ends: Iterable[Any], group: RuleGroup, rows: Rows, variants: Indices
) -> NDArray[np.bool_] | None:
    """`JobBatch.admitted`, for jobs with these lowest and highest ratios."""
    lowest, highest = (of_rows(end, rows) for end in ends)
    if not (lowest > 0).any():
        return None
    return np.asarray(is_between(group.parts.column("ratio")[variants], lowest, highest))


@attrs.frozen(eq=False, slots=False)
class PackedBatch:
    """Jobs that figures alone describe."""

    places: Indices
    catalog_set: CatalogSet
    packed: Sequence[bytes]

    def jobs(self, group: RuleGroup | None) -> Jobs:
        """Joined anew each time: that is cheaper than the fresh memory that keeping it takes."""
        return _PackedRows(self.packed)

    @cached_property
    def _ratios(self) -> tuple[Any, ...]:
        return tuple(map(self.jobs(None).column, (LOWEST_RATIO, HIGHEST_RATIO)))

    def admitted(self, group: RuleGroup, rows: Rows, variants: Indices) -> NDArray[np.bool_] | None:
        return of_ratio(self._ratios, group, rows, variants)


@attrs.frozen(eq=False)
class CompletedBatch:
    """Jobs that had to be completed one by one, from catalogs or by a rule set's inputs."""

    places: Indices
    catalog_set: CatalogSet
    completed: tuple[Job, ...]
    pins: tuple[int | None, ...]
    tables: Mapping[RuleGroup, Jobs]

    def jobs(self, group: RuleGroup) -> Jobs:
        return self.tables[group]

    def admitted(self, group: RuleGroup, rows: Rows, variants: Indices) -> NDArray[np.bool_] | None:
        masks = [
            group.admitted(self.completed[k]) if self.pins[k] is None else group.row == self.pins[k]
            for k in np.arange(len(self.places))[rows]
        ]
        if all(mask is None for mask in masks):
            return None
        return np.array([np.ones(len(variants), bool) if m is None else m[variants] for m in masks])


def sort_into_batches(
    jobs: Iterable[JobLike], catalog_set: CatalogSet, prepare: Prepare
) -> Iterator[JobBatch]:
    """`catalog_set` is the one for a job that needs no completing."""
    stream, start = iter(jobs), 0
    while some := list(itertools.islice(stream, BATCH_SIZE)):
        places = np.arange(start, start + len(some))
        if set(map(type, some)) != {Job}:
            some = [_at(start + k, load_job, job) for k, job in enumerate(some)]
        yield from _batches(some, places, catalog_set, prepare)  # type: ignore[arg-type]
        start += len(some)


def _batches(
    jobs: list[Job], places: Indices, catalog_set: CatalogSet, prepare: Prepare
) -> Iterator[JobBatch]:
    is_packable = catalog_set.catalogs[0].kind == "gearbox"
    packed = [job.packed for job in jobs] if is_packable else [b""] * len(jobs)
    lengths = set(map(len, packed))
    for length in sorted(lengths):
        own = (
            [k for k, row in enumerate(packed) if len(row) == length] if len(lengths) > 1 else None
        )
        if not length:
            yield from _completed_batches(
                ((int(places[k]), jobs[k]) for k in own or range(len(jobs))), prepare
            )
        elif own is None:
            yield PackedBatch(places, catalog_set, packed)
        else:
            yield PackedBatch(places[own], catalog_set, [packed[k] for k in own])


def _completed_batches(
    jobs: Iterable[tuple[int, Job]], prepare: Prepare
) -> Iterator[CompletedBatch]:
    alike = defaultdict(list)
    for place, job in jobs:
        catalog_set, completed, pin = _at(place, prepare, job)
        bound = [
            _at(place, with_given, completed, g.procedure.rule_sets) for g in catalog_set.groups
        ]
        length = 1 if job.cycle is None else len(job.cycle)
        alike[catalog_set, length, place if length > _LONG_CYCLE else None].append(
            (place, completed, pin, bound)
        )
    for (catalog_set, _, _), members in alike.items():
        places, completed_jobs, pins, by_job = zip(*members, strict=True)
        tables = dict(
            zip(catalog_set.groups, map(ManyJobs, zip(*by_job, strict=True)), strict=True)
        )
        yield CompletedBatch(np.array(places), catalog_set, completed_jobs, pins, tables)


def _at(place: int, step: Callable[..., Any], *args: Any) -> Any:
    """A fault in a job that has no file says which of the jobs it is."""
    try:
        return step(*args)
    except GearwiseError as error:
        raise GearwiseError(*(placed(f, file=f"jobs[{place}]") for f in error.faults)) from None
