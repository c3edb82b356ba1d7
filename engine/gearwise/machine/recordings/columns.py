"""Which column holds a quantity, and in what unit. What is not certain is asked, not guessed."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from gearwise.core.errors import GearwiseError, closest, input_error, quoted
from gearwise.core.files.tables import Header, column_key
from gearwise.core.units import Unit, parse_unit


class _Quantity(NamedTuple):
    #: The usual unit, then the one of a linear axis.
    units: tuple[str, ...]
    #: Words that name it within a header.
    words: str
    #: Symbols that name it only as the whole header.
    symbols: str = ""


QUANTITIES = {
    "time": _Quantity(("s",), "time timestamp zeit zeitstempel", "t"),
    "speed": _Quantity(
        ("rpm", "mm/s"), "speed velocity vel velo qd omega drehzahl geschwindigkeit", "n w v"
    ),
    "position": _Quantity(("deg", "mm"), "position pos angle q winkel lage", "phi"),
    "torque": _Quantity(("Nm",), "torque trq tau effort moment drehmoment", "T M"),
    "radial_force": _Quantity(("N",), "radial radialkraft"),
    "axial_force": _Quantity(("N",), "axial axialkraft"),
}
USUAL_UNITS = {
    "time": "s, ms, us, ns",
    "speed": "rpm, rad/s, deg/s",
    "position": "deg, rad, rev",
    "torque": "Nm, lbf*in",
    "radial_force": "N, kN, lbf",
    "axial_force": "N, kN, lbf",
}
KNOWN_NAMES = [
    *QUANTITIES,
    *(w for quantity in QUANTITIES.values() for w in quantity.words.split()),
]

_CHANNEL_WORDS = set(KNOWN_NAMES) - set(QUANTITIES["time"].words.split())
_WORD = re.compile(r"[A-Z]?[a-zäöüß]+|[A-Z]+(?![a-z])")
_NOT_A_SIGNAL = {"limit", "error", "max", "min", "offset"}
_CHOICES_SHOWN = 24


class RecordedColumn(NamedTuple):
    header: Header
    unit: Unit
    scale: float = 1.0

    @property
    def factor(self) -> float:
        return self.unit.scale * self.scale


def words_of(header: Header) -> set[str]:
    return {word.lower() for word in _WORD.findall(header.name)}


def candidates(name: str, headers: Sequence[Header]) -> list[Header]:
    """The columns that could hold a quantity, by their names or by their units."""
    quantity = QUANTITIES[name]

    def could_hold(header: Header) -> bool:
        if words_of(header) & _NOT_A_SIGNAL:
            return False
        if words_of(header) & set(quantity.words.split()):
            return not (name == "position" and _unit_for(header.unit, QUANTITIES["speed"].units))
        if header.unit:
            return not name.endswith("force") and bool(_unit_for(header.unit, quantity.units[:1]))
        return header.name in quantity.symbols.split()

    def is_named(header: Header) -> bool:
        return _stem(header) in (column_key(name), *quantity.words.split())

    def is_a_clock(header: Header) -> bool:
        return name == "time" and bool(words_of(header) & _CHANNEL_WORDS)

    # A column called just "torque" stands above "friction torque", but not above "torque 2".
    found = list(filter(could_hold, headers))
    return (
        [h for h in found if is_named(h) or is_a_clock(h)] if any(map(is_named, found)) else found
    )


def _stem(header: Header) -> str:
    return header.key.rstrip("0123456789")


def header_for(name: str, wanted: str | int | None, headers: Sequence[Header]) -> Header:
    """The column that the job names, or else the only one that could hold the quantity."""
    found = candidates(name, headers) if wanted is None else _called(wanted, headers)
    if len(found) == 1:
        return found[0]
    if found:
        raise input_error(
            f"Several columns could hold the {name}: {_listed(found)}.",
            f"Choose one, as in {name} = {{ column = {quoted(reference_to(found[0], headers))} }}.",
        )
    clocks = [] if name == "time" else candidates("time", headers)
    columns = f"The columns are {_listed([h for h in headers if h.text and h not in clocks])}."
    if wanted is None:
        cure = f'Name it, as in {name} = {{ column = "..." }}. {columns}'
        raise input_error(f"No header says that its column holds the {name}.", cure)
    near = closest(str(wanted), (header.name for header in headers))
    cure = f"Did you mean {quoted(near)}?" if near else columns
    raise input_error(f"The recording has no column {quoted(wanted)}.", cure)


def time_header_for(channel: Header, wanted: str | int | None, headers: Sequence[Header]) -> Header:
    """Where a time column is repeated, a channel has the nearest one to its left."""
    found = candidates("time", headers) if wanted is None else _called(wanted, headers)
    before = [header for header in found if header.index < channel.index]
    apart = all(right.index - left.index > 1 for left, right in pairwise(found))
    if before and apart and len(set(map(_stem, found))) == 1:
        return before[-1]
    return header_for("time", wanted, headers)


def column_of(name: str, header: Header, entry: Mapping[str, Any]) -> RecordedColumn:
    """The column with its unit, from the job's entry or else from its header."""
    units, label = QUANTITIES[name].units, header.label.removeprefix("column ")
    own, given = _unit_for(header.unit, units), entry.get("unit")
    if entry.get("scale") == 0:
        raise input_error("A scale of 0 would blank the column.", "Correct it, or leave it out.")
    if not given and own:
        return RecordedColumn(header, own, entry.get("scale", 1.0))
    if not given and header.unit:
        raise input_error(
            f"Column {label} is in {quoted(header.unit)}, which is not a unit of {name}.",
            f'Give unit = "{units[0]}", and as scale how many {units[0]} a figure of 1 stands for.',
        )
    if not given:
        raise input_error(
            f"Column {label} has no unit.",
            f'Give it, as in {name} = {{ unit = "{units[0]}" }}. Usual ones: {USUAL_UNITS[name]}.',
        )
    unit = _unit_for(given, units) or parse_unit(given, parse_unit(units[0]))
    stated = own or _any_unit(header.unit)
    differs = stated and (
        stated.dimension != unit.dimension or abs(stated.scale / unit.scale - 1) > 1e-9
    )
    if differs and "scale" not in entry:
        raise input_error(
            f"The job says {quoted(given)}, but column {label} is in {quoted(header.unit)}.",
            "Remove the unit, or add the 'scale' that converts. scale = 1 overrules the header.",
        )
    return RecordedColumn(header, unit, entry.get("scale", 1.0))


