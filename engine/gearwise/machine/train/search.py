"""The sets that no other beats, found without looking at most of them.

Parts that fail on their own go first, then pairs of motor and gearbox that fail a quick check.
The rest are taken in batches, smallest first. A pair is dropped if a set found so far beats what
it would be with the lightest coupling and the stiffest; only the others are judged in full.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Indices
from gearwise.core.formulas.ops import Op
from gearwise.core.jobs.model import Job
from gearwise.core.selection.tables import OneJob
from gearwise.machine.accuracy.pairs import Pairs
from gearwise.machine.train.archive import SET, Found, Sets
from gearwise.machine.train.candidates import Motors, Side
from gearwise.machine.train.couplings import Couplings
from gearwise.machine.train.drives import Drives
from gearwise.machine.train.refusals import REFUSED, Doubts, Refusals, as_doubts
from gearwise.machine.train.rewriting import Figures

#: Motors with gearboxes. `doubts` are those so far; the builds of one row share a `choice`.
_PAIR = np.dtype(
    [
        ("motor", np.intp),
        ("gearbox", np.intp),
        ("choice", np.intp),
        ("doubts", np.int16),
        ("size", float),
    ]
)
_Pairs = NDArray[np.void]

#: Pairs in the first batch and in the largest, and cells in the largest grid of sets.
_FIRST_BATCH, _LARGEST_BATCH, _CELLS = 500, 8_000, 1_000_000
_SIEVED_AT_ONCE = 200_000


class Search:
    """`values` are worked out for a motor with a gearbox, and include `inertia_ratio`."""

    def __init__(
        self,
        job: Job,
        motors: Motors,
        sides: tuple[Side, Side],
        values: Mapping[str, Op],
        accuracy: Callable[[Side, Side], Pairs],
    ) -> None:
        self._job, self.motors, self._refusals = job, motors, Refusals()
        gearboxes, couplings = sides
        self._drives = [Drives(job, motors, g, values, self._refusals) for g, _ in gearboxes.lots]
        self._couplings = [
            Couplings(job, motors, gearboxes.catalog_set.rows, group, self._refusals)
            for group, _ in couplings.lots
        ]
        self.gearboxes, self._gearbox_doubts = _on_their_own(gearboxes, self._drives)
        self.couplings, coupling_doubts = _on_their_own(couplings, self._couplings)
        self.accuracy = accuracy(self.gearboxes, self.couplings)
        self._inaccurate = as_doubts(self.accuracy.status)
        #: For each gearbox and coupling, the doubts before any motor is looked at.
        self._doubts = self._inaccurate + coupling_doubts
        self._lost_motion = _endless_if_unknown(self.accuracy.lost_motion)
        self._stage = "gearbox"

    def run(self, most_incomplete: int) -> Sets:
        """The passing sets that nothing beats, smallest first; then those with least to confirm."""
        found = Found(most_incomplete)
        for batch in self._batches(self._pairs()):
            lightest = batch["size"][0] + self.couplings.size.min()
            found.add(self._sets(batch, found.most_doubts(lightest), found))
        return found.sets()

    @property
    def obstacle(self) -> str:
        """Why a run found nothing."""
        return self._refusals.reason(self._stage)

    def first_limit(self) -> float:
        """The limit that the first motor needs with the gearbox that suits it best; NaN if none."""
        pairs = np.zeros(len(self.gearboxes), _PAIR)
        pairs["gearbox"] = np.arange(len(pairs))
        doubts, limits = self._judge_drives(pairs)
        return float(limits[np.lexsort((~np.isnan(limits), doubts))[0]]) if len(pairs) else np.nan

    def value(self, name: str, sets: NDArray[np.void], limits: Figures | None = None) -> Figures:
        figures = np.empty(len(sets))
        for lot, at, parts in self.gearboxes.by_lot(sets["gearbox"]):
            own = None if limits is None else limits[at]
            figures[at] = self._drives[lot].value(name, sets["motor"][at], parts, own)
        return figures

    def _pairs(self) -> _Pairs:
        """Those that no quick check refuses, smallest first, and a row's builds by preference."""
        gearboxes, pieces = self.gearboxes, [np.empty(0, _PAIR)]
        count = max(_SIEVED_AT_ONCE // max(len(gearboxes), 1), 1)
        for first in range(0, len(self.motors.listed), count):
            motors = np.arange(len(self.motors.listed))[first : first + count]
            pieces += self._sieved(motors)
        pairs = np.concatenate(pieces)
        stages = {"sieve": len(gearboxes), "coupling": len(pairs), "accuracy": len(self.couplings)}
        pairs = pairs[np.isin(pairs["gearbox"], (self._doubts < REFUSED).nonzero()[0])]
        for stage, left in (stages | {"drive": len(pairs)}).items():
            if not left:
                break
            self._stage = stage
        pairs["size"] = self.motors.size[pairs["motor"]] + gearboxes.size[pairs["gearbox"]]
        names = gearboxes.catalog_set.name_rank[gearboxes.row]
        pairs["choice"] = pairs["motor"] * len(gearboxes.catalog_set) + names[pairs["gearbox"]]
        preference = gearboxes.each(
            group.preference(OneJob(self._job))[0] for group, _ in gearboxes.lots
        )
        return pairs[np.lexsort((preference[pairs["gearbox"]], pairs["choice"], pairs["size"]))]

    def _sieved(self, motors: Indices) -> Iterator[_Pairs]:
        for lot, variants, parts in self.gearboxes.by_lot(np.arange(len(self.gearboxes))):
            motor, variant = np.divmod(np.arange(len(motors) * len(variants)), len(variants))
            doubts = self._drives[lot].sieve(motors[motor], parts[variant])
            (kept,) = (doubts < REFUSED).nonzero()
            pairs = np.zeros(len(kept), _PAIR)
            pairs["motor"], pairs["gearbox"] = motors[motor[kept]], variants[variant[kept]]
            pairs["doubts"] = doubts[kept] + self._gearbox_doubts[pairs["gearbox"]]
            yield pairs

    def _batches(self, pairs: _Pairs) -> Iterator[_Pairs]:
        """They grow, as the sets found so far prune more. A row's builds stay together."""
        ends = np.r_[_firsts(pairs)[1:], len(pairs)]
        largest = min(_LARGEST_BATCH, _CELLS // max(len(self.couplings), 1) + 1)
        start, count = 0, _FIRST_BATCH
        while start < len(pairs):
            end = int(ends[ends.searchsorted(min(start + min(count, largest), len(pairs)))])
            yield pairs[start:end]
            start, count = end, min(2 * count, largest)

    def _sets(self, pairs: _Pairs, worst: int, found: Found) -> Sets:
        """The sets of these pairs that may be wanted, and have no more doubts than `worst`."""
        fits = self._doubts <= worst
        fewest = self._doubts.min(axis=1)
        couplings = np.flatnonzero(fits.any(axis=0))
        pairs = pairs[pairs["doubts"] + fewest[pairs["gearbox"]] <= worst]
        if not len(pairs):
            return np.empty(0, SET)
        order = (self._coupling_names[couplings], self.couplings.size[couplings])
        couplings = couplings[np.lexsort(order)]
        inertia = _endless_if_unknown(self.value("inertia_ratio", pairs))
        stiffest = np.where(fits, self._lost_motion, np.inf).min(axis=1)[pairs["gearbox"]]
        at_best = np.c_[pairs["size"] + self.couplings.size[couplings[0]], inertia, stiffest]
        # The build that a row is offered in must not depend on which of them are pruned.
        kept = np.isin(pairs["choice"], pairs["choice"][~found.beats(at_best)])
        pairs, inertia = pairs[kept], inertia[kept]
        doubts, limits = self._judge_drives(pairs)
        kept = doubts + fewest[pairs["gearbox"]] <= worst
        if not kept.any():
            return np.empty(0, SET)
        self._stage = "set"
        pairs, inertia, limits = pairs[kept], inertia[kept], limits[kept]
        grid = self._judge_couplings(pairs, limits, couplings) + doubts[kept, None]
        pair, column, doubts = self._offers(pairs, limits, couplings, grid, worst)
        sets = np.empty(len(pair), SET)
        sets["doubts"], sets["coupling"] = doubts, couplings[column]
        for name in ("motor", "gearbox", "choice"):
            sets[name] = pairs[name][pair]
        sets["limit"], sets["name"] = limits[pair], self._coupling_names[sets["coupling"]]
        sets["size"] = pairs["size"][pair] + self.couplings.size[sets["coupling"]]
        sets["inertia_ratio"] = inertia[pair]
        sets["lost_motion"] = self._lost_motion[sets["gearbox"], sets["coupling"]]
        return sets

    @cached_property
    def _coupling_names(self) -> Indices:
        """Ranks by name and, among the builds of one row, by preference."""
        side = self.couplings
        preference = side.each(group.preference(OneJob(self._job))[0] for group, _ in side.lots)
        return np.argsort(np.lexsort((preference, side.catalog_set.name_rank[side.row])))

    def _judge_drives(self, pairs: _Pairs) -> tuple[Doubts, Figures]:
        doubts, limits = np.empty(len(pairs), np.int16), np.empty(len(pairs))
        for lot, at, parts in self.gearboxes.by_lot(pairs["gearbox"]):
            doubts[at], limits[at] = self._drives[lot].judge(pairs["motor"][at], parts)
        return doubts, limits

    def _judge_couplings(self, pairs: _Pairs, limits: Figures, couplings: Indices) -> Doubts:
        grid: Doubts = self._inaccurate[pairs["gearbox"]][:, couplings]
        rows = self.gearboxes.row[pairs["gearbox"]]
        for lot, at, parts in self.couplings.by_lot(couplings):
            own = self._couplings[lot].judge(pairs["motor"], rows, limits, parts)
            grid[:, at] += own
        return grid

    def _offers(
        self, pairs: _Pairs, limits: Figures, couplings: Indices, grid: Doubts, worst: int
    ) -> tuple[Indices, Indices, Doubts]:
        """The pair, the column and the doubts of each cell that is worth a comparison."""
        # Of a row's builds, a coupling gets the first with the fewest doubts and no limit.
        tiers = grid.astype(np.int32) * 2 + ~np.isnan(limits)[:, None]
        merit = tiers * len(pairs) + np.arange(len(pairs), dtype=np.int32)[:, None]
        tiers, pair = np.divmod(np.minimum.reduceat(merit, _firsts(pairs)), len(pairs))
        lost_motion = self._lost_motion[pairs["gearbox"][pair], couplings]
        # Where one build takes them all, a larger coupling must be stiffer to be of interest.
        wanted = np.zeros(tiers.shape, dtype=bool)
        levels = tiers // 2
        for level in np.flatnonzero(np.bincount(levels.ravel())[: worst + 1]):
            own = levels == level
            lead = np.take_along_axis(pair, own.argmax(axis=1, keepdims=True), axis=1)
            is_plain = ((pair == lead) | ~own).all(axis=1, keepdims=True)
            best = np.fmin.accumulate(np.where(own, lost_motion, np.nan), axis=1)
            own[:, 1:] &= ~(is_plain & (best[:, :-1] <= lost_motion[:, 1:]))
            wanted |= own
        return pair[wanted], wanted.nonzero()[1], levels[wanted].astype(np.int16)


def _on_their_own(side: Side, judges: Sequence[Drives | Couplings]) -> tuple[Side, Doubts]:
    own = zip(judges, side.lots, strict=True)
    doubts = np.concatenate([judge.alone(parts) for judge, (_, parts) in own])
    return side.only(doubts < REFUSED), doubts[doubts < REFUSED]


def _firsts(pairs: _Pairs) -> Indices:
    return np.flatnonzero(np.diff(pairs["choice"], prepend=-1))


def _endless_if_unknown(figures: Figures) -> Figures:
    return np.where(np.isnan(figures), np.inf, figures)
