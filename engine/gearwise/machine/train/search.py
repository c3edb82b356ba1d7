"""The Pareto-optimal sets of parts, found without looking at most of them.

Parts that fail on their own go first. The stages but for the link are then combined one by one,
and each time the combinations that fail a quick check go. The rest are taken in batches, smallest
first. One is dropped if a set found so far beats what it would be with the lightest link and the
stiffest; only the others are judged in full, each against every link. A link's inertia loads the
other stages, so the sets that are left are judged once more, with it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Indices
from gearwise.core.formulas.ops import Op
from gearwise.core.jobs.model import Job
from gearwise.core.search.bisection import Figures
from gearwise.core.selection.reasons import listing
from gearwise.machine.axis.model import Axis
from gearwise.machine.train.accuracy import AccuracyGrid
from gearwise.machine.train.archive import ParetoArchive, Sets, set_type
from gearwise.machine.train.candidates import StageCandidates
from gearwise.machine.train.judging import CombinationJudge
from gearwise.machine.train.obstacles import REFUSED, MissingCount, Obstacles, as_missing_count

#: Combinations of all stages but the link, with the fields that `_combinations` describes.
_Combinations = NDArray[np.void]
#: Combinations in the first batch and in the largest, and cells in the largest grid of sets.
_FIRST_BATCH, _LARGEST_BATCH, _CELLS = 500, 8_000, 1_000_000
_SIEVED_AT_ONCE = 200_000


class TrainSearch:
    """A search over `stages`, of which the last is the link. Any of them may be absent.

    `job` has the figures of the parts that are no stage. `inertia_ratio` is worked out on the gear.
    """

    def __init__(
        self, axis: Axis, job: Job, stages: Sequence[StageCandidates], inertia_ratio: Op
    ) -> None:
        self._job, self._obstacles = job, Obstacles()
        self._judge = CombinationJudge(axis, job, stages, self._obstacles)
        self._own_counts = [self._judge.drop_unsuited(at) for at in range(len(stages))]
        #: Each stage's candidates that do not fail on their own. A set holds positions in these.
        self.stages = self._judge.stages
        self.gear = next(at for at, stage in enumerate(stages) if stage.kind is axis.roles.gear)
        self._links = self.stages[-1]
        #: Without the link, it is a bound on that of any set.
        self._least_ratio = self._judge.rewritten(self.gear, inertia_ratio)
        self._inertia_ratio = self._judge.rewritten(self.gear, inertia_ratio, linked=True)
        self.accuracy = AccuracyGrid(axis, self.stages[self.gear], self._links)
        self._inaccurate = as_missing_count(self.accuracy.status)
        #: For each gear and link, the missing count before any other stage is looked at.
        self._counts = self._inaccurate + self._own_counts[-1]
        self._lost_motion = _infinite_if_unknown(self.accuracy.lost_motion)
        #: The last step that something reached.
        self._step = "drive"

    def run(self, most_incomplete: int) -> Sets:
        """The passing sets that nothing beats, smallest first; then those with least to confirm."""
        archive = ParetoArchive(len(self.stages), most_incomplete)
        for batch in self._batches(self._combinations()):
            lightest = batch["size"][0] + self._links.size.min()
            worst = archive.most_missing(lightest)
            archive.add(self._sets(batch, worst, archive), worst)
        return archive.sets()

    @property
    def obstacle(self) -> str:
        """Why a run found nothing."""
        first, *between, link = (stage.kind.id for stage in self.stages)
        in_chain = [s.kind.id for s in (self.stages[self.gear], self._links) if s.catalog_set]
        verb = "suits" if len(between) == 1 else "suit"
        others = listing([f"a {id}" for id in between])
        unsuited = f"No {first} suits {others} that {verb} the load"
        sentences = {
            stage.kind.id: f"No {stage.kind.id} suits the load" for stage in self.stages
        } | {
            "sieve": unsuited,
            "accuracy": f"No {listing(in_chain)} that suit the load are accurate enough"
            if len(in_chain) > 1
            else f"No {listing(in_chain) or 'chain'} that suits the load is accurate enough",
            "drive": f"{unsuited}, under any torque limit",
            "set": f"No {link} suits {listing([f'a {id}' for id in (first, *between)])} that pass",
        }
        return self._obstacles.reason(self._step, sentences[self._step])

    def first_limit(self) -> float:
        """The limit that the combination needs which does best; NaN if it needs none."""
        parts = (
            np.indices([len(stage) for stage in self.stages[:-1]])
            .reshape(len(self.stages) - 1, -1)
            .T
        )
        counts, limits = self._judge.judge(parts)
        return float(limits[np.lexsort((~np.isnan(limits), counts))[0]]) if len(parts) else np.nan

    def figures(self, op: Op, sets: Sets) -> Figures:
        """An operation on the gear of each set, under that set's limit."""
        rewritten = self._judge.rewritten(self.gear, op, linked=True)
        return self._judge.figures(rewritten, sets["parts"], sets["limit"])

    def alike_links(self, roots: Sequence[Op], sets: Sets) -> Indices:
        """For each set, the first whose link is the same and gives these operations their value."""
        return self._judge.alike(len(self.stages) - 1, roots, sets["parts"], sets["limit"])

    def _combinations(self) -> _Combinations:
        """Those that no quick check refuses, smallest first, and a row's variants by preference.

        `missing` is their count so far. Those of the same rows share a `choice`.
        """
        parts, counts = np.zeros((1, 0), np.intp), np.zeros(1, np.int16)
        for position in range(len(self.stages) - 1):
            parts, counts = self._extended(parts, counts, position)
        steps = {stage.kind.id: len(stage) for stage in self.stages[:-1]} | {"sieve": len(parts)}
        accurate = np.asarray((self._counts < REFUSED).any(axis=1))[parts[:, self.gear]]
        steps |= {self._links.kind.id: len(self._links), "accuracy": int(accurate.sum())}
        self._step = next((step for step, left in steps.items() if not left), "drive")
        ranks = [("parts", np.intp, (parts.shape[1],)), ("choice", np.intp), ("missing", np.int16)]
        found = np.zeros(accurate.sum(), [*ranks, ("size", float)])
        found["parts"], found["missing"] = parts[accurate], counts[accurate]
        preferences = []
        for stage, own in zip(self.stages, found["parts"].T, strict=False):
            found["size"] += stage.size[own]
            found["choice"] = (
                found["choice"] * (stage.name_rank.max(initial=0) + 1) + stage.name_rank[own]
            )
            preferences.append(stage.preference(self._job)[own])
        return found[np.lexsort((*preferences, found["choice"], found["size"]))]

    def _extended(
        self, parts: Indices, counts: MissingCount, position: int
    ) -> tuple[Indices, MissingCount]:
        """Each combination with each candidate of the next stage, unless a quick check refuses."""
        size = len(self.stages[position])
        pieces = [(np.zeros((0, position + 1), np.intp), counts[:0])]
        step = max(_SIEVED_AT_ONCE // max(size, 1), 1)
        for start in range(0, len(parts) if size else 0, step):
            old, new = np.divmod(
                np.arange(start * size, min(start + step, len(parts)) * size), size
            )
            longer = np.column_stack([parts[old], new])
            total = counts[old] + self._own_counts[position][new] + self._judge.sieve(longer)
            pieces.append((longer[total < REFUSED], total[total < REFUSED]))
        return np.concatenate([p for p, _ in pieces]), np.concatenate([c for _, c in pieces])

    def _batches(self, combinations: _Combinations) -> Iterator[_Combinations]:
        """They grow, as the sets found so far prune more. A row's variants stay together."""
        ends = np.r_[_firsts(combinations)[1:], len(combinations)]
        largest = min(_LARGEST_BATCH, _CELLS // max(len(self._links), 1) + 1)
        start, count = 0, _FIRST_BATCH
        while start < len(combinations):
            end = int(ends[ends.searchsorted(min(start + min(count, largest), len(combinations)))])
            yield combinations[start:end]
            start, count = end, min(2 * count, largest)

    def _sets(self, batch: _Combinations, worst: int, archive: ParetoArchive) -> Sets:
        """The sets of a batch that may be wanted, and miss no more checks than `worst`."""
        none = np.empty(0, set_type(len(self.stages)))
        fits, fewest = self._counts <= worst, self._counts.min(axis=1)
        links = np.flatnonzero(fits.any(axis=0))
        batch = batch[batch["missing"] + fewest[self._gears(batch)] <= worst]
        if not len(batch):
            return none
        links = links[np.lexsort((self._link_names[links], self._links.size[links]))]
        inertia = _infinite_if_unknown(self._judge.figures(self._least_ratio, batch["parts"]))
        stiffest = np.where(fits, self._lost_motion, np.inf).min(axis=1)[self._gears(batch)]
        at_best = np.c_[batch["size"] + self._links.size[links[0]], inertia, stiffest]
        # The variant that a row is offered in must not depend on which of them are pruned.
        kept = np.isin(batch["choice"], batch["choice"][~archive.beats(at_best)])
        batch = batch[kept]

        counts, limits = self._judge.judge(batch["parts"])
        kept = counts + fewest[self._gears(batch)] <= worst
        if not kept.any():
            return none
        self._step = "set"
        batch, limits = batch[kept], limits[kept]
        of_links = self._judge.judge_last(batch["parts"], limits, links)
        of_links += self._inaccurate[self._gears(batch)][:, links]
        row, column, counts = self._proven(batch, limits, links, of_links, counts[kept], worst)

        sets, link = np.empty(len(row), none.dtype), links[column]
        sets["parts"] = np.column_stack([batch["parts"][row], link])
        sets["missing"], sets["limit"] = counts, limits[row]
        sets["inertia_ratio"] = self._ratios(sets["parts"])
        sets["choice"], sets["name"] = batch["choice"][row], self._link_names[link]
        sets["size"] = batch["size"][row] + self._links.size[link]
        sets["lost_motion"] = self._lost_motion[self._gears(sets), link]
        return sets

    def _ratios(self, parts: Indices) -> Figures:
        return _infinite_if_unknown(self._judge.figures(self._inertia_ratio, parts))

    def _proven(
        self,
        batch: _Combinations,
        limits: Figures,
        links: Indices,
        of_links: MissingCount,
        unlinked: MissingCount,
        worst: int,
    ) -> tuple[Indices, Indices, MissingCount]:
        """`_worth_comparing`, with each cell's other stages judged again with its link.

        That is too costly for all cells. A cell that turns out worse may bring others into play.
        """
        grid = of_links + unlinked[:, None]
        used = np.flatnonzero((grid <= worst).any(axis=0))
        grid, of_links, is_proven = grid[:, used], of_links[:, used], grid[:, used] > worst
        if not len(used):
            return used, used, unlinked[:0]

        def prove(row: Indices, column: Indices) -> NDArray[np.bool_]:
            parts = np.column_stack([batch["parts"][row], links[used[column]]])
            counts = of_links[row, column] + self._judge.judge_linked(parts, limits[row])
            is_changed = counts != grid[row, column]
            grid[row, column], is_proven[row, column] = counts, True
            return np.asarray(is_changed)

        covers = self._covers(batch, links[used])
        while True:
            row, column, counts = self._worth_comparing(batch, limits, covers, grid, worst)
            new = ~is_proven[row, column]
            changed = row[new][prove(row[new], column[new])] if new.any() else row[:0]
            if not len(changed):
                return row, used[column], counts
            is_shaken = np.isin(batch["choice"], batch["choice"][changed])
            prove(*(is_shaken[:, None] & ~is_proven).nonzero())

    def _covers(self, batch: _Combinations, links: Indices) -> NDArray[np.float32]:
        """1 where a link, the row, is as good as a larger one in inertia and in lost motion."""
        known = np.isfinite(self._judge.figures(self._least_ratio, batch["parts"]))
        first = np.tile(batch["parts"][known.argmax()], (len(links), 1))
        covers = np.triu(np.ones((len(links),) * 2, dtype=bool), 1)
        lost_motion = self._lost_motion[np.unique(self._gears(batch))][:, links]
        orders = np.unique(_dense_ranks(lost_motion), axis=0)
        for figures in (self._ratios(np.column_stack([first, links])), *orders):
            covers &= figures[:, None] <= figures
        return covers.astype(np.float32)

    def _gears(self, combinations: NDArray[np.void]) -> Indices:
        gears: Indices = combinations["parts"][:, self.gear]
        return gears

    @cached_property
    def _link_names(self) -> Indices:
        """Ranks by name and, among the variants of one row, by preference."""
        return np.argsort(np.lexsort((self._links.preference(self._job), self._links.name_rank)))

    def _worth_comparing(
        self,
        batch: _Combinations,
        limits: Figures,
        covers: NDArray[np.float32],
        grid: MissingCount,
        worst: int,
    ) -> tuple[Indices, Indices, MissingCount]:
        """The row, the column and the missing count of each cell that the archive should see."""
        # Of a row's variants, a link gets the first with the fewest missing checks and no limit.
        tiers = grid.astype(np.int32) * 2 + ~np.isnan(limits)[:, None]
        merit = tiers * len(batch) + np.arange(len(batch), dtype=np.int32)[:, None]
        tiers, row = np.divmod(np.minimum.reduceat(merit, _firsts(batch)), len(batch))
        # Where one variant takes them all, a larger link must be stiffer or lighter to turn to be
        # of interest.
        wanted = np.zeros(tiers.shape, dtype=bool)
        levels = tiers // 2
        for level in np.flatnonzero(np.bincount(levels.ravel())[: worst + 1]):
            own = levels == level
            lead = np.take_along_axis(row, own.argmax(axis=1, keepdims=True), axis=1)
            is_plain = ((row == lead) | ~own).all(axis=1, keepdims=True)
            wanted |= own & ~(is_plain & (own.astype(np.float32) @ covers > 0))
        return row[wanted], wanted.nonzero()[1], levels[wanted].astype(np.int16)


def _dense_ranks(figures: Figures) -> Indices:
    """Each row's figures as their places in it. Equal figures share one."""
    order = figures.argsort(axis=1)
    rising = np.take_along_axis(figures, order, axis=1)
    ranks = np.zeros(figures.shape, np.intp)
    np.put_along_axis(ranks, order[:, 1:], (rising[:, 1:] > rising[:, :-1]).cumsum(axis=1), axis=1)
    return ranks


def _firsts(combinations: _Combinations) -> Indices:
    return np.flatnonzero(np.diff(combinations["choice"], prepend=-1))


def _infinite_if_unknown(figures: Figures) -> Figures:
    return np.where(np.isnan(figures), np.inf, figures)
