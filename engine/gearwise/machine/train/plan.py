"""`train`: from an axis to the sets of parts that suit it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import attrs

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Faults
from gearwise.core.formulas.notation import unit_of
from gearwise.core.rulesets.model import Value
from gearwise.core.selection.given import check_given
from gearwise.core.selection.notes import (
    cycle_notes,
    distinct_catalogs,
    rule_notes,
    unverified_notes,
    warnings_of,
)
from gearwise.core.selection.outcome import quantity_of
from gearwise.core.selection.parts import with_parts
from gearwise.core.selection.procedure import Procedure
from gearwise.core.selection.reasons import listing
from gearwise.machine.axis.chain import sets_limits
from gearwise.machine.axis.model import Axis
from gearwise.machine.axis.roles import role_of
from gearwise.machine.jobs import require_cycle, require_movement
from gearwise.machine.train.accuracy import AccuracyGrid
from gearwise.machine.train.candidates import StageCandidates, candidates_of
from gearwise.machine.train.failures import Failure, failures_of
from gearwise.machine.train.result import Train, TrainSet
from gearwise.machine.train.search import TrainSearch
from gearwise.machine.train.space import SearchSpace

_MOST_INCOMPLETE = 10


def find_train(axis: Axis, maker_only: bool = False) -> Train:
    """Search all stages of an axis together. Its rule set judges the kind that it is for."""
    planner, roles = axis.planner, axis.roles
    _check_job(axis)
    # From the supply to the load, but the search takes the link last.
    in_order = sorted(axis.stages, key=lambda s: (s.kind is roles.link, -role_of(s.kind).position))
    plain = [candidates_of(axis, stage, maker_only) for stage in in_order]
    stages = [_as_searched(axis, stage, maker_only) for stage in plain]
    beside = axis.lending_parts(*(stage.kind for stage in stages))
    open_kinds = [stage.kind for stage in stages if stage.catalog_set]
    superseded = {kind.name(key) for kind in open_kinds for key in axis.superseded(kind)}
    job = with_parts(axis.job, beside).without_inputs(superseded)
    named = [*beside, *(stage.part for stage in axis.stages if stage.part)]
    job = job.with_warnings(sorted(axis.override_warnings(named), key=str))
    about = role_of(roles.gear).figures
    figures = planner.rule_set(about["rules"])
    search = TrainSearch(axis, job, stages, figures.values[about["inertia_ratio"]].term.op)
    space = SearchSpace(axis, job, search.stages, search.gear, search.accuracy)
    sets = _sets(search, space, [figures.values[name] for name in about["shown"]])

    judged = [stage.catalog_set for stage in stages if stage.catalog_set and stage.is_judged]
    used = [rules for catalog_set in judged for rules in catalog_set.rule_sets]
    searched = (catalog for stage in plain for catalog in _catalogs_of(stage))
    catalogs = distinct_catalogs((*searched, *(part.listed.catalog for part in beside)))
    counts = [len(set(stage.row.tolist())) for stage in stages]
    failures: tuple[Failure, ...] = ()
    if set(counts) == {1} and not sets:
        accuracy = AccuracyGrid(axis, stages[search.gear], stages[-1])
        whole = SearchSpace(axis, job, stages, search.gear, accuracy)
        failures = tuple(failures_of(whole, search.first_limit()))
    return Train(
        axis=axis,
        sets=sets,
        combinations=math.prod(counts),
        obstacle="" if sets else " ".join(_empty_stages(stages)) or search.obstacle,
        failures=failures,
        notes=tuple(
            dict.fromkeys([*_notes(axis, stages, catalogs, maker_only), *_assumptions(sets)])
        ),
        warnings=(
            *warnings_of(job.with_warnings(axis.check_given(used)), catalogs),
            *(search.accuracy.warnings if sets_limits(job) else ()),
        ),
        catalogs=catalogs,
        rule_sets=tuple(dict.fromkeys((*used, figures, planner.accuracy_rules(None).rules))),
    )


def _check_job(axis: Axis) -> None:
    """Raise all that is wrong with the job."""
    known = [*axis.planner.library.rule_sets.values(), *filter(None, [axis.rules])]
    faults = Faults()
    for check in (require_cycle, require_movement, partial(check_given, rule_sets=known)):
        with faults.caught():
            check(axis.job)
    with faults.caught():
        _ = axis.stages
    faults.raise_any()


def _as_searched(axis: Axis, stage: StageCandidates, maker_only: bool) -> StageCandidates:
    """A stage with the checks that a search runs on it.

    Those for any kind would be the same on every stage, so only the gear's candidates run them.
    With `maker_only`, they still run the ones that judge the source.
    """
    planner, source = axis.planner, axis.roles.source

    def searched(procedure: Procedure) -> Procedure:
        if stage.kind is axis.roles.gear:
            full, ids = planner.procedure(procedure.rules, False), role_of(source).checks
            return (
                procedure.with_some_of(full, lambda c: c.entry.id in ids)
                if maker_only
                else procedure
            )
        is_plain = stage.kind is source and procedure.rules is planner.library.fallback(source.id)
        own = (
            step
            for step in procedure.steps
            if not (
                step.check.entry.is_for_any_kind and (is_plain or step.rules in procedure.practice)
            )
        )
        return attrs.evolve(procedure, steps=tuple(own))

    if stage.catalog_set is None or not stage.is_judged:
        return stage
    groups = [(attrs.evolve(g, procedure=searched(g.procedure)), own) for g, own in stage.groups]
    return attrs.evolve(
        stage,
        catalog_set=attrs.evolve(stage.catalog_set, groups=tuple(group for group, _ in groups)),
        groups=tuple(groups),
        is_judged=any(group.procedure.steps for group, _ in groups),
    )


def _sets(search: TrainSearch, space: SearchSpace, shown: Sequence[Value]) -> tuple[TrainSet, ...]:
    found = search.run(_MOST_INCOMPLETE)
    columns = [
        (value.entry.id, unit_of(value.term), search.figures(value.term.op, found).tolist())
        for value in shown
    ]
    details = space.axis.planner.kinds.order_details(space.stages[-1].kind)
    alike = search.alike_links([op for detail in details for op in detail.ops], found).tolist()
    sets: list[TrainSet] = []
    for index, (one, first) in enumerate(zip(found, alike, strict=True)):
        values = {name: quantity_of(own[index], unit) for name, unit, own in columns}
        sets.append(TrainSet(space, one, values, sets[first] if first < index else None))
    return tuple(sets)


def _catalogs_of(stage: StageCandidates) -> Iterable[Catalog]:
    """All that a stage's rules ran on. Without rules, those that lend it a candidate."""
    if stage.catalog_set is None or stage.is_judged:
        return stage.catalog_set.catalogs if stage.catalog_set else ()
    return {stage.catalog_set.listed(row).catalog for row in set(stage.row.tolist())}


