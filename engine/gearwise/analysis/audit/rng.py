"""Random numbers and round figures that are the same on every machine and with every NumPy."""

from __future__ import annotations

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.search.bisection import Figures

_POWERS = np.array([float(f"1e{power}") for power in range(-300, 301)])


@attrs.frozen
class Rng:
    """Each purpose has a stream of its own, so that one more draw shifts no other."""

    seed: str

    def __truediv__(self, purpose: object) -> Rng:
        return Rng(f"{self.seed}/{purpose}")

    def uniform(self, count: int) -> Figures:
        """In [0, 1), by the SplitMix64 generator."""
        start = int.from_bytes(blake2b(self.seed.encode(), digest_size=8).digest())
        x = np.uint64(start) + np.arange(count, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            x = (x ^ (x >> np.uint64(shift))) * np.uint64(factor)
        return np.asarray(((x ^ (x >> np.uint64(31))) >> np.uint64(11)) / 2.0**53, np.float64)

    def pick(self, options: Sequence[Any] | NDArray[Any], count: int) -> NDArray[Any]:
        return np.asarray(options)[(self.uniform(count) * len(options)).astype(np.intp)]


def rounded(figures: Any, digits: int, bias: float = 0.5) -> Figures:
    """To significant digits. A `bias` of 0 rounds down, and one of 0.999 up."""
    size = np.where(np.isfinite(figures) & (figures != 0), abs(figures), 1.0)
    power = np.floor(np.log10(size) + 1e-13).astype(np.intp) + 1 - digits
    last = _POWERS[np.clip(power + 300, 0, 600)]
    return np.asarray(np.floor(figures / last + bias + 1e-7) * last, np.float64)
