"""A job's inputs in one system of units, and the hashes of the files that gave them."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from gearwise.analysis.records.sources import file_hash, recordings_of
from gearwise.core.files.schema import resolved_schema
from gearwise.core.jobs.fields import ROTARY
from gearwise.core.jobs.model import Job
from gearwise.core.units import System, format_quantity, parse_unit

_MOST_ROWS = 60
_DIGITS = 5


class Input(NamedTuple):
    key: str
    shown: str
    #: As the job writes it, if that is another figure.
    written: str


class Rows(NamedTuple):
    """A list of tables, such as the segments."""

    key: str
    columns: list[str]
    rows: list[list[str]]
    left_out: int


def inputs_of(job: Job, system: System) -> tuple[list[Input], list[Rows]]:
    is_rotary = job.document.get(("mechanism", "type")) in ROTARY

    def shown(written: Any, si: Any, field: Mapping[str, Any]) -> str:
        if isinstance(written, list) and isinstance(si, list):
            items = field.get("items", {})
            return " to ".join(shown(*pair, items) for pair in zip(written, si, strict=True))
        unit = field.get("x-rotary-unit") if is_rotary else None
        if isinstance(si, float) and (unit := unit or field.get("x-unit")):
            return format_quantity(si, parse_unit(unit), system, _DIGITS)
        return str(written).lower() if isinstance(written, bool) else str(written)

    def walk(key: str, written: Any, si: Any, field: Mapping[str, Any]) -> Iterator[Input | Rows]:
        if isinstance(written, dict):
            for name, value in written.items():
                inner = field.get("properties", {}).get(name, {})
                yield from walk(f"{key}.{name}".lstrip("."), value, si.get(name), inner)
        elif written == []:
            yield Input(key, "none", "")
        elif isinstance(written, list) and isinstance(written[0], dict):
            fields = field["items"]["properties"]
            columns = [name for name in fields if any(name in row for row in written)]
            rows = [
                [shown(row[c], read[c], fields[c]) if c in row else "–" for c in columns]
                for row, read in zip(written[:_MOST_ROWS], si, strict=False)
            ]
            yield Rows(key, columns, rows, len(written) - len(rows))
        elif key not in ("name", "format"):
            text = shown(written, si, field)
            is_same = not isinstance(written, str) or written.split()[:1] == text.split()[:1]
            yield Input(key, text, "" if is_same else written)

    found = list(walk("", job.document.data, job.fields, resolved_schema("job")))
    return [x for x in found if isinstance(x, Input)], [x for x in found if isinstance(x, Rows)]


def hashes_of(job: Job) -> dict[str, str]:
    """Of the job's keys and values, whatever their order and comments, and of its recordings."""
    content = json.dumps(job.document.data, sort_keys=True, separators=(",", ":"), default=str)
    sources = {"The job's keys and values": content.encode()} | recordings_of(job)
    return {
        name: file_hash(source)
        if isinstance(source, Path)
        else f"sha256:{hashlib.sha256(source).hexdigest()}"
        for name, source in sources.items()
    }
