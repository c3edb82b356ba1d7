"""A chain of components: what each adds at the load, and where a candidate goes in it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import attrs

from gearwise.core.errors import Fault
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import GEARED
from gearwise.core.selection.outcome import Outcome
from gearwise.core.selection.procedure import Procedure
from gearwise.core.selection.reasons import listing
from gearwise.core.selection.run import Run
from gearwise.machine.axis.chain_rules import KNOWN, LIGHT, SHARES, SUMS
from gearwise.machine.axis.components import Component

Inputs = dict[str, float | str]

_LIMITS = ("accuracy.limit", "accuracy.max_lost_motion")


def sets_limits(job: Job) -> bool:
    """Whether the job limits its accuracy or its lost motion."""
    return any(name in job.inputs for name in _LIMITS)


def chain_inputs(
    behind: Mapping[str, float], ratio_behind: float = 1.0, light: float = 1.0
) -> Inputs:
    """The inputs for a part beside components whose shares at the load add up to `behind`."""
    inputs: Inputs = {"chain.any_type": 1.0, "chain.ratio_behind": ratio_behind}
    for share in SUMS:
        inputs[f"chain.ahead.{share}"] = 0.0
        inputs[f"chain.behind.{share}"] = inputs[f"chain.all.{share}"] = behind.get(share, 0.0)
    return inputs | {f"chain.{LIGHT}": light}


@attrs.frozen(eq=False, slots=False)
class Member:
    """A component in its place in a chain."""

    component: Component
    job: Job
    #: The accuracy rules, linked for this component.
    procedure: Procedure
    ratio_behind: float

    def beside(self, others: Mapping[str, float], light: float = 1.0) -> Outcome:
        inputs = chain_inputs(others, self.ratio_behind, light)
        return Outcome(Run(self.procedure, self.job.with_inputs(inputs), self.component.part), 0)

    @cached_property
    def alone(self) -> Outcome:
        """As if all other components were perfect."""
        return self.beside({})

    @property
    def rules(self) -> RuleSet:
        return self.procedure.rules

    @property
    def is_curved(self) -> bool:
        """Whether its maker's own formula gives its wind-up."""
        return "own_wind_up" not in self.rules.values and "stiffness" not in self.component.typed

    def share(self, name: str) -> float:
        return float(self.alone.point.get(self.rules.values[f"{name}_share"].term.op))


def summed(members: Iterable[Member]) -> dict[str, float]:
    """Each share, over some members. One unknown figure makes its sum unknown, but for KNOWN."""
    members, sums = list(members), {}
    for share in SHARES:
        figures = [member.share(share) for member in members]
        sums[share] = sum(figures, 0.0)
        sums[KNOWN + share] = sum((x for x in figures if not math.isnan(x)), 0.0)
    return sums


class Chain:
    """`linked` gives the accuracy rules for a component."""

    def __init__(
        self, job: Job, components: Sequence[Component], linked: Callable[[Component], Procedure]
    ) -> None:
        # What an earlier candidate left in the job does not go for these components.
        inputs = {name: x for name, x in job.inputs.items() if not name.startswith("chain.")}
        self.job, self._linked = attrs.evolve(job, inputs=inputs), linked
        self.members = []
        for index, component in enumerate(components):
            # Where a part that is only named stands is not known, so it counts in full.
            behind = () if component.is_named else components[index + 1 :]
            ratio = math.prod((other.ratio for other in behind), start=1.0)
            self.members.append(Member(component, self.job, linked(component), ratio))

    def without(self, slot: Member) -> Chain:
        rest = [member.component for member in self.members if member is not slot]
        return Chain(self.job, rest, self._linked)

    def slot(self, kind: str) -> Member | None:
        """The member that a candidate stands in for, where there is no doubt about it."""
        own = [member for member in self.members if member.component.kind == kind]
        last = [member for member in own if member.ratio_behind == 1]
        if len(last) != 1 or (kind == "gearbox" and len(own) != 1):
            return None
        ahead = self.members[: self.members.index(last[0])]
        # A curve for the wind-up would have to be read again for each candidate's ratio.
        return None if kind == "gearbox" and any(m.is_curved for m in ahead) else last[0]

    def inputs_for(self, kind: str) -> Inputs:
        """The job inputs that put a candidate of this kind into the chain."""
        whole, slot = summed(self.members), self.slot(kind)
        inputs = chain_inputs(whole, light=math.nan)
        inputs[GEARED] = float(any(member.component.is_gear for member in self.members))
        if slot is None or slot.component.listed is None:
            return inputs
        at, component = self.members.index(slot), slot.component
        count = at if kind == "gearbox" else 0  # a coupling changes nothing for those ahead
        rest = self.without(slot).members
        for side, members in (("ahead", rest[:count]), ("behind", rest[count:])):
            inputs |= {f"chain.{side}.{share}": x for share, x in summed(members).items()}
        inputs |= {f"chain.typed.{key}": figure for key, figure in component.typed.items()}
        return inputs | {
            "chain.model": slot.component.listed.model,
            "chain.any_type": float(kind == "gearbox"),
            "chain.type": component.as_listed.text("type", 0),
        }

    def doubts(self, kinds: Sequence[str]) -> Iterator[Fault]:
        """What a reader must know of the components that stay beside candidates of these kinds."""
        slots = [self.slot(kind) for kind in kinds]
        for member in (member for member in self.members if member not in slots):
            component, fault = member.component, self.job.document.fault
            if "gearbox" in kinds and component.is_gear and not self.slot("gearbox"):
                message = f"{component.name} stays in the chain, and each candidate is added to it."
                yield fault(component.path, message, "If it is the gearbox in question, remove it.")
            unknown = [key for share, key in SHARES.items() if math.isnan(member.share(share))]
            if "accuracy.limit" not in self.job.inputs:
                unknown = [key for key in unknown if key != SHARES["transmission"]]
            if unknown:
                message = f"The accuracy limits need the {listing(unknown)} of {component.name}."
                cure = (
                    "`gearwise accuracy` says what is lacking; accuracy.components takes figures."
                )
                yield fault(component.path, message, cure)
