"""The pieces of JSON that several results share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import gearwise
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault
from gearwise.core.files.document import dotted
from gearwise.core.jobs.model import Job
from gearwise.core.kinds.model import Kind
from gearwise.core.rulesets.model import RuleSet

FORMAT = 1


def describe_rules(rules: RuleSet) -> dict[str, Any]:
    names = ("id", "title", "maker", "version", "selects", "role", "source", "inferred", "hash")
    extends = [document.data["id"] for document in rules.documents[1:]]
    return {name: getattr(rules, name) for name in names} | {"extends": extends}


def describe_catalog(catalog: Catalog) -> dict[str, Any]:
    names = ("id", "title", "maker", "kind", "version", "source", "verified", "housed", "hash")
    return {name: getattr(catalog, name) for name in names} | {
        "origin": catalog.origin,
        "rows": len(catalog),
        "rules": catalog.rules,
        "borrowed_rules": catalog.borrowed_rules
        or (catalog.rules is None and catalog.part_kind.has_rules),
        "caveats": list(catalog.caveats),
    }


def envelope(job: Job, notes: Iterable[str], warnings: Iterable[Fault]) -> dict[str, Any]:
    """What every result for a job starts with."""
    return {
        "format": FORMAT,
        "gearwise": gearwise.__version__,
        "job": job.name,
        "notes": list(notes),
        "warnings": [warning.to_dict() for warning in warnings],
    }


def describe_kind(kind: Kind) -> dict[str, Any]:
    return {"id": kind.id, "title": kind.title, "job_table": dotted(kind.job_table)}
