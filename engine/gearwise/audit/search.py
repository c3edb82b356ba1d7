"""Finding a trial that meets a goal, and making it as plain as it can be."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from gearwise.audit.dice import Dice, Figures, rounded
from gearwise.audit.goals import distance
from gearwise.audit.sampling import aim, drawn, edges_of
from gearwise.audit.space import Space
from gearwise.audit.trials import Trials
from gearwise.formulas.terms import Term, walk

#: Zero for each trial that meets the goal.
Distance = Callable[[Trials], Figures]
Test = Callable[[Trials], NDArray[np.bool_]]

_CLIMBERS, _TRIES, _ROUNDS = 48, 12, 30
#: A climb ends after this many rounds in which the nearest trial has come no nearer.
_PATIENCE = 5
_STEPS = (1.01, 1.03, 1.1, 1.25, 1.5, 2, 2, 3, 5, 10, 10, 100)
_SHRINKS = 12
#: A move is plainer with these than without.
_KEPT = ("cycle.ramp_time", "cycle.pause")


def find(pool: Trials, goal: Term) -> Trials | None:
    """Some trials that meet a goal: from the pool, or else bred from the nearest there."""

    def far(trials: Trials) -> Figures:
        return distance(trials, goal)

    variables = pool.space.behind(goal)
    nearest = climb(pool, far, variables)
    exact = list(edges_of(term for term in walk(goal) if term.kind == "=="))
    if exact and far(nearest).min() > 0:
        many = nearest.take(np.tile(np.arange(nearest.count), 4))
        nearest = climb(aim(many, exact, Dice("exact"))[0], far, variables)
    return arrived(nearest, far)


def arrived(trials: Trials, far: Distance) -> Trials | None:
    there = np.flatnonzero(far(trials) == 0)
    return trials.take(there) if len(there) else None


def climb(pool: Trials, far: Distance, variables: Sequence[int]) -> Trials:
    """The trials nearest to a goal, after changing `variables` at random and keeping what helps."""
    distances = far(pool)
    if not distances.all() or not variables:
        return pool.take(np.flatnonzero(distances == distances.min()))
    # Half are the nearest; the others come from all over, since the nearest may be a dead end.
    order = np.argsort(distances, kind="stable")
    starts = np.r_[order[: _CLIMBERS // 2], order[:: len(order) * 2 // _CLIMBERS + 1]]
    trials, distances = pool.take(starts), distances[starts]
    fresh, every = drawn(pool.space, Dice("fresh"), 256).figures, np.arange(len(starts))
    record, idle = distances.min(), 0
    for turn in range(_ROUNDS):
        tries = _varied(trials.take(np.tile(every, _TRIES)), variables, fresh, Dice(f"climb{turn}"))
        reached = far(tries).reshape(_TRIES, -1)
        best, nearest = reached.argmin(axis=0), reached.min(axis=0)
        better = nearest <= distances
        figures = np.where(better, tries.figures[:, best * len(every) + every], trials.figures)
        trials, distances = Trials(pool.space, figures), np.minimum(nearest, distances)
        idle = 0 if distances.min() < record - 1e-4 else idle + 1
        record = distances.min()
        if record == 0 or idle == _PATIENCE:
            break
    return trials


def _varied(trials: Trials, variables: Sequence[int], fresh: Figures, dice: Dice) -> Trials:
    """One to three variables of each trial are scaled by one factor, or drawn anew."""
    space, count = trials.space, trials.count
    figures, every = trials.figures.copy(), np.arange(count)
    factor = (dice / "step").pick([*_STEPS, *(1 / step for step in _STEPS)], count)
    choice, whole = space.where("choices"), space.where("whole")
    for turn, share in enumerate((1.0, 0.5, 0.25)):
        moved = (dice / turn).pick(variables, count)
        old, (low, high) = figures[moved, every], (bound[moved] for bound in space.bounds)
        scaled = rounded(np.where(low < 0, old + (factor - 1 / factor) * 10, old * factor), 3)
        scaled = np.clip(np.where(whole[moved], scaled.round(), scaled), low, high)
        anew = choice[moved] | ~(abs(old) > 0) | ((dice / turn / "anew").uniform(count) < 0.2)
        new = np.where(anew, fresh[moved, (dice / turn / "from").pick(range(256), count)], scaled)
        figures[moved, every] = np.where((dice / turn / "do").uniform(count) < share, new, old)
    return trials.changed(figures)


def simplest(trials: Trials, holds: Test) -> Trials:
    """One trial for which `holds`, as for all of `trials`, with few, round and typical figures."""
    space = trials.space
    every = np.arange(len(space.variables))
    trial = trials.take([int(_oddness(space, every[:, None], trials.figures).sum(axis=0).argmin())])
    for _ in range(_SHRINKS):
        now = trial.figures[:, 0]
        options = _plainer(space, now)
        gains = _oddness(space, every, now)[:, None] - _oddness(space, every[:, None], options)
        moved, option = np.nonzero(gains > 0)
        if not len(moved):
            break
        tries = trial.take(np.zeros(len(moved), np.intp))
        figures = tries.figures.copy()
        figures[moved, np.arange(len(moved))] = options[moved, option]
        gains[moved, option] *= holds(tries.changed(figures))
        ranked = np.argsort(-gains.max(axis=1), kind="stable")
        if not len(ranked := ranked[gains.max(axis=1)[ranked] > 0]):
            break
        # Each change holds alone. Take as many of them together as will.
        tries = trial.take(np.zeros(len(ranked), np.intp))
        figures = tries.figures.copy()
        for place, variable in enumerate(ranked):
            figures[variable, place:] = options[variable, gains[variable].argmax()]
        tries = tries.changed(figures)
        trial = tries.take([int(np.flatnonzero(holds(tries))[-1])])
    return trial


def _plainer(space: Space, now: Figures) -> Figures:
    """For each variable, some figures to try in place of its own."""
    typical, (low, high) = space.typical, space.bounds
    with np.errstate(invalid="ignore"):
        between = np.where(low > 0, np.sqrt(now * typical), (now + typical) / 2)
    nearer = [between, now / 10, now / 2, now * 2, now * 10]
    figures = [typical, *(rounded(figure, 1) for figure in nearer)]
    figures += [rounded(now, digits, bias) for digits in (1, 2, 3, 4) for bias in (0.0, 0.999)]
    options = np.clip(np.array(figures), low, high)
    options = np.where(space.where("whole"), options.round(), options)
    return np.vstack([options, np.where(space.where("required"), now, np.nan)]).T


def _oddness(space: Space, variables: NDArray[np.intp], figures: Figures) -> Figures:
    """Absent is plainest, then typical; then come the fewest digits and the nearest size."""
    typical = space.typical[variables]
    digits = sum(abs(rounded(figures, d) - figures) > abs(figures) * 1e-12 for d in (1, 2, 3, 4, 6))
    with np.errstate(all="ignore"):
        apart = np.nan_to_num(abs(np.log10(abs(figures / typical))), nan=9, posinf=9)
    kept = np.array([variable.name in _KEPT for variable in space.variables])[variables]
    odd = np.where(abs(figures - typical) <= abs(typical) * 1e-12, 1.0, 2 + digits + apart)
    return np.where(np.isnan(figures), np.where(kept, 7.0, 0.0), odd).round(6)
