"""From what a caller names to a screening."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import input_error
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.screening.batches import sort_into_batches
from gearwise.core.screening.result import Screening
from gearwise.core.screening.sweep import read_sweep, sweep_batches
from gearwise.core.selection.binding import named_part
from gearwise.core.selection.catalog_set import CatalogSet
from gearwise.core.selection.planner import Planner
from gearwise.machine.axis.chain import sets_limits
from gearwise.machine.jobs import JobLike, load_job

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def screen(
    planner: Planner,
    jobs: Iterable[JobLike] | JobLike,
    catalogs: Sequence[Catalog],
    rules: RuleSet | None,
    kind: str,
    maker_only: bool,
    vary: Mapping[str, ArrayLike] | None,
) -> Screening:
    plain = planner.catalog_set(catalogs, rules, kind, maker_only, limits=False)

    def prepare(job: Job) -> tuple[CatalogSet, Job, int | None]:
        catalog_set = (
            planner.catalog_set(catalogs, rules, kind, maker_only) if sets_limits(job) else plain
        )
        if pinned := named_part(job, kind, catalogs):
            catalog_set.check_pin(job, pinned)
        return (
            catalog_set,
            planner.complete(job, catalog_set, catalogs)[0],
            catalog_set.row_of(pinned) if pinned else None,
        )

    if isinstance(jobs, Job | Mapping | str | os.PathLike):
        if vary:
            sweep = read_sweep(load_job(jobs), vary)
            return Screening(plain, list(sweep_batches(sweep, *prepare(sweep.job))))
        jobs = [jobs]
    elif vary:
        raise input_error("`vary` makes versions of one job, not of several.", "Give one job.")
    return Screening(plain, list(sort_into_batches(jobs, plain, prepare)))
