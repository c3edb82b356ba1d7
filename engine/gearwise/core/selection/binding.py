"""Completing a job: the figures of the models that it names, and its [given] inputs."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import attrs

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Faults, GearwiseError, closest, input_error, quoted, suggestion
from gearwise.core.formulas.ops import TOLERANCE
from gearwise.core.jobs.model import Job
from gearwise.core.jobs.shafts import Shaft
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.units import format_quantity, parse_unit

#: A job's key for a figure that catalogs name otherwise.
JOB_KEYS = {
    "motor.shaft_diameter": "motor.shaft",
    "gearbox.output_shaft_diameter": "gearbox.shaft",
}
#: The input that says whether a job's chain holds a ratio, once its models are looked up.
GEARED = "chain.geared"
#: Keys of [coupling] that only one type has.
TYPE_OF_KEY = {"disengagement_torque": "safety", "length": "line_shaft"}


@attrs.frozen
class CatalogRow:
    """A row of a catalog."""

    catalog: Catalog
    row: int

    @property
    def model(self) -> str:
        return self.catalog.models[self.row]

    def cell(self, name: str) -> Any:
        """Its entry in a column; None if the catalog has no such column."""
        column = self.catalog.columns.get(name)
        return None if column is None else column.values[self.row]

    def inputs(self) -> dict[str, float | str]:
        """Its known figures, under the names that formulas read a job's parts by."""
        inputs: dict[str, float | str] = {}
        for column, held in self.catalog.columns.items():
            value, name = held.values[self.row], f"{self.catalog.kind}.{column}"
            if not math.isnan(value) if held.unit else value:
                inputs[name] = inputs[JOB_KEYS.get(name, name)] = (
                    float(value) if held.unit else value
                )
        return inputs


def find_model(model: str, kinds: Sequence[str], *places: Sequence[Catalog]) -> CatalogRow:
    """A model in the first of `places` that has it. `catalog:model` picks among namesakes."""
    wanted = model.strip().casefold()
    catalogs = [[c for c in place if c.kind in kinds] for place in places]
    for place in catalogs:
        found = [
            CatalogRow(catalog, row)
            for catalog in place
            for bare in [wanted.removeprefix(f"{catalog.id}:")]
            for row, name in enumerate(catalog.models)
            if name.casefold() == bare
        ]
        if len(found) > 1:
            names = " or ".join(f"'{listed.catalog.id}:{listed.model}'" for listed in found)
            raise input_error(f"Several catalogs have a model {quoted(model)}.", f"Write {names}.")
        if found:
            return found[0]
    close = closest(model, (name for place in catalogs for c in place for name in c.models), 0.6)
    cure = f"Did you mean '{close}'?" if close else "`gearwise show CATALOG` lists the models."
    raise input_error(f"No catalog in use has a {' or '.join(kinds)} {quoted(model)}.", cure)


def named_part(job: Job, kind: str, *places: Sequence[Catalog]) -> CatalogRow | None:
    """The part that `KIND.model` names, if the job names one."""
    model, faults = job.inputs.get(f"{kind}.model"), Faults()
    if isinstance(model, str):
        with job.document.at((kind, "model"), faults):
            return find_model(model, [kind], *places)
    faults.raise_any()
    return None


def has_ratio(job: Job, ratio: Any) -> Any:
    """Whether the job allows a ratio, or each of an array of them."""
    return is_between(ratio, *(job.ratios or (0, math.inf)))


def is_between(ratio: Any, lowest: Any, highest: Any) -> Any:
    return (ratio >= lowest * (1 - TOLERANCE)) & (ratio <= highest * (1 + TOLERANCE))


def with_parts(job: Job, parts: Iterable[CatalogRow]) -> Job:
    """The job with these parts' figures. What the job types itself stands."""
    inputs = {name: value for part in parts for name, value in part.inputs().items()}
    if "gearbox.ratio" in inputs and not has_ratio(job, float(inputs["gearbox.ratio"])):
        message = f"{job.inputs.get('gearbox.model')} is not of the ratio that the job asks for."
        cure = "Remove one of the two."
        raise GearwiseError(job.document.fault(("gearbox", "model"), message, cure))
    return job.with_inputs(inputs | dict(job.inputs)) if inputs else job


def typed_shaft(job: Job, table: str) -> Shaft | None:
    """The shaft of the motor, the gearbox or the load, if the job writes it out."""
    shaft: Shaft | None = job.fields.get(table, {}).get("shaft")
    return shaft


def driver(job: Job) -> str:
    """The part that a coupling sits on."""
    return "gearbox" if "gearbox.model" in job.inputs else "motor"


