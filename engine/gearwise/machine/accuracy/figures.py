"""The accuracy of a job's own chain, with each component's share."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, GearwiseError
from gearwise.core.files.document import dotted
from gearwise.core.formulas.notation import as_text, symbolic
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import check_given, noting_unread, with_parts
from gearwise.core.selection.notes import cycle_notes, unverified_notes, warnings_of
from gearwise.core.selection.outcome import CheckResult, Outcome, Quantity
from gearwise.core.selection.planner import Planner
from gearwise.core.selection.reasons import listing
from gearwise.machine.axis.chain import Chain, Member, summed
from gearwise.machine.axis.chain_rules import LIGHT, SHARES, lack_of, makers_values
from gearwise.machine.axis.components import Component
from gearwise.machine.selection import describe_catalog, describe_rules, envelope

#: The angles that are reported. On a linear axis, each is also given as `NAME_travel`.
ANGLES = (
    "backlash",
    "wind_up",
    "lost_motion",
    "transmission_accuracy",
    "positioning_accuracy",
    "worst_case_accuracy",
    "repeatability",
)
#: The value of one component that each figure of the others rests on.
_BEHIND = {lack_of(share): f"{share}_share" for share in SHARES} | {lack_of(LIGHT): f"own_{LIGHT}"}
_CHECKED = {"accuracy": "worst_case_accuracy", "lost_motion": "lost_motion"}


@attrs.frozen
class Share:
    """What one component adds at the load."""

    component: Component
    ratio_behind: float
    values: dict[str, Quantity]
    #: Its part of each of the chain's figures, from 0 to 1. For stiffness, its part of the twist.
    shares: dict[str, float | None]

    def to_dict(self) -> dict[str, Any]:
        listed = self.component.listed
        return {
            "name": self.component.name,
            "model": listed and listed.model,
            "catalog": listed and listed.catalog.id,
            "ratio": self.component.ratio,
            "ratio_behind": self.ratio_behind,
            "values": {name: value.to_dict() for name, value in self.values.items()},
            "shares": self.shares,
        }


class Accuracy:
    """The figures of a chain, at the load. Get one from `chain_accuracy`."""

    def __init__(self, chain: Chain, makers: Sequence[RuleSet], doubts: Sequence[Fault]) -> None:
        self.job, self._members = chain.job, chain.members
        *others, last = chain.members
        self.rule_sets = (last.rules, *makers)
        self._whole = last.beside(summed(others), _all_light(others))
        parts = [member.component.listed for member in chain.members]
        self.catalogs = tuple(dict.fromkeys(listed.catalog for listed in parts if listed))
        flattering = (fault for member in chain.members for fault in _flattering(member))
        self.warnings = warnings_of(self.job, self.catalogs, *doubts, *flattering)

    @cached_property
    def values(self) -> dict[str, Quantity]:
        travels = [
            f"{name}_travel" for name in ANGLES if "load.travel_per_angle" in self.job.inputs
        ]
        values = {name: self._whole.value(name) for name in ("stiffness", *ANGLES, *travels)}
        return {"torque": self._whole.value("load_torque")} | values

    @cached_property
    def components(self) -> tuple[Share, ...]:
        light = _all_light(self._members)
        return tuple(self._share(member, member.beside({}, light)) for member in self._members)

    def _share(self, member: Member, own: Outcome) -> Share:
        values = {name: own.value(name) for name in ("stiffness", *ANGLES)}
        shares = {name: _fraction(values[name], self.values[name]) for name in ANGLES}
        twist = _fraction(self.values["stiffness"], values["stiffness"])
        values = {"torque": own.value("own_torque")} | values
        return Share(member.component, member.ratio_behind, values, {"stiffness": twist} | shares)

    @cached_property
    def unknown(self) -> dict[str, tuple[str, ...]]:
        """For each figure that is unknown, what it lacks."""
        *others, last = self._members

        def lacks(name: str) -> Iterator[str]:
            sources = list(_sources(last, self._whole, name))
            for source in filter(_BEHIND.__contains__, sources):
                for member in others:
                    yield from _sources(member, member.alone, _BEHIND[source])
            yield from (source for source in sources if source not in _BEHIND)

        names = [name for name in ("stiffness", *ANGLES) if self.values[name].value is None]
        return {name: tuple(dict.fromkeys(lacks(name))) for name in names}

    @cached_property
    def checks(self) -> tuple[CheckResult, ...]:
        """The limits that the job sets."""
        results = []
        for check in self._whole.checks:
            if check.status == "missing":
                names = self.unknown[_CHECKED[check.id]]
                results.append(attrs.evolve(check, missing=names, reason=f"needs {listing(names)}"))
            elif check.status != "skipped":
                results.append(check)
        return tuple(results)

    @property
    def verdict(self) -> str | None:
        """None if the job sets no limit."""
        return self._whole.verdict if self.checks else None

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return (*cycle_notes(self.job), *self._notes())

    def _notes(self) -> Iterator[str]:
        if "accuracy.torque" not in self.job.inputs and self.job.cycle is not None:
            yield "The job gives no accuracy.torque, so the cycle's largest torque is used."
        for member in self._members:
            if member.is_curved:
                yield (
                    f"The wind-up of {member.component.name} follows its maker's curve. "
                    "Its stiffness is the torque over that wind-up, and holds at this torque only."
                )
            for name, default in member.alone.assumed.items():
                yield f"{name} is assumed to be {default}."
        yield from unverified_notes(self.catalogs)

    def to_dict(self) -> dict[str, Any]:
        return envelope(self.job, self.notes, self.warnings) | {
            "verdict": self.verdict,
            "values": {name: value.to_dict() for name, value in self.values.items()},
            "unknown": {name: list(lacks) for name, lacks in self.unknown.items()},
            "missing": list(dict.fromkeys(n for lacks in self.unknown.values() for n in lacks)),
            "checks": [check.to_dict() for check in self.checks],
            "components": [share.to_dict() for share in self.components],
            "rule_sets": [describe_rules(rules) for rules in self.rule_sets],
            "catalogs": [describe_catalog(catalog) for catalog in self.catalogs],
        }


def _all_light(members: Sequence[Member]) -> float:
    """1, 0 or unknown: one member that is not lightly loaded settles it."""
    truths = [member.alone.value(f"own_{LIGHT}").value for member in members]
    return 0.0 if False in truths else math.nan if None in truths else 1.0


def _fraction(part: Quantity, whole: Quantity) -> float | None:
    if isinstance(part.value, float) and isinstance(whole.value, float) and whole.value:
        return round(part.value / whole.value, 12)
    return None


def _sources(member: Member, outcome: Outcome, name: str) -> Iterator[str]:
    """Why a value is unknown. A component's figure is named by the key that would give it."""
    component = member.component
    for term in outcome.point.unknown_sources(member.rules.values[name].term):
        if term.kind == "part":
            key = term.name.removeprefix("part.").replace("torsional_stiffness", "stiffness")
            yield f"{dotted(component.path)}.{key}"
        elif term.kind == "input" or term.name in _BEHIND:
            yield term.name
        elif term.kind == "unknown":
            yield f"{term.name} ({component.name})"
        else:
            yield f"a result for {as_text(symbolic(term))} ({component.name})"


