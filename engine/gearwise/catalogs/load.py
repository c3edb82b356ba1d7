"""Loading a catalog from a manifest or from a bare table."""

from __future__ import annotations

import re
from pathlib import PurePath

import numpy as np

from gearwise.catalogs import listing as listings
from gearwise.catalogs.columns import KINDS, row_schema
from gearwise.catalogs.manifest import Manifest, read_manifest
from gearwise.catalogs.model import Catalog, Indices
from gearwise.catalogs.options import make_builds, read_options, require_columns, row_keys
from gearwise.catalogs.parts import read_parts
from gearwise.catalogs.validation import Listing, doubtful
from gearwise.files.document import read_document
from gearwise.files.tables import Table, column_key, read_table
from gearwise.files.text import Source, digest, name_of


def load_catalog(source: Source, kind: str | None = None) -> Catalog:
    """Load a TOML manifest or a bare table. `kind` settles what a bare table leaves open."""
    file = name_of(source)
    if file.lower().endswith(".toml"):
        manifest = read_manifest(read_document(source))
        return _catalog(manifest, manifest.read_table(), file)
    table = read_table(source, known={n for k in KINDS for n in row_schema(k)["properties"]})
    return _catalog(Manifest.bare(_kind_of(table, kind)), table, file)


def _kind_of(table: Table, hint: str | None) -> str:
    keys = {header.key for header in table.headers}
    hits = {
        kind: sum(column_key(name) in keys for name in row_schema(kind)["properties"])
        for kind in ((hint, *KINDS) if hint else KINDS)
    }
    return "gearbox" if "ratio" in keys else max(hits, key=hits.__getitem__)


def _catalog(manifest: Manifest, table: Table, file: str) -> Catalog:
    said = manifest.document.data
    parts = read_parts(manifest, table)
    count = len(parts.table)
    options = read_options(manifest, parts)
    columns = dict(parts.columns)
    for name, wanted in manifest.columns.items():
        if name not in columns:
            columns[name] = listings.constant_column(None, wanted.unit, count)
    if not said:
        columns |= listings.undeclared_columns(parts, manifest.kind)
    builds = make_builds(manifest, columns, options)
    as_listed = np.searchsorted(builds.row, np.arange(count))
    for name in (name for option in options for name in option.columns):
        columns[name] = builds.columns[name].take(as_listed)
    stem = PurePath(file).stem
    return Catalog(
        id=said.get("id") or re.sub(r"[\W_]+", "-", stem.lower()).strip("-") or "catalog",
        title=said.get("title", said.get("id", stem)),
        maker=said.get("maker", ""),
        kind=manifest.kind,
        version=said.get("version", ""),
        source=said.get("source", ""),
        verified=said.get("verified", False),
        housed=said.get("housed", True),
        caveats=tuple(said.get("caveats", ())),
        rules=said.get("rules"),
        borrowed_rules=said.get("borrowed_rules", False),
        hash=digest(manifest.document.text, table.hash, *(option.hash for option in options)),
        file=file,
        models=tuple(columns["model"].values.tolist()),
        columns=columns,
        table_file=table.file,
        lines=parts.table.lines,
        family=_families(manifest, parts),
        builds=builds,
        manifest=manifest.document,
        warnings=(
            *parts.table.warnings,
            *doubtful(parts, row_schema(manifest.kind)),
            *(warning for option in options for warning in option.warnings),
        ),
    )


def _families(manifest: Manifest, parts: Listing) -> Indices:
    names = manifest.document.data.get("family")
    if not names:
        return np.arange(len(parts.table))
    require_columns(names, parts.columns, manifest, ("family",))
    numbers: dict[object, int] = {}
    keys = enumerate(row_keys(parts.columns, names))
    return np.array([numbers.setdefault(key or row, len(numbers)) for row, key in keys], np.intp)
