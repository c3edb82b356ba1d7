"""What `train` returns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault
from gearwise.core.files.lines import KeyPath
from gearwise.core.jobs.model import Job
from gearwise.core.plugins.library import PluginReport
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.rulesets.status import MISSING, PASS, VERDICTS
from gearwise.core.selection.binding import CatalogRow, with_parts
from gearwise.core.selection.orders import order_line
from gearwise.core.selection.outcome import CheckResult, Quantity
from gearwise.core.selection.ranking import Candidate
from gearwise.core.units import parse_unit
from gearwise.machine.axis.chain import Chain
from gearwise.machine.jobs import changed
from gearwise.machine.remedies.model import written
from gearwise.machine.selection import describe_catalog, describe_rules, envelope
from gearwise.machine.train.drives import LIMIT
from gearwise.machine.train.failures import Failure
from gearwise.machine.train.search import Search
from gearwise.machine.train.writing import accuracy_keys, full_name, option_figures


@attrs.frozen
class Part:
    """A catalog row, and what to order beyond its model. A motor that the job types has no row."""

    listed: CatalogRow | None
    option: str = ""

    @property
    def model(self) -> str | None:
        return self.listed.model if self.listed else None

    @property
    def catalog(self) -> str | None:
        return self.listed.catalog.id if self.listed else None

    def to_dict(self) -> dict[str, Any]:
        return {"model": self.model, "catalog": self.catalog, "option": self.option or None}


def _quantity(si: float, unit: str) -> Quantity:
    return Quantity.of(float(si) if math.isfinite(si) else None, parse_unit(unit))


class TrainSet:
    """A motor, a gearbox and a coupling. Their checks are worked out when they are first read."""

    def __init__(
        self, search: Search, chain: Chain, found: np.void, values: Mapping[str, Quantity]
    ) -> None:
        self._search, self._chain = search, chain
        motor, gearbox, coupling = (int(found[kind]) for kind in ("motor", "gearbox", "coupling"))
        self._at = gearbox, coupling
        self._motor = search.motors.listed[motor]
        self._gearbox = search.gearboxes.listed(gearbox)
        self._coupling = search.couplings.listed(coupling)
        self.motor = Part(self._motor)
        self.gearbox = Part(self._gearbox, search.gearboxes.option(gearbox))
        self.coupling = Part(self._coupling, search.couplings.option(coupling))
        self.verdict = VERDICTS[MISSING if found["doubts"] else PASS]
        #: Whether it takes a lower torque limit than the job states.
        self.needs_limit = not math.isnan(found["limit"])
        self._limit = float(np.fmin(found["limit"], float(chain.job.inputs.get(LIMIT, math.nan))))
        #: The limit to set in the drive; None if the motor may give all that it has.
        self.torque_limit = None if math.isnan(self._limit) else _quantity(self._limit, "N*m")
        masses = (search.gearboxes.mass[gearbox], search.couplings.mass[coupling])
        self.mass = _quantity(search.motors.mass[motor] + sum(masses), "kg")
        self.inertia_ratio = _quantity(found["inertia_ratio"], "")
        self.lost_motion = _quantity(found["lost_motion"], "arcmin")
        self.values = dict(values)

    def _job_with(self, *parts: CatalogRow | None) -> Job:
        job = with_parts(self._chain.job, filter(None, parts))
        return job.with_inputs({LIMIT: self._limit}) if self.needs_limit else job

    @cached_property
    def candidates(self) -> tuple[Candidate, Candidate]:
        """The gearbox, with the motor's checks, and the coupling."""
        search, (gearbox, coupling) = self._search, self._at
        return (
            search.gearboxes.candidate(gearbox, self._job_with(self._motor)),
            search.couplings.candidate(coupling, self._job_with(self._motor, self._gearbox)),
        )

    @cached_property
    def accuracy_checks(self) -> tuple[CheckResult, ...]:
        return self._search.accuracy.checks(*self._at)

    @cached_property
    def missing(self) -> tuple[str, ...]:
        """What to confirm. A catalog's gap is named as `gearbox.NAME` or `coupling.NAME`."""
        if self.verdict == VERDICTS[PASS]:
            return ()
        names = [
            name.replace("part.", f"{candidate.listed.catalog.kind}.")
            for candidate in self.candidates
            for name in candidate.missing
        ]
        names += (name for check in self.accuracy_checks for name in check.missing)
        return tuple(dict.fromkeys(names))

    @property
    def order(self) -> str:
        """The line to order the coupling by."""
        job = self._job_with(self._gearbox)
        return order_line(job, self._coupling, self.coupling.option)

    @cached_property
    def changes(self) -> dict[KeyPath, Any]:
        """The keys that put this set into the job."""
        parts = filter(None, (self._motor, self._gearbox, self._coupling))
        keys: dict[KeyPath, Any] = {(p.catalog.kind, "model"): full_name(p) for p in parts}
        if self.needs_limit and self.torque_limit:
            keys["motor", "torque_limit"] = written(self.torque_limit)
        group, part = self._search.gearboxes.place(self._at[0])
        figures = option_figures(self._gearbox, int(group.variant[part]))
        return keys | accuracy_keys(self._chain, self._gearbox, figures, self._coupling)

    @cached_property
    def job(self) -> Job:
        """The job with this set written into it."""
        return changed(self._chain.job, self.changes)

    def to_dict(self) -> dict[str, Any]:
        changes: dict[Any, dict[Any, Any]] = {}
        for (table, key), value in self.changes.items():
            changes.setdefault(table, {})[key] = value
        return {
            "motor": self.motor.to_dict(),
            "gearbox": self.gearbox.to_dict(),
            "coupling": self.coupling.to_dict(),
            "verdict": self.verdict,
            "torque_limit": self.torque_limit and self.torque_limit.to_dict(),
            "mass": self.mass.to_dict(),
            "inertia_ratio": self.inertia_ratio.to_dict(),
            "lost_motion": self.lost_motion.to_dict(),
            "values": {name: value.to_dict() for name, value in self.values.items()},
            "missing": list(self.missing),
            "order": self.order,
            "changes": changes,
        }

    def __repr__(self) -> str:
        models = (part.model or "the job's" for part in (self.motor, self.gearbox, self.coupling))
        return f"<TrainSet {' + '.join(models)}: {self.verdict}>"


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Train:
    """The sets that no other beats, smallest first. The incomplete come last, by their doubts."""

    job: Job
    sets: tuple[TrainSet, ...]
    #: How many sets the catalogs and the job's pins allow.
    combinations: int
    #: Why there is no set at all; otherwise empty.
    obstacle: str
    #: If the job allows only one set and that is refused, the checks that refuse it.
    failures: tuple[Failure, ...]
    notes: tuple[str, ...]
    warnings: tuple[Fault, ...]
    catalogs: tuple[Catalog, ...]
    rule_sets: tuple[RuleSet, ...]
    left_out: tuple[PluginReport, ...]

    @property
    def passing(self) -> Iterator[TrainSet]:
        return (found for found in self.sets if found.verdict == VERDICTS[PASS])

    @property
    def best(self) -> TrainSet | None:
        """The smallest set that passes."""
        return next(self.passing, None)

    def to_dict(self) -> dict[str, Any]:
        return envelope(self.job, self.notes, self.warnings) | {
            "combinations": self.combinations,
            "obstacle": " ".join((self.obstacle, *(f.text() for f in self.failures))) or None,
            "rule_sets": [describe_rules(rules) for rules in self.rule_sets],
            "catalogs": [describe_catalog(catalog) for catalog in self.catalogs],
            "left_out": [plugin.to_dict() for plugin in self.left_out],
            "sets": [found.to_dict() for found in self.sets],
        }

    def __repr__(self) -> str:
        return f"<Train for {self.job.name!r}: best {self.best}>"
