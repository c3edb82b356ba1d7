"""The chosen parts in a job's chain of components, each placed as selecting places it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from gearwise.core.catalogs.model import Catalog
from gearwise.core.selection.planner import Planner
from gearwise.core.selection.ranking import Candidate
from gearwise.machine.accuracy.figures import Accuracy
from gearwise.machine.axis.chain import Chain
from gearwise.machine.axis.chain_rules import TYPED_COLUMNS
from gearwise.machine.axis.components import Component
from gearwise.machine.remedies.model import written


def accuracy_with(
    planner: Planner, parts: Sequence[Candidate], catalogs: Sequence[Catalog]
) -> Accuracy:
    job, components = parts[0].run.job, _placed(planner, parts, catalogs)
    accuracy = Accuracy(Chain(job, components, lambda c: planner.accuracy(c.catalog)), (), ())
    # An option's figures are better than those of its row, but they are not the job's claim.
    ordered = {f"{p.listed.catalog.kind}.{key}" for p in parts for key in _ordered_figures(p)}
    accuracy.warnings = tuple(fault for fault in accuracy.warnings if fault.key not in ordered)
    return accuracy


def written_chain(
    planner: Planner, gearbox: Candidate, catalogs: Sequence[Catalog]
) -> list[dict[str, Any]]:
    """The job's `accuracy.components` as they would be written with this gearbox among them."""
    document = gearbox.run.job.document
    ordered = {k: written(gearbox.ratings[TYPED_COLUMNS[k]]) for k in _ordered_figures(gearbox)}
    entries = []
    for component in _placed(planner, [gearbox], catalogs):
        entry = {} if component.is_named else document.get(component.path)
        if component.listed == gearbox.listed:
            typed = {key: text for key, text in entry.items() if key in component.typed}
            is_same = str(entry.get("model")).casefold().endswith(gearbox.model.casefold())
            entry = ordered | (typed if is_same else {}) | {"model": gearbox.model}
        entries += [entry] if entry else []
    return entries


def _placed(
    planner: Planner, parts: Sequence[Candidate], catalogs: Sequence[Catalog]
) -> list[Component]:
    """A part takes the place of the model that it stands in for, and otherwise is added."""
    kinds = [part.listed.catalog.kind for part in parts]
    chain = planner.chain(parts[0].run.job, catalogs, kinds)
    components = [member.component for member in chain.members]
    for part, kind in zip(parts, kinds, strict=True):
        own, slot = Component((kind,), part.listed, _ordered_figures(part)), chain.slot(kind)
        held = slot.component if slot else None
        if held and held.listed == part.listed:
            typed = {**own.typed, **held.typed}
            components[components.index(held)] = attrs.evolve(held, typed=typed)
        elif held and held.listed and held.listed.cell("type") == part.listed.cell("type"):
            components[components.index(held)] = attrs.evolve(own, path=held.path)
        else:
            components.insert(0 if own.is_gear else len(components), own)
    return components


def _ordered_figures(part: Candidate) -> dict[str, float]:
    """Those that its option, such as a backlash class, changes."""
    figures = {key: part.run.parts.column(name)[part.part] for key, name in TYPED_COLUMNS.items()}
    return {
        key: float(figure)
        for key, figure in figures.items()
        if part.option and figure == figure and figure != part.listed.cell(TYPED_COLUMNS[key])
    }