def wanted_type(job: Job) -> str | None:
    """The type of coupling that the job names, or describes by a key that only one type has."""
    wanted, said_by = job.inputs.get("coupling.type"), "type"
    for key, own in TYPE_OF_KEY.items():
        if f"coupling.{key}" in job.inputs:
            if wanted not in (None, own):
                message = f"Only the type '{own}' takes this, but '{said_by}' asks for '{wanted}'."
                cure = "Remove one of the two."
                raise GearwiseError(job.document.fault(("coupling", key), message, cure))
            wanted, said_by = own, key
    return None if wanted is None else str(wanted)


def _is_geared(job: Job) -> bool:
    """Whether its components hold a ratio. A model that was not looked up may be a gearbox."""
    components = job.fields.get("accuracy", {}).get("components", ())
    may_be = any("model" in own or own.get("ratio", 1) != 1 for own in components)
    return bool(job.inputs.get(GEARED, may_be))


def _sign_of_gearbox(job: Job) -> str:
    if job.ratios:
        return "" if job.ratios == (1, 1) else "gives a ratio"
    for key in ("gearbox.shaft", "gearbox.max_backlash"):
        if key in job.inputs:
            return f"gives {key}"
    if _is_geared(job):
        return "has a component that may be a gearbox"
    peak = max(
        0.0 if job.cycle is None else float(abs(job.cycle["torque"]).max()),
        float(job.inputs.get("load.acceleration_torque", 0)),
    )
    motor = float(job.inputs.get("motor.peak_torque", math.inf))
    if peak > motor * (1 + TOLERANCE):
        needed, given = (format_quantity(x, parse_unit("N*m")) for x in (peak, motor))
        return f"needs {needed} from a motor that has {given}, which suggests a gearbox,"
    return ""


def place_notes(job: Job) -> tuple[str, ...]:
    """Where a coupling is taken to sit, if the job may mean another place."""
    if driver(job) == "gearbox" or not (sign := _sign_of_gearbox(job)):
        return ()
    return (
        f"The job {sign} but has no gearbox.model. So the coupling is worked out on the motor, "
        "while the cycle and the load may be those at a gearbox's output. Name the gearbox, or "
        "write gearbox.ratio = 1 for a direct drive.",
    )


def _at_the_coupling(job: Job) -> dict[str, float]:
    """What a coupling's rules must know of a job, and none of its keys holds as one figure."""
    shafts = {"drive": typed_shaft(job, driver(job)), "load": typed_shaft(job, "load")}
    inputs = {f"given.{side}_keyway": 1.0 for side, s in shafts.items() if s and s.keyed}
    if _is_geared(job):
        inputs["given.geared_chain"] = 1.0
    if (ratios := job.ratios) and "gearbox.ratio" not in job.inputs:
        inputs["gearbox.ratio"] = max(ratios, key=lambda ratio: abs(math.log(ratio)))
    return inputs


def with_given(job: Job, rule_sets: Collection[RuleSet]) -> Job:
    """The job with its [given] table read as these rule sets declare it."""
    job = _with_declared(job, rule_sets)
    for_coupling = any(rules.selects == "coupling" for rules in rule_sets)
    return job.with_inputs(_at_the_coupling(job)) if for_coupling else job


def _with_declared(job: Job, rule_sets: Iterable[RuleSet]) -> Job:
    given = job.fields.get("given")
    if not given:
        return job
    inputs, faults = {}, Faults()
    for rules in rule_sets:
        for key in given.keys() & rules.inputs.keys():
            with job.document.at(("given", key), faults):
                inputs[rules.inputs[key].name] = rules.inputs[key].read(given[key])
    faults.raise_any()
    return job.with_inputs(inputs)


def check_given(job: Job, rule_sets: Collection[RuleSet]) -> None:
    """Refuse a key that no rule set declares: misspelt, it would leave a default in force."""
    declared = {key for rules in rule_sets for key in rules.inputs}
    Faults(
        job.document.fault(
            ("given", key), f"No rule set declares {quoted(key)}.", suggestion(key, declared)
        )
        for key in job.fields.get("given", ())
        if key not in declared
    ).raise_any()


def unread_keys(job: Job, in_use: Iterable[RuleSet]) -> list[str]:
    """The keys of [given] that none of these rule sets reads."""
    read = {key for rules in in_use for key in rules.inputs}
    return [key for key in job.fields.get("given", ()) if key not in read]


def noting_unread(job: Job, in_use: Iterable[RuleSet]) -> Job:
    """The job with a warning for each key of [given] that none of these rule sets reads."""
    unread = (
        job.document.fault(
            ("given", key),
            "No rule set in use reads this, so nothing is checked against it.",
            "Choose one that does with --rules, or remove it.",
        )
        for key in unread_keys(job, in_use)
    )
    return attrs.evolve(job, warnings=tuple(dict.fromkeys((*job.warnings, *unread))))
