"""Loading a catalog from a manifest or from a bare table."""

from __future__ import annotations

import re
from pathlib import PurePath

import numpy as np

from gearwise.core.catalogs import listing as listings
from gearwise.core.catalogs.columns import KINDS, row_schema
from gearwise.core.catalogs.manifest import Manifest, read_manifest
from gearwise.core.catalogs.model import Catalog, Indices
from gearwise.core.catalogs.options import make_variants, read_options, require_columns, row_keys
from gearwise.core.catalogs.parts import read_parts
from gearwise.core.catalogs.validation import Listing, doubtful
from gearwise.core.files.document import read_document
from gearwise.core.files.tables import Table, column_key, read_table
from gearwise.core.files.text import Source, digest, name_of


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
    text = manifest.document.data
    parts = read_parts(manifest, table)
    count = len(parts.table)
    options = read_options(manifest, parts)
    columns = dict(parts.columns)
    for name, wanted in manifest.columns.items():
        if name not in columns:
            columns[name] = listings.constant_column(None, wanted.unit, count)
    if not text:
        columns |= listings.undeclared_columns(parts, manifest.kind)
    variants = make_variants(manifest, columns, options)
    as_listed = np.searchsorted(variants.row, np.arange(count))
    for name in (name for option in options for name in option.columns):
        columns[name] = variants.columns[name].take(as_listed)
    stem = PurePath(file).stem
    return Catalog(
        id=text.get("id") or re.sub(r"[\W_]+", "-", stem.lower()).strip("-") or "catalog",
        title=text.get("title", text.get("id", stem)),
        maker=text.get("maker", ""),
        kind=manifest.kind,
        version=text.get("version", ""),
        source=text.get("source", ""),
        verified=text.get("verified", False),
        housed=text.get("housed", True),
        caveats=tuple(text.get("caveats", ())),
        rules=text.get("rules"),
        borrowed_rules=text.get("borrowed_rules", False),
        hash=digest(manifest.document.text, table.hash, *(option.hash for option in options)),
        file=file,
        models=tuple(columns["model"].values.tolist()),
        columns=columns,
        table_file=table.file,
        lines=parts.table.lines,
        family=_families(manifest, parts),
        variants=variants,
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
