"""What reading a job's cycle yields, and how to lengthen its pause."""

from __future__ import annotations

from collections.abc import Mapping

import attrs

from gearwise.files.lines import KeyPath
from gearwise.jobs.cycle import Cycle


@attrs.frozen
class Pause:
    """The job's longest pause: the key that gives its time, and its segment in the cycle."""

    key: KeyPath
    segment: int
    time: float


@attrs.frozen(eq=False)
class Motion:
    cycle: Cycle
    pause: Pause | None = None
    #: Job inputs that follow from the motion, in SI, such as a mechanism's `load.inertia`.
    inputs: Mapping[str, float] = attrs.field(factory=dict)
    #: Sentences on how the cycle was derived. Every result repeats them.
    notes: tuple[str, ...] = ()
