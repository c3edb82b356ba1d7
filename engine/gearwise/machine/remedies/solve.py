"""Which remedies to offer: all for one candidate, or the telling ones for a whole ranking."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from gearwise.core.selection.overview import nearest_misses, one_of_each_size
from gearwise.core.selection.ranking import Candidate
from gearwise.machine.axis.model import Axis
from gearwise.machine.remedies.changes import longer_pause, might_pass_if_limited, torque_limit
from gearwise.machine.remedies.model import Remedy
from gearwise.machine.remedies.unknowns import to_confirm

_MOST_OF_A_KIND = 4
_MOST_TRIES = 12


def remedies_for(candidate: Candidate, axis: Axis) -> list[Remedy]:
    """All that would make one candidate of an axis pass."""
    if candidate.verdict == "pass":
        return []
    unknowns = to_confirm(candidate) if candidate.verdict == "incomplete" else None
    return list(
        filter(None, (unknowns, torque_limit(candidate, axis), longer_pause(candidate, axis)))
    )


def suggestions(
    candidates: Sequence[Candidate], best: Candidate | None, axis: Axis
) -> list[Remedy]:
    """What would let something smaller than the best pass or, if nothing passes, anything."""
    smaller = sorted(
        (c for c in candidates if best is None or c.size_rank < best.size_rank),
        key=lambda candidate: candidate.size_rank,
    )
    incomplete = [candidate for candidate in smaller if candidate.verdict == "incomplete"]
    failing = might_pass_if_limited([c for c in smaller if c.verdict == "fail"], axis)
    searches: list[tuple[Callable[[Candidate], Remedy | None], list[Candidate]]] = [
        (to_confirm, incomplete),
        (partial(torque_limit, axis=axis), failing),
    ]
    if best is None:
        searches.append((partial(longer_pause, axis=axis), nearest_misses(candidates)))
    offered: list[Remedy] = []
    for solve, among in searches:
        found = filter(None, map(solve, one_of_each_size(among)[:_MOST_TRIES]))
        offered += (remedy for _, remedy in zip(range(_MOST_OF_A_KIND), found, strict=False))
    return offered
