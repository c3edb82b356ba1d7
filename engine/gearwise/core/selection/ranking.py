"""A job run against a shelf: one candidate for each row that it admits, in order of merit."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearwise.core.catalogs.model import Indices
from gearwise.core.errors import input_error, quoted, suggestion
from gearwise.core.jobs.model import Job
from gearwise.core.selection.binding import CatalogRow, place_notes
from gearwise.core.selection.catalog_set import CatalogSet, RuleGroup
from gearwise.core.selection.choice import offered_variants, tie_breaker
from gearwise.core.selection.orders import order_line
from gearwise.core.selection.outcome import Outcome, Quantity, ratings_of
from gearwise.core.selection.run import Run


class Candidate(Outcome):
    """A catalog row, in the build that suits the job best, with the verdict on it."""

    def __init__(
        self, run: Run, part: int, listed: CatalogRow, variant: int, size_rank: int
    ) -> None:
        super().__init__(run, part)
        self.listed = listed
        #: What to order beyond the model, such as a backlash class; empty for the row as listed.
        self.option = listed.catalog.variants.label[variant]
        self._variant = variant
        self.size_rank = size_rank

    @property
    def model(self) -> str:
        return self.listed.model

    @property
    def catalog(self) -> str:
        return self.listed.catalog.id

    @property
    def series(self) -> str:
        return self.run.parts.text("series", self.part) or self.catalog

    @cached_property
    def ratings(self) -> dict[str, Quantity]:
        """The catalog's known figures for it."""
        return ratings_of(self.listed.catalog.variants.columns, self._variant)

    @property
    def order(self) -> str | None:
        """For a coupling, the line to order it by."""
        if self.listed.catalog.kind != "coupling":
            return None
        return order_line(self.run.job, self.listed, self.option)

    @property
    def notes(self) -> tuple[str, ...]:
        is_coupling = self.listed.catalog.kind == "coupling"
        return (*(place_notes(self.run.job) if is_coupling else ()), *super().notes)

    def to_dict(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "option": self.option or None,
            "order": self.order,
            "catalog": self.catalog,
            "verified": self.listed.catalog.verified,
            "rules": self.rules,
            "verdict": self.verdict,
            "governing": self.governing,
            "utilization": self.utilization,
            "missing": list(self.missing),
            "assumed": self.assumed,
            "notes": list(self.notes),
            "values": {name: value.to_dict() for name, value in self.values.items()},
            "checks": [check.to_dict() for check in self.checks],
            "ratings": {name: value.to_dict() for name, value in self.ratings.items()},
        }

    def __repr__(self) -> str:
        return f"<Candidate {self.model} ({self.catalog}): {self.verdict}>"


class _Lot(NamedTuple):
    """A group's run, and its admitted rows."""

    group: RuleGroup
    run: Run
    #: For each row, the part in the run that is offered; None if rows have no options.
    parts: Indices | None
    rows: Indices

    def by_row(self, figures: NDArray[Any]) -> NDArray[Any]:
        return figures if self.parts is None else figures[self.parts]


class Ranking:
    """`only` pins one row, whatever ratio or type the job asks for."""

    def __init__(self, catalog_set: CatalogSet, job: Job, only: CatalogRow | None = None) -> None:
        self.catalog_set, self.job = catalog_set, job
        row = None if only is None else catalog_set.row_of(only)
        self._batches = [batch for group in catalog_set.groups if (batch := _lot(group, job, row))]
        self._rows = self._joined([batch.rows for batch in self._batches])
        self._built: dict[int, Candidate] = {}

    @staticmethod
    def _joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
        if len(arrays) == 1:
            return arrays[0]
        return np.concatenate(arrays) if arrays else np.empty(0, dtype=np.intp)

    def _gather(self, figure: str) -> NDArray[Any]:
        return self._joined(
            [
                batch.by_row(batch.run.array(getattr(batch.run.procedure, figure)))
                for batch in self._batches
            ]
        )

    def _candidate(self, index: int) -> Candidate:
        if index not in self._built:
            position = index
            for batch in self._batches:
                if position < len(batch.rows):
                    break
                position -= len(batch.rows)
            part = position if batch.parts is None else int(batch.parts[position])
            row = int(batch.rows[position])
            variant = int(batch.group.variant[batch.run.parts.rows[part]])
            size = int(self.catalog_set.size_rank[row])
            self._built[index] = Candidate(
                batch.run, part, self.catalog_set.listed(row), variant, size
            )
        return self._built[index]

    def _in_order(self, among: Indices, *first: NDArray[Any]) -> Indices:
        rows = self._rows[among]
        share = tie_breaker(self._gather("utilization")[among])
        keys = (self.catalog_set.name_rank[rows], share, self.catalog_set.size_rank[rows])
        order: Indices = among[np.lexsort((*keys, *first))]
        return order

    @cached_property
    def best(self) -> Candidate | None:
        """The first candidate, if it passes."""
        (passing,) = self._gather("passes").nonzero()
        if not len(passing):
            return None
        sizes = self.catalog_set.size_rank[self._rows[passing]]
        smallest = passing[sizes == sizes.min()]
        return self._candidate(
            int(smallest[0] if len(smallest) == 1 else self._in_order(smallest)[0])
        )

    def candidates(self, sort: str | None = None) -> tuple[Candidate, ...]:
        """By verdict; then by `sort`, a column, a value or "utilization"; then by size."""
        first = () if sort in (None, "size") or not self._batches else (self._sort_key(str(sort)),)
        order = self._in_order(np.arange(len(self._rows)), *first, self._gather("verdict"))
        return tuple(map(self._candidate, order.tolist()))

    def _sort_key(self, name: str) -> NDArray[Any]:
        if name == "utilization":
            return np.asarray(tie_breaker(self._gather("utilization")))
        known, keys = {"size", "utilization"}, []
        for batch in self._batches:
            values = {
                n: v for n, v in batch.run.procedure.values.items() if v.term.type == "number"
            }
            columns = [n for n, column in batch.run.parts.columns.items() if column.unit]
            known |= {
                *values,
                *columns,
                *(n for n, u in batch.run.procedure.rules.columns.items() if u),
            }
            is_value = name in values and name not in columns
            figures = (
                batch.run.array(values[name].term.op) if is_value else batch.run.parts.column(name)
            )
            keys.append(batch.by_row(figures))
        if name not in known:
            raise input_error(
                f"There is no figure {quoted(name)} to sort by.", suggestion(name, known)
            )
        return self._joined(keys)


def _lot(group: RuleGroup, job: Job, only: int | None) -> _Lot | None:
    admitted = group.admitted(job) if only is None else group.row == only
    parts, rows = group.parts, group.row
    if admitted is not None:
        (variants,) = admitted.nonzero()
        if not len(variants):
            return None
        parts, rows = parts.take(variants), rows[variants]
    run = Run(group.procedure, job, parts)
    if not group.has_options:
        return _Lot(group, run, None, rows)
    statuses = [run.frame(step.binding_status) for step in group.procedure.binding]
    preference = group.preference(run.frame.jobs)[0, parts.rows]
    offered = offered_variants(rows, run.array(group.procedure.verdict), statuses, preference)
    return _Lot(group, run, offered, rows[offered])
