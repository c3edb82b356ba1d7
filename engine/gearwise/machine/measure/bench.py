"""A test bench's table: which column holds what, and in which unit. Nothing is guessed."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from gearwise.core.errors import Fault, Faults, GearwiseError, closest, input_error, quoted
from gearwise.core.files.tables import Header, Table, column_key, read_table, without_notes
from gearwise.core.files.text import Source
from gearwise.core.units import Unit, parse_unit

Figures = NDArray[np.float64]

_ANGLES = "angle deflection twist torsion windup displacement position winkel verdrehwinkel"
#: For each role: its usual unit, and the words that name it within a header.
_ROLES = {
    "torque": ("Nm", "torque trq moment drehmoment"),
    "angle": ("deg", _ANGLES),
    "input": ("deg", "input in motor antrieb eingang"),
    "output": ("deg", "output out load abtrieb ausgang"),
}
_WORD = re.compile(r"[A-Z]?[a-zäöüß]+|[A-Z]+(?![a-z])")
_UNIT_AT_END = re.compile(r"(.+?)(?:\s+in\s+|\s*[/,(]\s*|[_\s]+)([^_\s()]+)\)?")
_COUNTS = re.compile(
    r"(?:(\d{1,12})\s*)?(?:counts?|cts|ticks?|pulses?|inc|increments?|steps?|cpr|ppr)"
    r"(?:\s*(?:/|per)\s*rev)?",
    re.IGNORECASE,
)
_OTHER_SIGNALS = {"speed", "velocity", "error", "limit", "setpoint", "target", "temperature"}
_RUN_NAMES = ("run", "trial", "pass", "lauf")
_CHOICES_SHOWN = 24
_FEWEST_ROWS = 8


@attrs.frozen
class ColumnChoice:
    """A column to find. `column` (a name, or a number from 1) and `unit` overrule the header."""

    role: str
    column: str | None = None
    unit: str | None = None


@attrs.frozen(eq=False)
class BenchChannel:
    header: Header
    #: In SI.
    figures: Figures
    #: For an encoder's raw counts, those of one revolution.
    counts: int | None = None


@attrs.frozen(eq=False)
class BenchTable:
    """The rows in which every wanted column has a figure."""

    table: Table
    channels: dict[str, BenchChannel]
    lines: NDArray[np.intp]
    #: The rows at which a column such as `run` says that another run begins.
    restarts: NDArray[np.intp]
    warnings: tuple[Fault, ...]

    def fault(self, message: str, cure: str = "", row: int | None = None) -> Fault:
        line = None if row is None else int(self.lines[row])
        return Fault(message, cure, file=self.table.file, line=line)


def read_bench(
    source: Source, wanted: Sequence[ColumnChoice], sheet: str | None = None
) -> BenchTable:
    """All that is wrong with the columns is raised together."""
    known = [word for want in wanted for word in _ROLES[want.role][1].split()]
    known += [f"{want.role} angle" for want in wanted]
    table = _read(source, [*known, *(want.column for want in wanted if want.column)], sheet)
    headers, channels, faults = {}, {}, Faults()
    for want in wanted:
        with faults.caught(file=table.file, line=table.header_line):
            headers[want.role] = _named(want, table) if want.column else _found(want, table)
    table = table.with_texts(header for header in table.headers if header not in headers.values())
    for want in (want for want in wanted if want.role in headers):
        with faults.caught(file=table.file, line=table.header_line):
            channels[want.role] = _channel(want, headers[want.role], table, faults)
    if len({channel.header for channel in channels.values()}) < len(channels):
        options = " and ".join(f"--{role}-column" for role in channels)
        message = f"One column cannot be both the {' and the '.join(channels)}."
        faults.append(Fault(message, f"Name two with {options}.", file=table.file))
    faults.raise_any()
    return _complete_rows(table, channels)


def _read(source: Source, known: list[str], sheet: str | None) -> Table:
    table = read_table(source, known=known, sheet=sheet)
    if sum(bool(header.text) for header in table.headers) < 2 or _is_property(table):
        # A line of the preamble, such as "Torque;50 Nm", can hold a known name too.
        table = read_table(source, sheet=sheet)
    return without_notes(table)


def _is_property(table: Table) -> bool:
    return any(header.text[:1].isdigit() for header in table.headers)


def _stated(header: Header, usual: Unit) -> tuple[str, str | None]:
    """The name and the unit, which may also stand as in `torque_Nm` or `angle in deg`."""
    if not header.unit and (match := _UNIT_AT_END.fullmatch(header.name)):
        with contextlib.suppress(GearwiseError):
            _scale(match[2], usual)
            return match[1], match[2]
        if _is_known_unit(match[2]) and f" in {match[2]}" in header.name:
            return match[1], match[2]  # `time in s` names no input
    return header.name, header.unit


def _scale(text: str, usual: Unit) -> tuple[Unit, int | None]:
    """A unit, and the counts of a revolution: 0 for counts that do not say how many."""
    counts = _COUNTS.fullmatch(text.strip()) if usual == parse_unit("deg") else None
    if counts:
        return parse_unit("rev"), int(counts[1] or 0)
    return parse_unit(text, usual), None


def _found(want: ColumnChoice, table: Table) -> Header:
    usual, words = parse_unit(_ROLES[want.role][0]), set(_ROLES[want.role][1].split())
    by_name, by_unit = [], []
    for header in table.headers:
        name, unit = _stated(header, usual)
        own = {word.lower() for word in _WORD.findall(name)} | {column_key(name)}
        try:
            fits = bool(unit and _scale(unit, usual))
        except GearwiseError:
            if not _is_known_unit(unit) and own & words:
                by_name.append(header)  # so that its unit is what the user hears about
            continue
        other_side = want.role in ("input", "output") and own & set(_ROLES["torque"][1].split())
        if not (own & _OTHER_SIGNALS or other_side):
            by_name += [header] if own & words else []
            by_unit += [header] if fits and want.role in ("torque", "angle") else []
    found = by_name or by_unit
    if len(found) == 1:
        return found[0]
    option = f"--{want.role}-column COLUMN"
    if found:
        message = f"Several columns could hold the {want.role}: {_listed(found)}."
        raise input_error(message, f"Choose one by its name or number, with {option}.")
    cure = f"Name it with {option}. The columns are {_listed(table.headers)}."
    raise input_error(f"No header says that its column holds the {want.role}.", cure)


def _is_known_unit(text: str | None) -> bool:
    with contextlib.suppress(GearwiseError):
        return bool(parse_unit(text or ""))
    return False


def _named(want: ColumnChoice, table: Table) -> Header:
    name = str(want.column)
    numbered = (header for header in table.headers if str(header.index + 1) == name)
    if header := table.find(name) or next(numbered, None):
        return header
    near = closest(name, (header.name for header in table.headers))
    cure = f"Did you mean {quoted(near)}?" if near else f"There are {_listed(table.headers)}."
    raise input_error(f"The table has no column {quoted(name)}.", cure)


def _listed(headers: Sequence[Header]) -> str:
    shown = ", ".join(f"{quoted(h.text)} ({h.index + 1})" for h in headers[:_CHOICES_SHOWN])
    more = len(headers) - _CHOICES_SHOWN
    return f"{shown} and {more} more" if more > 0 else shown


def _channel(want: ColumnChoice, header: Header, table: Table, faults: Faults) -> BenchChannel:
    usual, option = parse_unit(_ROLES[want.role][0]), f"--{want.role}-unit"
    stated, place = _stated(header, usual)[1], table.place(header)
    text, counts = want.unit or stated, None
    if text:
        try:
            unit, counts = _scale(text, usual)
        except GearwiseError as error:
            cure = f"{error.faults[0].cure} Give it in the header, or with {option}."
            raise input_error(error.faults[0].message, cure, **place) from None
        if counts == 0:
            cure = f'Say how many make a revolution, as in {option} "4096 counts/rev".'
            raise input_error("The column is in counts.", cure, **place)
        if want.unit and stated and _contradicts(stated, unit, counts, usual):
            message = f"{option} says {quoted(want.unit)}, but the header says {quoted(stated)}."
            raise input_error(message, "Leave the option out, or correct the header.", **place)
        header = attrs.evolve(header, unit=unit.text)
    own = Faults()
    figures = table.numbers(header, usual, own)
    hint = "" if text else f" Or give the unit with {option}."
    faults += (attrs.evolve(fault, cure=fault.cure + hint) for fault in own)
    return BenchChannel(header, figures / (counts or 1), counts)


def _contradicts(stated: str, unit: Unit, counts: int | None, usual: Unit) -> bool:
    try:
        own, own_counts = _scale(stated, usual)
    except GearwiseError:
        return _is_known_unit(stated)
    if own_counts == 0:
        return counts is None
    return own_counts != counts or not math.isclose(own.scale, unit.scale)


def _complete_rows(table: Table, channels: dict[str, BenchChannel]) -> BenchTable:
    known = np.isfinite([channel.figures for channel in channels.values()])
    whole, lines = known.all(axis=0), np.array(table.lines, dtype=np.intp)
    if whole.sum() < _FEWEST_ROWS:
        message = f"The table has {whole.sum()} rows of figures, too few to measure by."
        raise input_error(message, "Record the whole test.", file=table.file)
    warnings = list(table.warnings)
    if len(gaps := lines[known.any(axis=0) & ~whole]):
        message = f"{len(gaps)} row(s) lack a figure, and are left out. This is the first."
        warnings.append(Fault(message, file=table.file, line=int(gaps[0])))
    restarts = np.empty(0, dtype=np.intp)
    if runs := [header for header in table.headers if header.key in _RUN_NAMES]:
        labels = np.array(table.columns[runs[0].index], dtype=object)[whole]
        restarts = np.flatnonzero((labels[1:] != labels[:-1]) & (labels[1:] != "")) + 1
    kept = {role: attrs.evolve(c, figures=c.figures[whole]) for role, c in channels.items()}
    return BenchTable(table, kept, lines[whole], restarts, tuple(warnings))
