"""A job's `[confirmed]` table: figures from the maker, written into the catalogs for that job."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import attrs
import numpy as np

from gearwise.core.catalogs.manifest import read_cell
from gearwise.core.catalogs.model import Catalog, Column
from gearwise.core.errors import Faults, input_error, quoted, suggestion
from gearwise.core.jobs.model import Job
from gearwise.core.kinds.kind_set import KindSet
from gearwise.core.selection.parts import CatalogRow, find_model

#: A row, a column, and the figure in SI.
_Cell = tuple[int, str, float | str]


def confirmed_catalogs(
    job: Job, kinds: KindSet, *places: Sequence[Catalog]
) -> dict[Catalog, Catalog]:
    """Each catalog in which the job confirms a figure, with its counterpart that holds them."""
    cells: dict[Catalog, list[_Cell]] = defaultdict(list)
    faults, ids = Faults(), [kind.id for kind in kinds]
    for model, figures in job.fields["confirmed"].items():
        with job.document.at(("confirmed", model), faults):
            listed = find_model(model, ids, *places)
            for name, written in figures.items():
                with job.document.at(("confirmed", model, name), faults):
                    cells[listed.catalog].append((listed.row, name, _read(listed, name, written)))
    faults.raise_any()
    return {catalog: _with_cells(catalog, tuple(own)) for catalog, own in cells.items()}


def _read(listed: CatalogRow, name: str, written: object) -> float | str:
    catalog, kind = listed.catalog, listed.catalog.part_kind
    if name not in catalog.columns:
        raise input_error(
            f"A {kind.id} has no column {quoted(name)}.", suggestion(name, catalog.columns)
        )
    if name in ("model", *kind.identified_by, *(one.column for one in kind.filters)):
        raise input_error(f"With another {name}, it would be another part.", "Remove it.")
    return read_cell(name, written, kind, catalog.columns[name].unit)


@lru_cache(maxsize=32)  # Equal jobs get one catalog, and so share its layout.
def _with_cells(catalog: Catalog, cells: tuple[_Cell, ...]) -> Catalog:
    variants, accessory = catalog.variants, catalog.part_kind.accessory
    rows, of_variants = dict(catalog.columns), dict(variants.columns)
    totals = {total: base for base, total in accessory.replace.items()} if accessory else {}
    for row, name, figure in cells:
        own = variants.row == row
        has_it = own & variants.on_request if variants.on_request is not None else own
        if accessory and name in accessory.own:
            reached = has_it
            of_variants[accessory.key] = _with(of_variants[accessory.key], has_it, 1.0)
        else:  # An option that changes the figure keeps its own.
            old, as_listed = of_variants[name].values, of_variants[name].values[own][0]
            reached = own & ((old == as_listed) | ((old != old) & (as_listed != as_listed)))
        if name in totals and variants.on_request is not None:
            of_variants[totals[name]] = _with(of_variants[totals[name]], has_it, figure)
        of_variants[name] = _with(of_variants[name], reached, figure)
        rows[name] = _with(rows[name], np.arange(len(catalog)) == row, figure)
    return attrs.evolve(
        catalog,
        columns=rows,
        variants=attrs.evolve(variants, columns=of_variants),
        unconfirmed=catalog,
        confirmed=tuple((catalog.models[row], name) for row, name, _ in cells),
    )


def _with(column: Column, where: np.ndarray, figure: float | str) -> Column:
    values = column.values.copy()
    for at in np.flatnonzero(where):
        values[at] = figure
    return Column(values, column.unit)
