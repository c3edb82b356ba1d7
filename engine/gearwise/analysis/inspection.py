"""Any of our files, or an installed id: telling what it is, checking it, and giving it in full."""

from __future__ import annotations

from typing import Any

import attrs

from gearwise.analysis.records.load import read_record
from gearwise.api.engine import Engine, planner_of
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, Faults, GearwiseError, input_error
from gearwise.core.files.document import read_document
from gearwise.core.files.schema import load_schema
from gearwise.core.files.text import Source, name_of
from gearwise.core.rulesets.model import SECTIONS, RuleSet
from gearwise.core.selection.outcome import ratings_of
from gearwise.core.selection.planner import is_file
from gearwise.machine.jobs import read_job, require_movement
from gearwise.machine.selection import describe_catalog, describe_rules

_SCHEMAS = {"job": "job", "rule set": "rule-set", "catalog": "catalog", "record": "record"}
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def kind_of(source: Source) -> str:
    """A TOML file is taken for the kind whose keys it shares most of."""
    if name_of(source).lower().endswith(_TABLES):
        return "catalog"
    keys = read_document(source).data.keys()
    return max(_SCHEMAS, key=lambda kind: len(keys & load_schema(_SCHEMAS[kind])["properties"]))


def look_up(engine: Engine, name: str) -> list[RuleSet | Catalog]:
    """What an id or a file stands for. A rule set and a catalog may share an id."""
    installed: list[RuleSet | Catalog] = [*engine.rule_sets, *engine.catalogs]
    if found := [item for item in installed if item.id == name]:
        return found
    if not is_file(name):
        known = [item.id for item in installed]
        raise planner_of(engine).library.not_installed("rule set or catalog", name, known)
    kind = kind_of(name)
    if kind not in ("rule set", "catalog"):
        raise input_error(f"This is a {kind}.", "Name a rule set or a catalog.", file=name)
    return [engine.catalog(name) if kind == "catalog" else engine.rule_set(name)]


def in_full(item: RuleSet | Catalog) -> dict[str, Any]:
    if isinstance(item, Catalog):
        parts = [
            {"model": model} | {k: v.to_dict() for k, v in ratings_of(item.columns, row).items()}
            for row, model in enumerate(item.models)
        ]
        return describe_catalog(item) | {"parts": parts}
    sections: dict[str, dict[str, Any]] = {section: {} for section in SECTIONS}
    for entry in item.entries.values():
        about = {"from": entry.origin, "source": entry.source, "inferred": entry.inferred}
        sections[entry.section][entry.id] = {**entry.data, **about}
    return describe_rules(item) | sections


@attrs.frozen
class Validation:
    file: str
    #: None if the file could not be read at all.
    kind: str | None
    errors: tuple[Fault, ...]
    warnings: tuple[Fault, ...]


def validate(engine: Engine, source: Source) -> Validation:
    kind, errors, warnings = None, Faults(), Faults()
    with errors.caught(file=name_of(source)):
        kind = kind_of(source)
        warnings += _CHECKS[kind](engine, source)
    return Validation(name_of(source), kind, tuple(errors), tuple(warnings))


def _job(engine: Engine, source: Source) -> list[Fault]:
    """What only another catalog or rule file could settle is a warning."""
    job, planner, warnings = read_job(read_document(source)), planner_of(engine), Faults()
    require_movement(job)
    if not job.fields:
        raise GearwiseError(Fault("The file is empty.", "`gearwise init` writes a job."))
    planner.check_installed(job, warnings)
    return [*job.warnings, *warnings]


def _rule_set(engine: Engine, source: Source) -> list[Fault]:
    return list(engine.test(source))


def _catalog(engine: Engine, source: Source) -> list[Fault]:
    catalog, warnings = engine.catalog(source), Faults()
    if catalog.rules is not None:
        with warnings.caught(file=catalog.file):
            planner_of(engine).catalog_set([catalog], None, catalog.kind, maker_only=True)
    return [*catalog.warnings, *warnings]


def _record(engine: Engine, source: Source) -> list[Fault]:
    """Whether its choice holds is for `verify` to say. A recording that is gone is a warning."""
    record, warnings = read_record(source), Faults()
    with warnings.caught():
        warnings += record.job().warnings
    return warnings


_CHECKS = {"job": _job, "rule set": _rule_set, "catalog": _catalog, "record": _record}
