"""Which remedies to offer: all for one candidate, or the telling ones for a whole ranking."""

from __future__ import annotations

from collections.abc import Sequence

from gearwise.core.selection.overview import nearest_misses, one_of_each_size
from gearwise.core.selection.ranking import Candidate
from gearwise.machine.remedies.changes import longer_pause, might_pass_if_limited, torque_limit
from gearwise.machine.remedies.model import Remedy
from gearwise.machine.remedies.unknowns import to_confirm

_MOST_OF_A_KIND = 4
_MOST_TRIES = 12


def remedies_for(candidate: Candidate) -> list[Remedy]:
    if candidate.verdict == "pass":
        return []
    unknowns = to_confirm(candidate) if candidate.verdict == "incomplete" else None
    return list(filter(None, (unknowns, torque_limit(candidate), longer_pause(candidate))))


def suggestions(candidates: Sequence[Candidate], best: Candidate | None) -> list[Remedy]:
    """What would let something smaller than the best pass or, if nothing passes, anything."""
    smaller = sorted(
        (c for c in candidates if best is None or c.size_rank < best.size_rank),
        key=lambda candidate: candidate.size_rank,
    )
    incomplete = [candidate for candidate in smaller if candidate.verdict == "incomplete"]
    failing = might_pass_if_limited([c for c in smaller if c.verdict == "fail"])
    searches = [(to_confirm, incomplete), (torque_limit, failing)]
    if best is None:
        searches.append((longer_pause, nearest_misses(candidates)))
    offered: list[Remedy] = []
    for solve, among in searches:
        found = filter(None, map(solve, one_of_each_size(among)[:_MOST_TRIES]))
        offered += (remedy for _, remedy in zip(range(_MOST_OF_A_KIND), found, strict=False))
    return offered
