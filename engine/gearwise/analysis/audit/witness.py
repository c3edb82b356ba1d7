"""Witnesses as the files that `select` replays."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

import tomli_w

from gearwise.core.kinds.model import Kind

#: The keys of a witness that hold a job.
JOBS = ("job", "harder_job")
_QUANTITY = re.compile(r"(-?[\d.]+(?:e[-+]\d+)?) (.+)")


def witness_files(witness: Mapping[str, Any], stem: str, kind: Kind) -> dict[str, str]:
    """The text of each file by its name: the jobs, then the part, of which the last is the catalog.

    That is a table of one row, or a manifest for it if it has texts in columns of its own.
    """
    if "part" not in witness:
        return {}
    part = witness["part"]
    files = {f"{stem}-{key}.toml": tomli_w.dumps(witness[key]) for key in JOBS if key in witness}
    cells, extra = {}, {}
    for name, written in part.items():
        quantity = None if kind.curve_axes(name) else _QUANTITY.fullmatch(str(written))
        header = f"{name} [{quantity[2]}]" if quantity else name
        cells[header] = quantity[1] if quantity else written
        if name not in kind.columns:
            is_text = isinstance(written, str) and not quantity
            form = {"text": True} if is_text else {"unit": quantity[2] if quantity else ""}
            extra[name] = {"description": "Read by the rules.", **form}
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([cells.keys(), cells.values()])
    files[f"{stem}-part.csv"] = table.getvalue()
    # A bare table of a plugin's kind might be taken for another kind.
    if not kind.is_built_in or any("text" in column for column in extra.values()):
        manifest = {"format": 1, "id": "witness", "kind": kind.id, "table": f"{stem}-part.csv"}
        files[f"{stem}-part.toml"] = tomli_w.dumps(manifest | {"columns": extra})
    return files
