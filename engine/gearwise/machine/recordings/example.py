"""The recording that goes with the starter job. It is generated, not measured."""

from __future__ import annotations

import numpy as np

_PERIOD, _PERIODS, _STEP = 2000, 5, 2  # ms, and how many
_CORNERS = (500, 700, 1100, 1300)  # ms


def example_recording() -> str:
    """Five noisy periods of the cycle that the starter with typed segments has."""
    time = np.arange(0, _PERIOD * _PERIODS + 1, _STEP)
    within = time % _PERIOD
    noise = np.random.RandomState(0).normal(size=(2, len(time)))  # its stream never changes
    speed = np.interp(within, _CORNERS, (0, 300, 300, 0)) + noise[0]
    torque = np.array([0, 40, 10, -30, 0])[np.digitize(within, _CORNERS)] + 0.3 * noise[1]
    rows = (f"{t},{n:.2f},{m:.2f}\n" for t, n, m in zip(time, speed, torque, strict=True))
    return "time [ms],speed [rpm],torque [Nm]\n" + "".join(rows)
