"""From a job and the catalogs that a caller names to the sets that suit it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import attrs

from gearwise.core.catalogs.columns import KINDS
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Faults
from gearwise.core.formulas.notation import unit_of
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import CatalogRow, check_given, named_part, noting_unread
from gearwise.core.selection.catalog_set import CatalogSet
from gearwise.core.selection.notes import COUPLING_APART
from gearwise.core.selection.outcome import Quantity
from gearwise.core.selection.planner import CatalogLike, Planner, RulesLike, require_cycle
from gearwise.core.selection.ranking import Ranking
from gearwise.machine.accuracy.pairs import Pairs, pair_accuracy
from gearwise.machine.axis.chain import sets_limits
from gearwise.machine.axis.components import CHAIN_KINDS
from gearwise.machine.jobs import JobLike, load_job, require_movement
from gearwise.machine.selection import Selection
from gearwise.machine.train.candidates import Motors, Side, motors_for, side_of
from gearwise.machine.train.drives import with_motor_checks
from gearwise.machine.train.failures import failures_of
from gearwise.machine.train.result import Train, TrainSet
from gearwise.machine.train.search import Search

#: The core rule set that describes a motor with its gearbox, and what a set shows of it.
_RULES = "drive-train"
_SHOWN = (
    "motor_speed",
    "continuous_output_torque",
    "peak_output_torque",
    "continuous_share",
    "peak_share",
)
_MOST_INCOMPLETE = 10


def find_train(
    planner: Planner,
    job: JobLike,
    catalogs: Iterable[CatalogLike] | CatalogLike | None = None,
    rules: RulesLike | None = None,
    *,
    maker_only: bool = False,
) -> Train:
    """Search motors, gearboxes and couplings together.

    A kind of part that `catalogs` has none of comes from all that are installed. `rules` judge
    the kind that they are for.
    """
    loaded, library = load_job(job), planner.library
    rule_set = None if rules is None else planner.rule_set(rules)
    named, installed = planner.catalogs(catalogs), planner.catalogs(None)
    loaded_catalogs = {kind: _of_kind(named, kind) or _of_kind(installed, kind) for kind in KINDS}
    pins = _checked_pins(
        loaded, [*library.rule_sets.values(), *filter(None, [rule_set])], named, installed
    )
    motors = motors_for(loaded, loaded_catalogs["motor"], pins["motor"])
    catalog_sets = [
        planner.catalog_set(
            [pin.catalog] if (pin := pins[kind]) else loaded_catalogs[kind],
            rule_set if rule_set and rule_set.selects == kind else None,
            kind,
            maker_only,
            limits=False,
        )
        for kind in CHAIN_KINDS
    ]
    judging = _checking_motors(planner, catalog_sets[0]) if maker_only else catalog_sets[0]
    sides = (
        side_of(judging, loaded, pins["gearbox"]),
        side_of(catalog_sets[1], loaded, pins["coupling"]),
    )
    figures = planner.rule_set(_RULES)

    def accuracy(gearboxes: Side, couplings: Side) -> Pairs:
        return pair_accuracy(planner, loaded, gearboxes.lots, couplings.lots, named)

    values = {name: figures.values[name].term.op for name in ("inertia_ratio", *_SHOWN)}
    search = Search(loaded, motors, sides, values, accuracy)
    sets = tuple(_sets(planner, search, loaded, named, figures))
    used = [
        rules for side in sides for group, _ in side.lots for rules in group.procedure.rule_sets
    ]
    about = _about(planner, noting_unread(loaded, used), catalog_sets, motors)
    notes = [note for selection in about for note in selection.notes if note != COUPLING_APART]
    if maker_only:
        notes.append("Our checks of the motor's torque and speed ran all the same.")
    doubts = search.accuracy.warnings if sets_limits(loaded) else ()
    counts = [len(motors.listed), *(len(set(side.row.tolist())) for side in sides)]
    obstacle = "" if sets else _empty_side(counts) or search.obstacle
    is_refused = counts == [1, 1, 1] and not sets
    return Train(
        job=loaded,
        sets=sets,
        combinations=counts[0] * counts[1] * counts[2],
        obstacle=obstacle,
        failures=tuple(failures_of(loaded, search, sides, accuracy(*sides)) if is_refused else ()),
        notes=tuple(dict.fromkeys((*motors.notes, *notes))),
        warnings=(*about[0].warnings, *doubts),
        catalogs=about[0].catalogs,
        rule_sets=tuple(dict.fromkeys((*used, figures, planner.accuracy(None).rules))),
        left_out=library.left_out,
    )


def _of_kind(catalogs: Sequence[Catalog], kind: str) -> list[Catalog]:
    return [catalog for catalog in catalogs if catalog.kind == kind]


def _checked_pins(
    job: Job, rule_sets: Sequence[RuleSet], *places: Sequence[Catalog]
) -> dict[str, CatalogRow | None]:
    """The model of each kind that the job names. All that is wrong with the job is raised."""
    pins, faults = {}, Faults()
    for check in (require_cycle, require_movement, lambda job: check_given(job, rule_sets)):
        with faults.caught():
            check(job)
    for kind in KINDS:
        with faults.caught():
            pins[kind] = named_part(job, kind, *places)
    faults.raise_any()
    return pins


def _checking_motors(planner: Planner, catalog_set: CatalogSet) -> CatalogSet:
    groups = (
        attrs.evolve(
            group,
            procedure=with_motor_checks(
                group.procedure, planner.procedure(group.procedure.rules, False)
            ),
        )
        for group in catalog_set.groups
    )
    return attrs.evolve(catalog_set, groups=tuple(groups))


def _sets(
    planner: Planner, search: Search, job: Job, catalogs: Sequence[Catalog], figures: RuleSet
) -> Iterator[TrainSet]:
    found = search.run(_MOST_INCOMPLETE)
    chain = planner.chain(job, catalogs, CHAIN_KINDS)
    columns = {name: search.value(name, found, found["limit"]).tolist() for name in _SHOWN}
    units = {name: unit_of(figures.values[name].term) for name in _SHOWN}
    for index, one in enumerate(found):
        values = {name: Quantity.of(columns[name][index], units[name]) for name in _SHOWN}
        yield TrainSet(search, chain, one, values)


def _about(
    planner: Planner, job: Job, catalog_sets: Sequence[CatalogSet], motors: Motors
) -> list[Selection]:
    """For each shelf, a selection of one row. It says what `select` says of catalogs and rules."""
    catalogs = [listed.catalog for listed in motors.listed if listed]
    catalogs += (catalog for catalog_set in catalog_sets for catalog in catalog_set.catalogs)
    named = tuple(CatalogRow(catalog, 0) for catalog in dict.fromkeys(catalogs))
    return [
        Selection(
            Ranking(catalog_set, job, catalog_set.listed(0)),
            named=named,
            left_out=planner.library.left_out,
            pinned=True,
            sort=None,
        )
        for catalog_set in catalog_sets
    ]


def _empty_side(counts: Sequence[int]) -> str:
    lacks = (
        "No motor has all its ratings, and the shaft that the job gives.",
        "No gearbox has the ratio and the shaft that the job asks for.",
        "No coupling is of the type that the job asks for.",
    )
    return " ".join(text for text, count in zip(lacks, counts, strict=True) if not count)
