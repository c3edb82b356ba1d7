"""All that the page needs to build its forms."""

from __future__ import annotations

import base64
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from importlib import resources
from typing import Any

from gearwise.api.engine import Engine
from gearwise.core.catalogs.model import Catalog
from gearwise.core.files.schema import resolved_schema
from gearwise.core.jobs.fields import ROTARY
from gearwise.core.rulesets.model import Input, RuleSet
from gearwise.core.units import in_system, parse_unit
from gearwise.machine.mechanisms.keys import ONLY_FOR
from gearwise.machine.recordings.example import example_recording

#: Base64 makes a file a third longer, and the job needs room beside it.
_FILE_SHARE = 0.72


def describe_setup(engine: Engine, body_bytes: int) -> dict[str, Any]:
    schema, inputs = resolved_schema("job"), given_keys(engine.rule_sets)
    units = set(_units([schema, inputs]))
    return {
        "schema": schema,
        "inputs": inputs,
        "rotary": ROTARY,
        "onlyFor": {key: types for key, (types, _) in ONLY_FOR.items()},
        "imperial": {unit: in_system(parse_unit(unit), "imperial").text for unit in units},
        "fileBytes": int(body_bytes * _FILE_SHARE),
        "examples": sorted(_examples(), key=lambda e: (e["name"] != "segments", e["name"])),
        "ruleSets": [about_rules(rules) for rules in engine.rule_sets],
        "catalogs": [about_catalog(c) | {"models": c.models} for c in engine.catalogs],
    }


def about_rules(rules: RuleSet) -> dict[str, Any]:
    judges = rules.role == "maker" and bool(rules.checks)
    names = {"id": rules.id, "name": rules.id, "title": rules.title}
    return names | {"kind": rules.selects, "judges": judges}


def about_catalog(catalog: Catalog) -> dict[str, Any]:
    names = {"id": catalog.id, "name": catalog.id, "title": catalog.title}
    return names | {"kind": catalog.kind, "rows": len(catalog)}


def given_keys(rule_sets: Iterable[RuleSet]) -> dict[str, Any]:
    """A schema for each key of [given] that one of the rule sets declares."""
    readers: dict[str, dict[str, Input]] = defaultdict(dict)
    for rules in rule_sets:
        for key, reader in rules.inputs.items():
            readers[key][reader.entry.origin] = reader
    return {key: _given_key(readers[key]) for key in sorted(readers)}


def _given_key(readers: dict[str, Input]) -> dict[str, Any]:
    first = next(iter(readers.values()))
    choices = list(dict.fromkeys(c for reader in readers.values() for c in reader.choices))
    about = {"description": f"{first.entry.title}. Read by {', '.join(readers)}."}
    if choices:
        return about | {"enum": choices}
    if first.unit is None:
        return about | {"type": "boolean"}
    return about | {"type": ["number", "string"], "x-unit": first.unit.text}


def _units(node: Any) -> Iterator[str]:
    if isinstance(node, dict):
        yield from (node[key] for key in ("x-unit", "x-rotary-unit") if key in node)
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from _units(child)


def _examples() -> Iterator[dict[str, Any]]:
    for file in (resources.files("gearwise.machine") / "starters").iterdir():
        if not file.name.endswith(".toml"):
            continue
        text = file.read_text(encoding="utf-8")
        job = tomllib.loads(text)
        example = {"name": file.name.removesuffix(".toml"), "text": text, "job": job}
        if trace := job.get("cycle", {}).get("trace"):
            log = base64.b64encode(example_recording().encode()).decode()
            example["recording"] = {"name": trace["file"], "base64": log}
        yield example
