"""Look-up tables as printed, with their gaps and doubled edges, settled at load.

Each key's line is cut into pieces: the edges themselves and the stretches between them. Every
piece then has one outcome or none, and evaluating is a search and an index.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np

from gearwise.core import limits
from gearwise.core.errors import input_error
from gearwise.core.formulas import ops
from gearwise.core.formulas.intervals import Interval
from gearwise.core.formulas.operators import possible_texts, shared_unit
from gearwise.core.formulas.terms import NO_RULING, Term, alike, derived
from gearwise.core.units import Unit

Policy = Literal["higher", "lower", "first"] | None
#: What heads a row or a column: a range, or the texts of a category.
Heading = Interval | tuple[str, ...]


@attrs.frozen
class Piece:
    """An edge (`low == high`) or the open stretch between two edges."""

    low: float
    high: float
    #: The headings that hold it, as printed.
    holders: tuple[int, ...]
    #: Those, or for an edge that none holds, the headings on both sides of it.
    contenders: tuple[int, ...]

    @property
    def is_edge(self) -> bool:
        return self.low == self.high


@attrs.frozen(eq=False)
class Key:
    term: Term
    #: The unit of the ranges; None for categories.
    unit: Unit | None
    headings: tuple[Heading, ...]
    pieces: tuple[Piece, ...]
    #: The index of the piece that the term falls in; one past the last if it is unknown.
    piece: ops.Op

    def label(self, index: int) -> str:
        heading = self.headings[index]
        return heading.text if isinstance(heading, Interval) else ", ".join(heading)


@attrs.frozen(eq=False)
class LookupTable:
    keys: tuple[Key, ...]
    #: A constant for each combination of headings, or an `unknown` term that carries a ruling.
    cells: dict[tuple[int, ...], Term]
    policy: Policy

    def settle(self, pieces: Sequence[Piece]) -> tuple[int, ...] | None:
        """The cell that holds on these pieces, one for each key, or None if nothing settles it."""
        rivals = list(itertools.product(*(piece.contenders for piece in pieces)))
        if not rivals:
            return None
        outcomes = {(self.cells[c].op.key, self.cells[c].ruling.key) for c in rivals}
        if len(outcomes) == 1 and all(piece.holders for piece in pieces):
            return rivals[0]
        if self.policy is None or any(len(p.contenders) > 1 and not p.is_edge for p in pieces):
            return None
        sign = 1 if self.policy == "higher" else -1

        def demand(cell: tuple[int, ...]) -> tuple[float, float]:
            term = self.cells[cell]  # no value is more demanding than any
            return (term.ruling.value, math.inf if term.kind == "unknown" else sign * term.op.value)

        return max(rivals, key=demand)


def make_key(term: Term, unit: Unit | None, headings: Sequence[Heading]) -> Key:
    ranges = [h if isinstance(h, Interval) else None for h in headings]
    codes = [() if isinstance(h, Interval) else tuple(map(ops.text_code, h)) for h in headings]
    ends = {end for r in ranges if r for end in (r.low, r.high) if math.isfinite(end)}
    edges = sorted(ends.union(*codes))
    tolerance = ops.TOLERANCE if unit else 0.0
    edges = [
        b for a, b in itertools.pairwise([math.nan, *edges]) if not b - a <= abs(b) * tolerance
    ]

    def holders(low: float, high: float) -> tuple[int, ...]:
        inside = _inside(low, high)
        held = [
            r.holds(inside) if r else low == high and low in c
            for r, c in zip(ranges, codes, strict=True)
        ]
        return tuple(index for index, holds in enumerate(held) if holds)

    marks = [-math.inf, *(edge for edge in edges for _ in range(2)), math.inf]
    spans = list(itertools.pairwise(marks))
    held = [holders(*span) for span in spans]
    pieces = []
    for index, (low, high) in enumerate(spans):
        sides = (held[index - 1], held[index + 1]) if low == high else ((), ())
        between = sides[0] + sides[1] if all(sides) else ()
        pieces.append(Piece(low, high, held[index], held[index] or between))
    bounds = [
        bound
        for edge in edges
        for bound in (
            edge - abs(edge) * tolerance,
            math.nextafter(edge + abs(edge) * tolerance, math.inf),
        )
    ]
    search = ops.const(np.array([*np.maximum.accumulate(bounds), math.nan]))
    return Key(term, unit, tuple(headings), tuple(pieces), ops.apply("locate", search, term.op))


def _inside(low: float, high: float) -> float:
    if math.isinf(low) and math.isinf(high):
        return 0.0
    return low if math.isinf(low) else high if math.isinf(high) else (low + high) / 2


def table_term(table: LookupTable) -> Term:
    cells, dimension = alike(table.cells.values(), "put in one table")
    rivals = math.prod(sum(len(p.contenders) for p in key.pieces) for key in table.keys)
    if rivals > limits.BAND_OVERLAPS:
        message = f"The bands overlap in more than the limit of {limits.BAND_OVERLAPS} ways."
        raise input_error(message, "Give each band both of its ends, such as '(10, 20]'.")
    shape = [len(key.pieces) + 1 for key in table.keys]
    values, rulings = np.full(shape, np.nan), np.zeros(shape, np.int8)
    for place in itertools.product(*(range(len(key.pieces)) for key in table.keys)):
        cell = table.settle([key.pieces[i] for key, i in zip(table.keys, place, strict=True)])
        if cell is not None:
            values[place] = table.cells[cell].op.value
            rulings[place] = table.cells[cell].ruling.value
    index = table.keys[0].piece
    for key, size in zip(table.keys[1:], shape[1:], strict=True):
        index = ops.apply("+", ops.apply("*", index, ops.const(np.intp(size))), key.piece)
    term = derived(
        "table",
        cells[0].type,
        ops.apply("take", ops.const(values.ravel()), index),
        (key.term for key in table.keys),
        dimension=dimension,
        unit=shared_unit(cells),
        choices=possible_texts(cells),
        detail=table,
    )
    if not rulings.any():
        return term
    own = ops.apply("take", ops.const(rulings.ravel()), index)
    inherited = term.ruling.key != NO_RULING.key
    return attrs.evolve(term, ruling=ops.apply("max", term.ruling, own) if inherited else own)


@attrs.frozen(eq=False)
class Curve:
    """Points joined by straight lines, in SI. Nothing is extrapolated."""

    key_unit: Unit
    points: tuple[tuple[float, float], ...]


def curve_term(key: Term, curve: Curve, unit: Unit) -> Term:
    xs, ys = (np.array(column) for column in zip(*curve.points, strict=True))
    covered = ops.both(
        ops.at_most(ops.const(xs[0]), key.op)[0], ops.at_most(key.op, ops.const(xs[-1]))[0]
    )
    op = ops.where(covered, ops.apply("interp", key.op, ops.const(xs), ops.const(ys)), ops.NAN)
    return derived("curve", "number", op, (key,), dimension=unit.dimension, unit=unit, detail=curve)
