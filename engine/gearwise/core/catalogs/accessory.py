"""The option that a kind declares for all its catalogs, such as a brake."""

from __future__ import annotations

from collections.abc import Collection

import attrs
import numpy as np

from gearwise.core.catalogs.model import Column, Variants
from gearwise.core.kinds.model import Accessory


def with_accessory(variants: Variants, accessory: Accessory, listed: Collection[str]) -> Variants:
    """Each variant without the accessory and then with it, if the table lists it as an option.

    `listed` are the table's columns. What it lacks of the accessory's figures stays unknown.
    """
    columns, count = dict(variants.columns), len(variants.row)
    if not any(name in listed for name in (*accessory.replace.values(), *accessory.add.values())):
        is_built_in = ~np.isnan(columns[accessory.own[0]].values)
        marks = np.fmax(columns[accessory.key].values, is_built_in)
        columns[accessory.key] = Column(marks, columns[accessory.key].unit)
        return attrs.evolve(variants, columns=columns)
    each = np.repeat(np.arange(count), 2)
    has_it = np.tile([False, True], count)
    columns = {name: column.take(each) for name, column in columns.items()}
    for name, total in accessory.replace.items():
        figures = columns[total].values
        if name in accessory.add and total not in listed:
            figures = columns[name].values + columns[accessory.add[name]].values
        columns[name].values[has_it] = figures[has_it]
    for name in accessory.own:
        columns[name].values[~has_it] = np.nan
    columns[accessory.key].values[:] = has_it
    labels = [
        (label, ", ".join(filter(None, (label, accessory.label)))) for label in variants.label
    ]
    return Variants(
        columns,
        variants.row[each],
        tuple(label for pair in labels for label in pair),
        variants.preference[each] * 2 + has_it,
        {key: order[each] * 2 + has_it for key, order in variants.preference_given.items()},
        has_it,
    )
