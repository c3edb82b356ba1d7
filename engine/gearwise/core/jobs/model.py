"""A loaded job."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Any

import attrs

from gearwise.core.errors import Fault
from gearwise.core.files.document import Document
from gearwise.core.jobs.cycle import Cycle
from gearwise.core.jobs.motion import Motion
from gearwise.core.jobs.packing import pack


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Job:
    """What a machine axis asks of its drive train. Get one from `gearwise.load_job`."""

    name: str
    #: Doubts that do not stop the calculation, such as a likely slip of units.
    warnings: tuple[Fault, ...]
    document: Document
    #: The document's data, with quantities in SI.
    fields: Mapping[str, Any]
    #: What formulas read: `motor.inertia` and the like, in SI, or as text.
    inputs: Mapping[str, float | str]
    motion: Motion | None
    #: Files that came with the job as content, by the name that the job uses for them.
    attachments: Mapping[str, bytes]
    #: Its figures as one row of floats, so that many jobs join into a table at once.
    packed: bytes = attrs.field(init=False)

    @packed.default
    def _pack(self) -> bytes:
        return pack(self.inputs, self.fields, self.cycle, self.ratios)

    @property
    def cycle(self) -> Cycle | None:
        return self.motion.cycle if self.motion else None

    @property
    def ratios(self) -> tuple[float, float] | None:
        """The lowest and highest ratio that the job allows."""
        ratio = self.fields.get("gearbox", {}).get("ratio")
        if ratio is None:
            return None
        return (ratio[0], ratio[1]) if isinstance(ratio, list) else (ratio, ratio)

    def to_dict(self) -> dict[str, Any]:
        """The job as it was written. `load_job` takes it back."""
        return copy.deepcopy(self.document.data)

    def with_inputs(self, inputs: Mapping[str, float | str]) -> Job:
        """The job with further inputs in SI. They are not checked, and the document stays."""
        return attrs.evolve(self, inputs={**self.inputs, **inputs})

    def __repr__(self) -> str:
        return f"<Job {self.name!r}>"
