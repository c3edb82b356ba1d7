"""Remedies that change the job: a torque limit in the drive, or a longer pause."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from gearwise.core.files.lines import KeyPath
from gearwise.core.formulas.frame import Frame
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.status import MISSING, PASS
from gearwise.core.selection.outcome import Outcome
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.run import Run
from gearwise.core.selection.tables import JobVariants
from gearwise.core.units import parse_unit
from gearwise.machine.jobs import changed
from gearwise.machine.remedies.model import Remedy, written
from gearwise.machine.remedies.search import Figures, Search, roundings
from gearwise.machine.remedies.unknowns import needs_of

_LIMIT = "motor.torque_limit"
_LOWEST_SHARE = 0.01  # of the motor's peak torque
_LONGEST_PAUSE = 86_400.0


def _limits(job: Job) -> Figures | None:
    """Torque limits to try, falling from what the motor gives now."""
    now = [float(job.inputs[name]) for name in ("motor.peak_torque", _LIMIT) if name in job.inputs]
    return np.geomspace(min(now), min(now) * _LOWEST_SHARE, 33) if now else None


def torque_limit(candidate: Candidate) -> Remedy | None:
    """The highest torque limit under which the candidate passes."""
    run = candidate.run
    if (grid := _limits(run.job)) is None:
        return None
    part = run.parts.take([candidate.part])

    def frame_for(limits: Figures) -> Frame:
        return Frame(JobVariants(run.job, {_LIMIT: limits}), part)

    found = _first_helping(candidate, frame_for, grid)
    return _proven(candidate, "torque_limit", ("motor", "torque_limit"), found, "N*m", -1)


def _first_helping(
    candidate: Candidate, frame_for: Callable[[Figures], Frame], grid: Figures
) -> float | None:
    """The first figure that passes or, failing that, that leaves only what is unknown now."""
    procedure = candidate.run.procedure
    found = Search(procedure, frame_for).first_passing(grid)
    if found is None and candidate.missing and candidate.verdict != "incomplete":
        return Search(procedure, frame_for, worst=MISSING).first_passing(grid)
    return found


def might_pass_if_limited(candidates: Sequence[Candidate]) -> list[Candidate]:
    """A quick sieve for `torque_limit`: it drops those that no limit can help."""
    hopeful: set[Candidate] = set()
    for run in dict.fromkeys(candidate.run for candidate in candidates):
        if (grid := _limits(run.job)) is None:
            continue
        own = [candidate for candidate in candidates if candidate.run is run]
        frame = Frame(JobVariants(run.job, {_LIMIT: grid}), run.parts.take([c.part for c in own]))
        stretches = np.ones((len(grid) - 1, len(own)), dtype=bool)
        for step in run.procedure.binding:
            met = frame.grid(step.binding_status) <= PASS
            stretches &= met[:-1] | met[1:]
        hopeful.update(own[index] for index in np.flatnonzero(stretches.any(axis=0)))
    return [candidate for candidate in candidates if candidate in hopeful]


def longer_pause(candidate: Candidate) -> Remedy | None:
    """The shortest time for the job's longest pause at which the candidate passes."""
    run = candidate.run
    motion = run.job.motion
    if motion is None or (pause := motion.pause) is None:
        return None
    part = run.parts.take([candidate.part])

    def frame_for(times: Figures) -> Frame:
        cycles = [motion.cycle.with_time(pause.segment, time) for time in times]
        return Frame(JobVariants(run.job, cycles=cycles), part)

    total = float(motion.cycle["time"].sum())
    extra = np.geomspace(total / 1000, max(_LONGEST_PAUSE, 10 * total), 48)
    found = _first_helping(candidate, frame_for, pause.time + np.r_[0, extra])
    return _proven(candidate, "pause", pause.key, found, "s", +1)


def _proven(
    candidate: Candidate, kind: str, path: KeyPath, found: float | None, unit: str, safe_side: int
) -> Remedy | None:
    """A remedy is offered only once the job has been rewritten with it, and passes."""
    if found is None:
        return None
    run = candidate.run
    part = run.parts.take([candidate.part])
    for value in roundings(found, parse_unit(unit), safe_side):
        job = changed(run.job, {path: written(value)})
        with_models = job.with_inputs({**run.job.inputs, **job.inputs})
        outcome = Outcome(Run(run.procedure, with_models, part), 0)
        needs = needs_of(outcome) if outcome.verdict == "incomplete" else ()
        if outcome.verdict == "pass" or (needs and {*outcome.missing} <= {*candidate.missing}):
            return Remedy(
                kind=kind, candidate=candidate, path=path, value=value, job=job, needs=needs
            )
    return None
