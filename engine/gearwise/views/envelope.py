"""The ratings that a kind draws around a cycle."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from gearwise.core.selection.ranking import Candidate


def rating(part: Candidate, column: str | None) -> float:
    """A part's figure in SI; NaN if it is not listed."""
    return float(part.run.parts.column(column or "")[part.part])


def output_ratings(part: Candidate) -> dict[str, tuple[float, float]]:
    """Its peak and its continuous speed and torque at the output, in SI; NaN if not listed."""
    envelope = part.kind.envelope
    ratio = rating(part, envelope.get("ratio"))

    def corner(columns: Mapping[str, str]) -> tuple[float, float]:
        speeds = (
            rating(part, columns.get("input_speed")) / ratio,
            rating(part, columns.get("speed")),
        )
        return float(np.fmin(*speeds)), rating(part, columns["torque"])

    return {name: corner(envelope[name]) for name in ("peak", "continuous") if name in envelope}
