"""Choices within a verdict, as arrays: the governing check, the variant to offer, the best part.

Selecting for one job and screening many both use these, and so cannot disagree.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearwise.core.formulas import ops
from gearwise.core.formulas.ops import Op
from gearwise.core.rulesets.status import MISSING, SKIPPED

#: A contender for governing: its gravity, its utilization and its position among the steps.
_Contender = tuple[Op, Op, Op]


def governing(steps: Sequence[tuple[Op, Op]]) -> Op:
    """Of (status, utilization) pairs, the position of the gravest; -1 if all are skipped.

    A pass and a missing check are equally grave, so the least known reserve governs. Of equals,
    the first does.
    """
    skipped, missing, none = (ops.const(np.int16(k)) for k in (SKIPPED, MISSING, -1))
    contenders = []
    for position, (status, share) in enumerate(steps):
        applies = ops.apply("<", skipped, status)
        contenders.append(
            (
                ops.where(applies, ops.apply("max", status, missing), skipped),
                ops.apply("fmax", share, ops.const(-1.0)),
                ops.where(applies, ops.const(np.int16(position)), none),
            )
        )
    return _winner(contenders)[2] if contenders else none


def _winner(contenders: list[_Contender]) -> _Contender:
    if len(contenders) == 1:
        return contenders[0]
    half = len(contenders) // 2
    first, second = _winner(contenders[:half]), _winner(contenders[half:])
    fuller = ops.at_most(second[1], first[1])[1]
    as_grave = ops.apply("==", first[0], second[0])
    beats = ops.either(ops.apply("<", first[0], second[0]), ops.both(as_grave, fuller))
    gravity, share, position = (ops.where(beats, b, a) for a, b in zip(first, second, strict=True))
    return gravity, share, position


def first_of_each(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """Where each row's variants start."""
    is_first = np.ones(len(rows), dtype=bool)
    np.not_equal(rows[1:], rows[:-1], out=is_first[1:])
    return is_first.nonzero()[0]


def offered_variants(
    rows: NDArray[np.intp], verdict: Any, statuses: Sequence[Any], preference: Any
) -> NDArray[np.intp]:
    """For each row, its variant with the best verdict. The last axis is that of the variants.

    Beyond the verdict, the variant that meets more checks is nearer to passing; then preference.
    """
    merit = np.asarray(verdict, dtype=np.int64) * (len(statuses) * 5) + sum(
        np.asarray(status, dtype=np.int64) for status in statuses
    )
    merit = (merit * (np.max(preference) + 1) + preference) * len(rows) + np.arange(len(rows))
    variants: NDArray[np.intp] = np.minimum.reduceat(merit, first_of_each(rows), axis=-1) % len(
        rows
    )
    return variants


def tie_breaker(utilization: Any) -> Any:
    """Among parts of one size, the lowest comes first. The last digits' noise decides nothing."""
    return np.nan_to_num(np.round(utilization, 9), nan=1e300, posinf=1e299)
