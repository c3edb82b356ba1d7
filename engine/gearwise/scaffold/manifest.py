"""The lines of a new manifest that map a vendor's columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import tomli_w

from gearwise.catalogs.columns import standard_columns
from gearwise.files.tables.headers import column_letters
from gearwise.scaffold.mapping import Match


def toml_value(value: str | bool) -> str:
    """On one line, whatever it holds."""
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip("\n")


def column_lines(matches: Sequence[Match], kind: str) -> Iterator[str]:
    taken = {match.columns[0]: match for match in matches if not match.doubt}
    for column, match in taken.items():
        yield _line(column, match, unit=match.unit)
    if doubtful := [match for match in matches if match.doubt]:
        yield "\n# Not mapped. To use one, remove the # from its line and fill in any capitals."
        yield f"# `gearwise schema {kind}-row` describes the columns to choose from."
    for match in doubtful:
        yield f"\n# {toml_value(match.header.text)}: {match.doubt}."
        for column in [column for column in match.columns if column not in taken] or ["COLUMN"]:
            usual = standard_columns(kind).get(column)
            blank = "UNIT" if usual and usual.text else None
            yield "# " + _line(column, match, unit=match.unit or blank)
        if match.misleads:
            name = f"unmapped_{column_letters(match.header.index).lower()}"
            yield _line(name, match, text=True, description="Not used as a rating.")


def _line(column: str, match: Match, **keys: str | bool | None) -> str:
    entry = {"header": match.header.name} | keys
    pairs = (f"{key} = {toml_value(value)}" for key, value in entry.items() if value)
    return f"{column} = {{ {', '.join(pairs)} }}"
