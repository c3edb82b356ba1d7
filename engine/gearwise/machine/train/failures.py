"""What refuses the one set that a job pins, with demand against limit."""

from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np

from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.status import MISSING, STATUSES
from gearwise.core.selection.binding import with_parts
from gearwise.core.selection.outcome import CheckResult
from gearwise.core.selection.ranking import Ranking
from gearwise.core.units import System, format_quantity, parse_unit
from gearwise.machine.accuracy.pairs import Pairs
from gearwise.machine.train.candidates import Side
from gearwise.machine.train.drives import LIMIT
from gearwise.machine.train.search import Search


@attrs.frozen
class Failure:
    #: The parts that the check is about.
    subject: str
    check: CheckResult

    def text(self, system: System = "metric") -> str:
        check = self.check
        figures = " against ".join(x.text(system) for x in (check.demand, check.limit) if x)
        return f"{self.subject}, {check.id}: {figures or check.title}."


def failures_of(
    job: Job, search: Search, sides: tuple[Side, Side], accuracy: Pairs
) -> Iterator[Failure]:
    """Each side holds the builds of one row. The set is judged under the limit that it needs."""
    limit, under = search.first_limit(), ""
    if not math.isnan(limit):
        job = job.with_inputs({LIMIT: limit})
        under = f" with the motor limited to {format_quantity(limit, parse_unit('N*m'))}"
    ahead = list(filter(None, search.motors.listed))
    checks = {}
    for side in sides:
        listed = side.listed(0)
        (candidate,) = Ranking(side.catalog_set, with_parts(job, ahead), listed).candidates()
        checks[listed.model + under] = candidate.checks
        ahead.append(listed)
    ranks = np.lexsort((accuracy.lost_motion.ravel(), accuracy.status.ravel()))
    checks["The chain"] = accuracy.checks(*divmod(int(ranks[0]), accuracy.shape[1]))
    for subject, own in checks.items():
        for check in own:
            if not check.advice and STATUSES.index(check.status) > MISSING:
                yield Failure(subject, check)
