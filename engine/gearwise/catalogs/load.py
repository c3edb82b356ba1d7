"""Loading a catalog from a manifest or from a bare table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from pathlib import PurePath

import attrs
import numpy as np

from gearwise.catalogs import listing as listings
from gearwise.catalogs.columns import KINDS, row_schema
from gearwise.catalogs.manifest import Manifest, read_manifest
from gearwise.catalogs.model import Catalog, Column, Indices
from gearwise.catalogs.options import Option, make_builds, read_option, require_columns, row_keys
from gearwise.catalogs.validation import Listing, doubtful, impossible
from gearwise.errors import Fault, Faults, quoted, refusal
from gearwise.files.document import read_document
from gearwise.files.tables import Header, Table, column_key, is_unknown, read_table
from gearwise.files.tables.cells import shown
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
    parts = _read_parts(manifest, table)
    count = len(parts.table)
    options = _read_options(manifest, parts)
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
        warnings=(
            *parts.table.warnings,
            *doubtful(parts, row_schema(manifest.kind)),
            *(warning for option in options for warning in option.warnings),
        ),
    )


def _read_parts(manifest: Manifest, table: Table) -> Listing:
    faults, schema = Faults(), row_schema(manifest.kind)
    headers = listings.find_headers(table, manifest, faults)
    faults.raise_any()
    misses = dict(listings.near_misses(table, headers, manifest))
    faults += [*misses.values(), *listings.absent_declared(table, headers, manifest)]
    for name in schema["required"]:
        if name not in {*headers, *misses, *manifest.document.data.get("columns", ())}:
            faults.append(_lacking(name, table, manifest.kind))
    table = _without_notes(table, headers)
    if not table and not faults:
        cure = "Add one row for each model below the header."
        raise refusal("The table has no rows.", cure, file=table.file, line=table.header_line)
    parts = listings.read_listing(table, headers, manifest, faults)
    faults += [*impossible(parts, schema), *_unidentified(parts, schema["required"])]
    faults.raise_any()
    return attrs.evolve(parts, columns=_with_constants(parts, manifest))


def _lacking(name: str, table: Table, kind: str) -> Fault:
    found = ", ".join(header.text for header in table.headers)
    return Fault(
        f"The table has no column '{name}', which a {kind} needs. Its header is {quoted(found)}.",
        f"Add the column, or map one to '{name}' in a manifest's [columns].",
        file=table.file,
        line=table.header_line,
    )


def _without_notes(table: Table, headers: Mapping[str, Header]) -> Table:
    """Leave out, with a warning, subtitles and footnotes: sentences alone in the first column."""
    if len(headers) < 2:
        return table
    first, *others = (table.columns[header.index] for header in table.headers)
    notes = {
        row
        for row, cell in enumerate(first)
        if all(column[row] == "" for column in others)
        and (is_unknown(cell) or re.search(r"[^\W\d]{4}.* |^[*¹²³]|:", shown(cell)[:200]))
    }
    if not notes:
        return table
    kept = [row for row in range(len(table)) if row not in notes]
    note = Fault("This row has no figures, so it is taken as a note and left out.")
    warnings = table.faults_at(table.headers[0], sorted(notes), lambda _: note)
    return attrs.evolve(
        table,
        lines=tuple(table.lines[row] for row in kept),
        columns=[[column[row] for row in kept] for column in table.columns],
        warnings=(*table.warnings, *warnings),
    )


def _unidentified(parts: Listing, required: list[str]) -> Iterator[Fault]:
    """Required cells that are empty, and models that stand twice."""
    table = parts.table
    for name in parts.headers.keys() & required:
        header = parts.headers[name]
        cells = table.columns[header.index]
        if blanks := set(filter(is_unknown, set(cells))):
            rows = [row for row, cell in enumerate(cells) if cell in blanks]
            empty = Fault(f"The row has no {name}.", "Fill it in, or remove the row.")
            yield from table.faults_at(header, rows, dict.fromkeys(rows, empty).__getitem__)
    if "model" in parts.headers:
        first: dict[str, int] = {}
        twice = {
            row: Fault(
                f"The model {quoted(model)} stands on line {table.lines[earlier]} already.",
                "Give each row a name of its own, such as size and ratio.",
            )
            for row, model in enumerate(parts.columns["model"].values.tolist())
            if model and (earlier := first.setdefault(model.casefold(), row)) != row
        }
        yield from table.faults_at(parts.headers["model"], list(twice), twice.__getitem__)


def _with_constants(parts: Listing, manifest: Manifest) -> dict[str, Column]:
    """The manifest's value holds for each row that has none of its own."""
    columns = dict(parts.columns)
    for name, value in manifest.constants.items():
        column = listings.constant_column(value, manifest.columns[name].unit, len(parts.table))
        if own := columns.get(name):
            known = ~np.isnan(own.values) if own.unit else own.values != ""
            column.values[known] = own.values[known]
        columns[name] = column
    return columns


def _read_options(manifest: Manifest, parts: Listing) -> list[Option]:
    faults, options = Faults(), list[Option]()
    for position in range(len(manifest.document.data.get("options", ()))):
        with faults.caught():
            option = read_option(manifest, position, parts)
            if shared := [n for other in options for n in option.columns if n in other.columns]:
                message = f"An earlier option changes '{shared[0]}' too."
                raise manifest.refusal(("options", position), message, "Make one table of the two.")
            options.append(option)
    faults.raise_any()
    return options


def _families(manifest: Manifest, parts: Listing) -> Indices:
    names = manifest.document.data.get("family")
    if not names:
        return np.arange(len(parts.table))
    require_columns(names, parts.columns, manifest, ("family",))
    numbers: dict[object, int] = {}
    keys = enumerate(row_keys(parts.columns, names))
    return np.array([numbers.setdefault(key or row, len(numbers)) for row, key in keys], np.intp)
