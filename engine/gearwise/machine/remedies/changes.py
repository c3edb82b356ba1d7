"""Remedies that change the job: a torque limit in the drive, or a longer pause."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence

import attrs
import numpy as np

from gearwise.core.errors import GearwiseError
from gearwise.core.files.lines import KeyPath
from gearwise.core.formulas.frame import Frame
from gearwise.core.jobs.cycle import SegmentChange
from gearwise.core.jobs.model import Job
from gearwise.core.kinds.model import Kind
from gearwise.core.rulesets.status import MISSING, PASS
from gearwise.core.search.bisection import Figures
from gearwise.core.search.vary import JobVariants, changed
from gearwise.core.selection.outcome import Outcome, written
from gearwise.core.selection.ranking import Candidate, Ranking
from gearwise.core.selection.run import Run
from gearwise.core.units import parse_unit
from gearwise.machine.axis.model import Axis
from gearwise.machine.axis.roles import Roles
from gearwise.machine.remedies.model import Remedy
from gearwise.machine.remedies.search import PassSearch, roundings
from gearwise.machine.remedies.unknowns import needs_of

_LOWEST_SHARE = 0.01  # of the motor's peak torque
_LONGEST_PAUSE = 86_400.0


def _limits(job: Job, roles: Roles) -> Figures | None:
    """Torque limits to try, falling from what the motor gives now."""
    now = [
        float(job.inputs[name])
        for name in (roles.peak_torque, roles.torque_limit)
        if name in job.inputs
    ]
    return np.geomspace(min(now), min(now) * _LOWEST_SHARE, 33) if now else None


def torque_limit(candidate: Candidate, axis: Axis) -> Remedy | None:
    """The highest torque limit under which the candidate passes."""
    run = candidate.run
    if (grid := _limits(run.job, axis.roles)) is None:
        return None
    part = run.parts.take([candidate.part])

    def frame_for(limits: Figures) -> Frame:
        return Frame(JobVariants(run.job, {axis.roles.torque_limit: limits}), part)

    found = _first_helping(candidate, frame_for, grid)
    path = axis.roles.torque_limit_path
    remedy = _proven(candidate, axis, "torque_limit", path, found, "N*m", -1)
    return remedy and attrs.evolve(remedy, caution=_caution(run, axis.roles))


def _caution(run: Run, roles: Roles) -> str:
    """A limit also weakens the motor, and that is checked only if our own checks can."""
    if (
        run.procedure.is_maker_only
        or not run.procedure.rules.part_kind.is_built_in
        or run.job.cycle is None
    ):
        return "whether that still drives the load is not checked"
    inertia = roles.source_inertia
    return "" if inertia in run.job.inputs else f"give {inertia} to be sure of it"


def _first_helping(
    candidate: Candidate, frame_for: Callable[[Figures], Frame], grid: Figures
) -> float | None:
    """The first figure that passes or, failing that, that leaves only what is unknown now."""
    procedure = candidate.run.procedure
    found = PassSearch(procedure, frame_for).first_passing(grid)
    if found is None and candidate.missing and candidate.verdict != "incomplete":
        return PassSearch(procedure, frame_for, worst=MISSING).first_passing(grid)
    return found


def might_pass_if_limited(candidates: Sequence[Candidate], axis: Axis) -> list[Candidate]:
    """A quick sieve for `torque_limit`: it drops those that no limit can help."""
    hopeful: set[Candidate] = set()
    for run in dict.fromkeys(candidate.run for candidate in candidates):
        if (grid := _limits(run.job, axis.roles)) is None:
            continue
        own = [candidate for candidate in candidates if candidate.run is run]
        frame = Frame(
            JobVariants(run.job, {axis.roles.torque_limit: grid}),
            run.parts.take([c.part for c in own]),
        )
        intervals = np.ones((len(grid) - 1, len(own)), dtype=bool)
        for step in run.procedure.binding:
            met = frame.grid(step.binding_status) <= PASS
            intervals &= met[:-1] | met[1:]
        hopeful.update(own[index] for index in np.flatnonzero(intervals.any(axis=0)))
    return [candidate for candidate in candidates if candidate in hopeful]


def longer_pause(candidate: Candidate, axis: Axis) -> Remedy | None:
    """The shortest time for the job's longest pause at which the candidate passes."""
    run = candidate.run
    motion = run.job.motion
    if motion is None or (pause := motion.pause) is None:
        return None
    part = run.parts.take([candidate.part])

    def frame_for(times: Figures) -> Frame:
        longer = SegmentChange("time", pause.segment, times)
        return Frame(JobVariants(run.job, segments=[longer]), part)

    total = float(motion.cycle["time"].sum())
    extra = np.geomspace(total / 1000, max(_LONGEST_PAUSE, 10 * total), 48)
    found = _first_helping(candidate, frame_for, pause.time + np.r_[0, extra])
    return _proven(candidate, axis, "pause", pause.key, found, "s", +1)


def _proven(
    candidate: Candidate,
    axis: Axis,
    kind: str,
    path: KeyPath,
    found: float | None,
    unit: str,
    safe_side: int,
) -> Remedy | None:
    """A remedy is offered only once the job has been rewritten with it, and passes."""
    if found is None:
        return None
    run = candidate.run
    part = run.parts.take([candidate.part])
    for value in roundings(found, parse_unit(unit), safe_side):
        job = changed(axis.job, {path: written(value)})
        outcome = Outcome(Run(run.procedure, job.completed_like(run.job), part), 0)
        needs = needs_of(outcome) if outcome.verdict == "incomplete" else ()
        if outcome.verdict == "pass" or (needs and {*outcome.missing} <= {*candidate.missing}):
            if _harms_another_part(candidate, axis, job):
                return None
            return Remedy(
                kind=kind, candidate=candidate, path=path, value=value, job=job, needs=needs
            )
    return None


def _harms_another_part(candidate: Candidate, axis: Axis, job: Job) -> bool:
    """Whether a part that the job names gets a worse verdict, beside the candidate, in `job`."""
    maker_only = candidate.run.procedure.is_maker_only
    others = [k for k in axis.planner.kinds if k.has_rules and k is not candidate.kind]

    def verdict(version: Job, kind: Kind) -> int:
        placed = axis.for_job(version).with_parts([candidate.offered])
        part = placed.part(kind)
        assert part is not None
        catalog_set = placed.catalog_set(kind, maker_only, [part.listed.catalog])
        (judged,) = Ranking(catalog_set, placed.completed(catalog_set)[0], part).candidates()
        return int(judged.point.get(judged.run.procedure.verdict))

    for kind in (kind for kind in others if kind.is_named_in(job)):
        with contextlib.suppress(GearwiseError):  # it could not be judged before either
            if verdict(job, kind) > verdict(axis.job, kind):
                return True
    return False