def _flattering(member: Member) -> Iterator[Fault]:
    """Typed figures that are better than the catalog's."""
    component = member.component
    if component.listed and component.typed:
        as_listed = attrs.evolve(member, component=attrs.evolve(component, typed={}))
        for share, key in SHARES.items():
            if member.share(share) < as_listed.share(share) * (1 - 1e-3):
                message = f"This is better than the catalog's figure for {component.listed.model}."
                cure = "It is used here: make sure that the part is ordered so."
                yield member.job.document.fault((*component.path, key), message, cure)


def chain_accuracy(planner: Planner, job: Job, catalogs: Sequence[Catalog] = ()) -> Accuracy:
    """Work out `accuracy.components`, with the `gearbox.model` and `coupling.model` that it lacks.

    Models are looked up in `catalogs`, and then in all that are installed.
    """
    library = planner.library
    check_given(job, library.rule_sets.values())
    job = with_parts(job, planner.named_parts(job, catalogs))
    # A motor is no component, so beside one the chain holds both of the named parts.
    chain = planner.chain(job, catalogs, ["motor"])
    if not chain.members:
        cure = "Add [[accuracy.components]], or name a gearbox.model or a coupling.model."
        path = ("accuracy", "components")
        raise GearwiseError(job.document.fault(path, "The job names no components.", cure))
    parts = [member.component.listed for member in chain.members if member.component.listed]
    own = (library.rule_sets.get(listed.catalog.rules or "") for listed in parts)
    makers = dict.fromkeys(rules for rules in own if rules and makers_values(rules))
    doubts = [
        job.document.fault(
            (*member.component.path, "model"),
            "This model is not in accuracy.components, so it is added in full.",
            "Put it in its place there, instead of any typed figures that stand for it.",
        )
        for member in chain.members
        if member.component.is_named and job.fields.get("accuracy", {}).get("components")
    ]
    in_use = [rules for member in chain.members for rules in member.procedure.rule_sets]
    doubts += noting_unread(attrs.evolve(job, warnings=()), in_use).warnings
    return Accuracy(chain, list(makers), doubts)