def _notes(
    axis: Axis, stages: Sequence[StageCandidates], catalogs: Sequence[Catalog], maker_only: bool
) -> Iterator[str]:
    yield from (note for stage in stages for note in stage.notes)
    beside = (k for k in axis.planner.kinds if k.has_rules and not k.stage and k.is_in(axis.job))
    if ids := [kind.id for kind in beside]:
        yield f"This does not judge the job's {listing(ids, 'or')}, which is no stage of the axis."
    yield from cycle_notes(axis.job)
    yield from unverified_notes(catalogs)
    for stage in stages:
        yield from rule_notes(stage.catalog_set) if stage.catalog_set and stage.is_judged else ()
    if maker_only:
        yield f"Our checks of the {axis.roles.source.id}'s torque and speed ran all the same."


def _assumptions(sets: Sequence[TrainSet]) -> Iterator[str]:
    for candidate in sets[0].candidates if sets else ():
        yield from (f"For the first set: {note}" for note in candidate.notes)


def _empty_stages(stages: Sequence[StageCandidates]) -> Iterator[str]:
    """A sentence on each stage that the job leaves no candidate for."""
    for kind in (stage.kind for stage in stages if not len(stage)):
        wanted = [f"the {key}" for key in (*(one.key for one in kind.filters), *kind.job_keys)]
        wanted += [f"the {kind.accessory.label}"] if kind.accessory else []
        ratings = ["all its ratings"] if role_of(kind).required_ratings else []
        asked = [f"{listing(wanted)} that the job asks for"] if wanted else []
        yield f"No {kind.id} has {', and '.join([*ratings, *asked])}."
