"""The keys that put a set into a job, so that `select` and `accuracy` judge the same parts."""

from __future__ import annotations

import copy
from typing import Any

from gearwise.core.files.lines import KeyPath
from gearwise.core.selection.binding import CatalogRow
from gearwise.core.selection.outcome import Quantity
from gearwise.machine.axis.chain import Chain
from gearwise.machine.remedies.model import written

#: The keys of a component, and the columns that they stand for.
_FIGURES = {
    "backlash": "backlash",
    "stiffness": "torsional_stiffness",
    "transmission_accuracy": "transmission_accuracy",
}


def full_name(listed: CatalogRow) -> str:
    return f"{listed.catalog.id}:{listed.model}"


def option_figures(listed: CatalogRow, variant: int) -> dict[str, str]:
    """The figures of accuracy in which a build differs from its row, as a component types them."""
    figures = {}
    for key, name in _FIGURES.items():
        if column := listed.catalog.variants.columns.get(name):
            own = Quantity.of(float(column.values[variant]), column.unit)
            if own.value is not None and column.values[variant] != listed.cell(name):
                figures[key] = written(own)
    return figures


def accuracy_keys(
    chain: Chain, gearbox: CatalogRow, figures: dict[str, str], coupling: CatalogRow
) -> dict[KeyPath, Any]:
    """A job cannot name an option, so it types the `figures` that the option changes.

    In a chain of the job's own, each part goes where a candidate goes in `select`.
    """
    components = copy.deepcopy(chain.job.document.get(("accuracy", "components")) or [])
    if not (components or figures):
        return {}
    members = chain.members
    slot = chain.slot("coupling")
    own = slot and slot.component.listed
    if slot and own and own.cell("type") == coupling.cell("type"):
        index = members.index(slot)
        components[index] = _entry(coupling, {}, own, components[index])
    elif not slot and not any(member.component.kind == "coupling" for member in members):
        components.append({"model": full_name(coupling)})
    if slot := chain.slot("gearbox"):
        index = members.index(slot)
        components[index] = _entry(gearbox, figures, slot.component.listed, components[index])
    elif not any(member.component.kind == "gearbox" for member in members):
        components.insert(0, {"model": full_name(gearbox)} | figures)
    keys: dict[KeyPath, Any] = {("accuracy", "components"): components}
    if "backlash" in figures:
        keys["gearbox", "max_backlash"] = figures["backlash"]
    return keys


def _entry(
    part: CatalogRow, figures: dict[str, str], before: CatalogRow | None, typed: dict[str, Any]
) -> dict[str, Any]:
    """What the job types for a model stands as long as that model stays."""
    return {"model": full_name(part)} | figures | (typed if part == before else {})
