"""The few candidates that a first look shows."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable

from gearwise.core.selection.ranking import Candidate

_NEAREST = 5


def _first_of_each(
    candidates: Iterable[Candidate], key: Callable[[Candidate], Hashable]
) -> list[Candidate]:
    first: dict[Hashable, Candidate] = {}
    for candidate in candidates:
        first.setdefault((candidate.listed.catalog, candidate.series, key(candidate)), candidate)
    return list(first.values())


def best_of_each_series(ranked: Iterable[Candidate]) -> list[Candidate]:
    return _first_of_each(ranked, lambda _: None)


def one_of_each_size(ranked: Iterable[Candidate]) -> list[Candidate]:
    """The first of each size. Its other versions would only repeat its line."""

    def size(candidate: Candidate) -> Hashable:
        listed = candidate.listed
        return (
            candidate.run.parts.text(candidate.kind.size_column, candidate.part)
            or listed.catalog.family[listed.row]
        )

    return _first_of_each(ranked, size)


def nearest_misses(ranked: Iterable[Candidate]) -> list[Candidate]:
    """Those that are refused by the narrowest margin."""
    refused = [c for c in ranked if c.verdict in ("not_recommended", "fail")]
    # A part that fails on a fit, such as its bore, is a near miss, however large its reserve.
    refused.sort(key=lambda c: (c.verdict == "fail", round(max(c.utilization or math.inf, 1), 2)))
    return one_of_each_size(refused)[:_NEAREST]
