"""Which of a vendor's columns is which of ours. None is guessed: a slip is a wrong pass."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import attrs

from gearwise.analysis.scaffold.synonyms import UNIT_WORDS, meanings, plain
from gearwise.core.catalogs.listing import near_misses
from gearwise.core.catalogs.manifest import Manifest
from gearwise.core.errors import Faults, GearwiseError
from gearwise.core.files.tables import Header, Table, column_key, is_unknown
from gearwise.core.files.tables.cells import shown
from gearwise.core.kinds.model import Kind
from gearwise.core.units import Unit, parse_unit
from gearwise.core.units.dimension import NUMBER

#: What may part a name from a unit that has no brackets: `T2N / Nm`, `T2N in Nm`, `T2N_Nm`.
_BEFORE_UNIT = re.compile(r"\s+in\s+|\s*[/,]\s*|[\s_]+")


@attrs.frozen
class Match:
    """One of the vendor's columns. With a `doubt`, it is not mapped."""

    header: Header
    #: Our columns that it may be.
    columns: tuple[str, ...] = ()
    unit: str | None = None
    doubt: str = ""
    #: Left alone, the catalog's loader would take it for one of ours, or for a slip.
    misleads: bool = False

    def to_dict(self) -> dict[str, Any]:
        if self.doubt:
            return {"header": self.header.text, "could_be": list(self.columns), "why": self.doubt}
        return {"header": self.header.text, "column": self.columns[0], "unit": self.unit}


def map_headers(table: Table, kind: Kind) -> list[Match]:
    matches = [_match(table, header, kind) for header in table.headers if header.key]
    claimants: dict[str, list[Match]] = defaultdict(list)
    for match in matches:
        if len(match.columns) == 1:
            claimants[match.columns[0]].append(match)
    matches = [
        _among(match, claimants[match.columns[0]], table) if not match.doubt else match
        for match in matches
    ]
    mapped = {match.columns[0]: match.header for match in matches if not match.doubt}
    slips = {fault.key for _, fault in near_misses(table, mapped, Manifest.bare(kind))}
    ours = {column_key(name) for name in kind.columns.keys() - mapped.keys()}
    return [
        attrs.evolve(
            m, misleads=bool(m.doubt) and (m.header.label in slips or m.header.key in ours)
        )
        for m in matches
    ]


def _among(match: Match, rivals: list[Match], table: Table) -> Match:
    """Of two columns for one rating, neither is taken. Any name that tells rows apart will do."""
    if match.columns == ("model",):
        unique = [rival for rival in rivals if _tells_apart(table, rival.header)]
        if (unique or rivals)[0] is match:
            return match
    elif len(rivals) == 1:
        return match
    other = next(rival for rival in rivals if rival is not match)
    return attrs.evolve(match, doubt=f"{other.header.label} may be {match.columns[0]} too")


def _tells_apart(table: Table, header: Header) -> bool:
    names = [shown(cell).casefold() for cell in table.columns[header.index] if not is_unknown(cell)]
    return len(set(names)) == len(names) > len(table) / 2


def _match(table: Table, header: Header, kind: Kind) -> Match:
    units = kind.columns
    for name, written in _readings(header):
        meant = meanings(re.findall(r"[^\W_]+", name), kind)
        if column_key(name) == "type" and "type" in units:
            meant = frozenset({"model" if _tells_apart(table, header) else "type"})
        elif exact := {column for column in meant if column_key(column) == column_key(name)}:
            meant = frozenset(exact)
        unit = written and UNIT_WORDS.get(plain(written), written)
        fitting = tuple(c for c in units if c in meant and (not unit or _fits(unit, units[c])))
        if len(fitting) > 1:
            return Match(header, fitting, unit, f"it may be {' or '.join(fitting)}")
        if fitting:
            return _with_unit(table, Match(header, fitting, unit or None), units[fitting[0]])
        if meant and header.unit:
            return Match(header, (), unit, f"its unit does not suit {' or '.join(sorted(meant))}")
    return Match(header, (), header.unit, "the name is not known")


def _readings(header: Header) -> Iterator[tuple[str, str | None]]:
    """The ways to take a header apart into a name and a unit."""
    yield header.name, header.unit
    if header.unit is None:
        if bracketed := re.fullmatch(r"(.*)\(([^()]*)\)", header.name):
            yield bracketed[1], bracketed[2]
        for gap in _BEFORE_UNIT.finditer(header.name):
            yield header.name[: gap.start()], header.name[gap.end() :]


def _fits(unit: str, expected: Unit | None) -> bool:
    try:
        return expected is not None and bool(parse_unit(unit, expected))
    except GearwiseError:
        return False


def _with_unit(table: Table, match: Match, expected: Unit | None) -> Match:
    """Without a unit in the header, the cells must bring their own."""
    if match.unit or expected is None:
        return match
    header = match.header
    if expected.dimension == NUMBER:
        # A share cannot exceed one, so such figures are percent.
        is_percent = expected.text == "%" and (table.numbers(header, expected, Faults()) > 1).any()
        return attrs.evolve(match, unit="%") if is_percent else match
    cells = [shown(cell) for cell in table.columns[header.index] if not is_unknown(cell)]
    if all(re.search(r"[^\d\s.,+\-eE<>≤≥=]", cell) for cell in cells):
        return match
    return attrs.evolve(match, doubt="it has no unit")
