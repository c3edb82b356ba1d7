"""Which of an engine's kinds does what in an axis, as their files say."""

from __future__ import annotations

from gearwise.core.kinds.kind_set import KindSet
from gearwise.core.kinds.model import Kind, StageRole


def role_of(kind: Kind) -> StageRole:
    """The `[stage]` of a kind that is known to have one."""
    assert kind.stage is not None
    return kind.stage


class Roles:
    """The built-in kinds take each role once. A plugin's kind can be a stage without one."""

    def __init__(self, kinds: KindSet) -> None:
        #: The kinds that are stages, from the load to the supply.
        self.stages = tuple(
            sorted((k for k in kinds if k.stage), key=lambda k: role_of(k).position)
        )
        #: What drives the axis, what changes its speed, and what joins two of its shafts.
        self.source = next(kind for kind in self.stages if role_of(kind).source)
        self.gear = next(kind for kind in self.stages if role_of(kind).ratio_column)
        self.link = next(kind for kind in self.stages if role_of(kind).mounting)
        #: The kinds in an accuracy chain, towards the load.
        self.chain = tuple(kind for kind in reversed(self.stages) if role_of(kind).in_chain)
        source = role_of(self.source).source
        #: What formulas call the source's own peak torque, its drive's limit, and its inertia.
        self.peak_torque = self.source.name(source["peak_torque"])
        self.torque_limit = self.source.name(source["torque_limit"])
        self.source_inertia = self.source.name(source["inertia"])
        self.torque_limit_path = self.source.path(source["torque_limit"])
        self.gear_ratio = self.gear.name(str(role_of(self.gear).ratio_column))