def reference_to(header: Header, headers: Sequence[Header]) -> str | int:
    """What a job calls a column: its name if that is its alone, or else its number."""
    is_own = header.name.isprintable() and _called(header.name, headers) == [header]
    return header.name if is_own else header.index + 1


def _called(wanted: str | int, headers: Sequence[Header]) -> list[Header]:
    if not isinstance(wanted, str):
        return [header for header in headers if header.index + 1 == wanted]
    key = column_key(wanted)

    def is_alike(header: Header) -> bool:
        forms = (header.name, header.text, header.name.partition("(")[0])
        return bool(key) and key in map(column_key, forms)

    return (
        [header for header in headers if header.text == wanted]
        or [header for header in headers if header.name == wanted]
        or list(filter(is_alike, headers))
    )


def _listed(headers: Sequence[Header]) -> str:
    shown = ", ".join(f"{quoted(h.text)} ({h.index + 1})" for h in headers[:_CHOICES_SHOWN])
    more = len(headers) - _CHOICES_SHOWN
    return f"{shown} and {more} more" if more > 0 else shown


def _unit_for(text: str | None, units: Sequence[str]) -> Unit | None:
    return next(filter(None, (_any_unit(text, parse_unit(unit)) for unit in units)), None)


def _any_unit(text: str | None, expect: Unit | None = None) -> Unit | None:
    try:
        return parse_unit(text, expect) if text else None
    except GearwiseError:
        return None
