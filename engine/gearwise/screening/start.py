"""From what a caller names to a screening."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from gearwise.catalogs.model import Catalog
from gearwise.errors import refusal
from gearwise.jobs.load import JobLike, load_job
from gearwise.jobs.model import Job
from gearwise.rulesets.model import RuleSet
from gearwise.screening.lots import sort_into_lots
from gearwise.screening.result import Screening
from gearwise.screening.sweep import read_sweep, sweep_lots
from gearwise.selection.binding import named_part
from gearwise.selection.chain import sets_limits
from gearwise.selection.planner import Planner
from gearwise.selection.shelf import Shelf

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
    plain = planner.shelf(catalogs, rules, kind, maker_only, limits=False)

    def prepare(job: Job) -> tuple[Shelf, Job, int | None]:
        shelf = planner.shelf(catalogs, rules, kind, maker_only) if sets_limits(job) else plain
        if pinned := named_part(job, kind, catalogs):
            shelf.check_pin(job, pinned)
        return (
            shelf,
            planner.complete(job, shelf, catalogs)[0],
            shelf.row_of(pinned) if pinned else None,
        )

    if isinstance(jobs, Job | Mapping | str | os.PathLike):
        if vary:
            sweep = read_sweep(load_job(jobs), vary)
            return Screening(plain, list(sweep_lots(sweep, *prepare(sweep.job))))
        jobs = [jobs]
    elif vary:
        raise refusal("`vary` makes versions of one job, not of several.", "Give one job.")
    return Screening(plain, list(sort_into_lots(jobs, plain, prepare)))
