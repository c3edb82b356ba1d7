"""What the sets of one search are picked from."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import attrs

from gearwise.core.jobs.model import Job
from gearwise.core.kinds.model import Kind
from gearwise.core.selection.parts import Part, with_parts
from gearwise.machine.axis.model import Axis
from gearwise.machine.train.accuracy import AccuracyGrid
from gearwise.machine.train.candidates import StageCandidates


@attrs.frozen(eq=False)
class SearchSpace:
    """What the sets of one search share: the stages that they are picked from, supply first."""

    axis: Axis
    #: With the figures of the named parts that are no stage.
    job: Job
    stages: Sequence[StageCandidates]
    gear: int
    accuracy: AccuracyGrid

    def job_for(self, kind: Kind, parts: Iterable[Part], limit: float) -> Job:
        """The job as the rules of one kind read it, among some parts and under a limit or NaN."""
        job = with_parts(self.job, (part for part in parts if part.kind is not kind))
        if not math.isnan(limit):
            job = job.with_inputs({self.axis.roles.torque_limit: limit})
        return self.axis.mounted(job, kind)
