"""From a job and the catalogs that a caller names to the sets that suit it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import attrs

from gearwise.accuracy.pairs import Pairs, pair_accuracy
from gearwise.catalogs.columns import KINDS
from gearwise.catalogs.model import Catalog
from gearwise.errors import Faults
from gearwise.formulas.notation import unit_of
from gearwise.jobs.load import JobLike, load_job, require_movement
from gearwise.jobs.model import Job
from gearwise.results import Selection
from gearwise.rulesets.model import RuleSet
from gearwise.selection.binding import Listed, check_given, named_part, noting_unread
from gearwise.selection.chain import sets_limits
from gearwise.selection.components import CHAIN_KINDS
from gearwise.selection.notes import COUPLING_APART
from gearwise.selection.outcome import Quantity
from gearwise.selection.planner import CatalogLike, Planner, RulesLike, require_cycle
from gearwise.selection.ranking import Ranking
from gearwise.selection.shelf import Shelf
from gearwise.train.drives import with_motor_checks
from gearwise.train.failures import failures_of
from gearwise.train.result import Train, TrainSet
from gearwise.train.search import Search
from gearwise.train.sides import Motors, Side, motors_for, side_of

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
    books = {kind: _of_kind(named, kind) or _of_kind(installed, kind) for kind in KINDS}
    pins = _checked_pins(
        loaded, [*library.rule_sets.values(), *filter(None, [rule_set])], named, installed
    )
    motors = motors_for(loaded, books["motor"], pins["motor"])
    shelves = [
        planner.shelf(
            [pin.catalog] if (pin := pins[kind]) else books[kind],
            rule_set if rule_set and rule_set.selects == kind else None,
            kind,
            maker_only,
            limits=False,
        )
        for kind in CHAIN_KINDS
    ]
    judging = _checking_motors(planner, shelves[0]) if maker_only else shelves[0]
    sides = side_of(judging, loaded, pins["gearbox"]), side_of(shelves[1], loaded, pins["coupling"])
    figures = planner.rule_set(_RULES)

    def accuracy(gearboxes: Side, couplings: Side) -> Pairs:
        return pair_accuracy(planner, loaded, gearboxes.lots, couplings.lots, named)

    values = {name: figures.values[name].term.op for name in ("inertia_ratio", *_SHOWN)}
    search = Search(loaded, motors, sides, values, accuracy)
    sets = tuple(_sets(planner, search, loaded, named, figures))
    used = [
        rules for side in sides for group, _ in side.lots for rules in group.procedure.rule_sets
    ]
    about = _about(planner, noting_unread(loaded, used), shelves, motors)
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
) -> dict[str, Listed | None]:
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


def _checking_motors(planner: Planner, shelf: Shelf) -> Shelf:
    groups = (
        attrs.evolve(
            group,
            procedure=with_motor_checks(
                group.procedure, planner.procedure(group.procedure.rules, False)
            ),
        )
        for group in shelf.groups
    )
    return attrs.evolve(shelf, groups=tuple(groups))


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


def _about(planner: Planner, job: Job, shelves: Sequence[Shelf], motors: Motors) -> list[Selection]:
    """For each shelf, a selection of one row. It says what `select` says of catalogs and rules."""
    books = [listed.catalog for listed in motors.listed if listed]
    books += (catalog for shelf in shelves for catalog in shelf.catalogs)
    named = tuple(Listed(catalog, 0) for catalog in dict.fromkeys(books))
    return [
        Selection(
            Ranking(shelf, job, shelf.listed(0)),
            named=named,
            left_out=planner.library.left_out,
            pinned=True,
            sort=None,
        )
        for shelf in shelves
    ]


def _empty_side(counts: Sequence[int]) -> str:
    lacks = (
        "No motor has all its ratings, and the shaft that the job gives.",
        "No gearbox has the ratio and the shaft that the job asks for.",
        "No coupling is of the type that the job asks for.",
    )
    return " ".join(text for text, count in zip(lacks, counts, strict=True) if not count)
