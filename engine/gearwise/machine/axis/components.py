"""The components of a job's drive train, from motor to load."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Faults, input_error
from gearwise.core.files.document import dotted
from gearwise.core.files.lines import KeyPath
from gearwise.core.jobs.model import Job
from gearwise.core.selection.binding import CatalogRow, find_model, named_part
from gearwise.core.selection.tables import PartTable
from gearwise.machine.axis.chain_rules import TYPED_COLUMNS

#: The kinds of part that a chain holds, in the order in which a job's named models stand.
CHAIN_KINDS = ("gearbox", "coupling")
#: A ratio such as 164.07 is rounded in print, and may be typed otherwise.
_SAME_RATIO = 1e-3


@attrs.frozen
class Component:
    """A catalog model, typed figures, or both."""

    #: Where the job gives it.
    path: KeyPath
    listed: CatalogRow | None
    #: The figures typed for it, in SI, by their keys in the job.
    typed: Mapping[str, float] = attrs.field(factory=dict)
    label: str = ""

    @property
    def name(self) -> str:
        return self.label or (self.listed.model if self.listed else dotted(self.path))

    @property
    def catalog(self) -> Catalog | None:
        return self.listed.catalog if self.listed else None

    @property
    def kind(self) -> str | None:
        return self.catalog.kind if self.catalog else None

    @property
    def ratio(self) -> float:
        listed = self.as_listed.column("ratio")[0] if self.kind == "gearbox" else None
        return float(listed or self.typed.get("ratio", 1.0))

    @property
    def is_named(self) -> bool:
        """Whether it is the job's `gearbox.model` or `coupling.model`, rather than in its list."""
        return self.path[0] in CHAIN_KINDS

    @property
    def is_gear(self) -> bool:
        return self.kind == "gearbox" or self.ratio != 1

    @property
    def as_listed(self) -> PartTable:
        """Its catalog's row; a row of unknowns if it has none."""
        if self.listed is None:
            return PartTable.of({})
        return PartTable(self.listed.catalog.columns, np.array([self.listed.row]))

    @property
    def part(self) -> PartTable:
        """That row, with the typed figures in place of the catalog's."""
        typed = {c: np.array([self.typed[k]]) for k, c in TYPED_COLUMNS.items() if k in self.typed}
        return self.as_listed.take([0], **typed)


def listed_components(job: Job, *places: Sequence[Catalog]) -> list[Component]:
    """Those of `accuracy.components`. Models are looked up in the first place that has them."""
    components, faults = [], Faults()
    for index, fields in enumerate(job.fields.get("accuracy", {}).get("components", ())):
        path = ("accuracy", "components", index)
        typed = {key: figure for key, figure in fields.items() if not isinstance(figure, str)}
        with job.document.at((*path, "model"), faults):
            listed = (
                find_model(fields["model"], CHAIN_KINDS, *places) if "model" in fields else None
            )
            component = Component(path, listed, typed, fields.get("name", ""))
            with job.document.at((*path, "ratio"), faults):
                _check_ratio(component)
            components.append(component)
    faults.raise_any()
    return components


def _check_ratio(component: Component) -> None:
    if component.listed and "ratio" in component.typed:
        own = attrs.evolve(component, typed={}).ratio
        if not math.isclose(component.typed["ratio"], own, rel_tol=_SAME_RATIO):
            message = f"{component.listed.model} has the ratio {own:g}."
            raise input_error(message, "Remove 'ratio'. A further stage is a component of its own.")


def named_components(job: Job, kinds: Sequence[str], *places: Sequence[Catalog]) -> list[Component]:
    """Those that `gearbox.model` and `coupling.model` name."""
    components, faults = [], Faults()
    for kind in kinds:
        with faults.caught():
            if listed := named_part(job, kind, *places):
                components.append(Component((kind,), listed))
    faults.raise_any()
    return components
