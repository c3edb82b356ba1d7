"""What `select` and `explain` return."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

import gearwise
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault
from gearwise.core.jobs.model import Job
from gearwise.core.plugins.library import PluginReport
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import CatalogRow
from gearwise.core.selection.notes import (
    COUPLING_APART,
    MAKER_ONLY,
    borrowed_notes,
    cycle_notes,
    distinct_catalogs,
    inferred_notes,
    leaves_coupling,
    ruled_out,
    unverified_notes,
    warnings_of,
)
from gearwise.core.selection.outcome import Quantity
from gearwise.core.selection.overview import best_of_each_series, nearest_misses
from gearwise.core.selection.ranking import Candidate, Ranking
from gearwise.core.units import format_number
from gearwise.machine.remedies.model import Remedy
from gearwise.machine.remedies.solve import remedies_for, suggestions

FORMAT = 1


def describe_rules(rules: RuleSet) -> dict[str, Any]:
    names = ("id", "title", "maker", "version", "selects", "role", "source", "inferred", "hash")
    extends = [document.data["id"] for document in rules.documents[1:]]
    return {name: getattr(rules, name) for name in names} | {"extends": extends}


def describe_catalog(catalog: Catalog) -> dict[str, Any]:
    names = ("id", "title", "maker", "kind", "version", "source", "verified", "housed", "hash")
    return {name: getattr(catalog, name) for name in names} | {
        "rows": len(catalog),
        "rules": catalog.rules,
        "borrowed_rules": catalog.borrowed_rules
        or (catalog.rules is None and catalog.kind != "motor"),
        "caveats": list(catalog.caveats),
    }


def envelope(job: Job, notes: Iterable[str], warnings: Iterable[Fault]) -> dict[str, Any]:
    """What every result for a job starts with."""
    return {
        "format": FORMAT,
        "gearwise": gearwise.__version__,
        "job": job.name,
        "notes": list(notes),
        "warnings": [warning.to_dict() for warning in warnings],
    }


class CycleFigures:
    """The load alone, with no part."""

    def __init__(self, job: Job, values: dict[str, Quantity]) -> None:
        self.job, self.values = job, values
        self.warnings = job.warnings
        self.notes = cycle_notes(job)

    def to_dict(self) -> dict[str, Any]:
        values = {name: value.to_dict() for name, value in self.values.items()}
        return envelope(self.job, self.notes, self.warnings) | {"values": values}


class Selection:
    """Every candidate for a job, ranked. Details are worked out when they are first read."""

    def __init__(
        self,
        ranking: Ranking,
        *,
        named: tuple[CatalogRow, ...],
        left_out: tuple[PluginReport, ...],
        pinned: bool,
        sort: str | None,
    ) -> None:
        self._ranking, self._named, self._pinned, self._sort = ranking, named, pinned, sort
        self.job = ranking.job
        #: The plugins that could not be used, and why.
        self.left_out = left_out

    @property
    def best(self) -> Candidate | None:
        """The first candidate if it passes, and otherwise None."""
        if self._sort is None:
            return self._ranking.best
        return next((c for c in self.candidates[:1] if c.verdict == "pass"), None)

    @cached_property
    def candidates(self) -> tuple[Candidate, ...]:
        return self._ranking.candidates(self._sort)

    @cached_property
    def remedies(self) -> tuple[Remedy, ...]:
        """For one model, all that makes it pass; otherwise, what lets a smaller one pass."""
        if self._pinned:
            return tuple(remedies_for(self.candidates[0]))
        return tuple(suggestions(self._ranking.candidates(), self._ranking.best))

    @property
    def kind(self) -> str:
        return self._ranking.catalog_set.catalogs[0].kind

    @property
    def is_ruled_out(self) -> bool:
        """Whether its one model is judged although the job asks for another ratio or type."""
        return self._pinned and self._ranking.catalog_set.rules_out(
            self.job, self.candidates[0].listed
        )

    @cached_property
    def catalogs(self) -> tuple[Catalog, ...]:
        """Those searched, and those of the models that the job names."""
        used = (*self._ranking.catalog_set.catalogs, *(listed.catalog for listed in self._named))
        return distinct_catalogs(used)

    @cached_property
    def rule_sets(self) -> tuple[RuleSet, ...]:
        used = {
            r.hash: r
            for group in self._ranking.catalog_set.groups
            for r in group.procedure.rule_sets
        }
        return tuple(sorted(used.values(), key=lambda rules: (rules.role == "practice", rules.id)))

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return warnings_of(self.job, self.catalogs)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before relying on the result."""
        return (*cycle_notes(self.job), *self._notes())

    def _notes(self) -> Iterator[str]:
        if not self.candidates:
            yield self._why_empty()
        if self.is_ruled_out:
            yield ruled_out(self.candidates[0].model)
        if leaves_coupling(self.job, self.kind):
            yield COUPLING_APART
        yield from unverified_notes(self.catalogs)
        for group in sorted(self._ranking.catalog_set.groups, key=lambda g: g.procedure.rules.id):
            yield from borrowed_notes(group.procedure.rules, group.catalogs)
        yield from inferred_notes(self.rule_sets)
        if not any(rules.role == "practice" for rules in self.rule_sets):
            yield MAKER_ONLY

    def _why_empty(self) -> str:
        ratios = self.job.ratios
        if self.kind != "gearbox" or ratios is None:
            return f"The catalogs have no {self.kind} of the type that the job asks for."
        listed = np.unique(self._ranking.catalog_set.rows.column("ratio"))
        nearest = (*listed[listed < ratios[0]][-1:], *listed[listed > ratios[1]][:1])
        asked = " to ".join(dict.fromkeys(map(format_number, ratios)))
        others = " and ".join(format_number(ratio, 6) for ratio in nearest)
        return f"No gearbox has the ratio {asked}. The nearest: {others}."

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        return self.summary() | {"candidates": [c.to_dict() for c in self.candidates]}

    def summary(self) -> dict[str, Any]:
        """`to_dict` without the candidates."""
        return envelope(self.job, self.notes, self.warnings) | {
            "kind": self.kind,
            "rule_sets": [describe_rules(rules) for rules in self.rule_sets],
            "catalogs": [describe_catalog(catalog) for catalog in self.catalogs],
            "left_out": [plugin.to_dict() for plugin in self.left_out],
            "remedies": [remedy.to_dict() for remedy in self.remedies],
        }

    def __repr__(self) -> str:
        return f"<Selection for {self.job.name!r}: best {self.best.model if self.best else None}>"


def first_look(selection: Selection) -> tuple[list[Candidate], list[Candidate]]:
    """The best of each series that passes or may, and if none passes, the nearest misses."""
    series = best_of_each_series(selection.candidates)
    hopeful = [candidate for candidate in series if candidate.verdict in ("pass", "incomplete")]
    return hopeful, [] if selection.best else nearest_misses(selection.candidates)
