"""The ways to define a value: a formula, a table of bands, a curve, or cases."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

import attrs

from gearwise.core.errors import Faults, GearwiseError, input_error
from gearwise.core.files.lines import KeyPath
from gearwise.core.formulas import operators, tables
from gearwise.core.formulas.cases import Cases, cases_term
from gearwise.core.formulas.intervals import parse_interval
from gearwise.core.formulas.syntax import Scope, compile_formula, names_in
from gearwise.core.formulas.terms import NAMED, Term, expect, literal, mismatch, named, unknown
from gearwise.core.kinds.references import as_list
from gearwise.core.rulesets.model import Entry
from gearwise.core.rulesets.status import MISSING, STATUSES
from gearwise.core.units import Unit, parse_unit, read_quantity, si_unit, split_quantity
from gearwise.core.units.dimension import NUMBER

_T = TypeVar("_T")
_FORMS = ("formula", "bands", "points", "cases")
_VERDICTS = STATUSES[MISSING:]


def constant(written: float | str | bool, unit: Unit | None = None) -> Term:
    """A truth, a text, a quantity, or a bare figure in `unit`."""
    if isinstance(written, bool):
        return literal(written)
    if isinstance(written, str) and written.strip()[:1] not in tuple("0123456789+-−."):
        if not written.strip("' "):
            raise input_error("This is empty.", "Give a number, a quantity or a text.")
        return literal(written.strip("'"))
    if unit and not (isinstance(written, str) and split_quantity(written)[1]):
        return literal(unit.to_si(read_quantity(written)[0]), unit)
    return literal(*read_quantity(written, unit))


def values_read(entry: Entry) -> Iterator[str]:
    """The plain names in a value's formulas."""
    data = entry.data
    texts = [data.get("formula"), *as_list(data.get("by", []))]
    texts += [case["when"] for case in data.get("cases", ())]
    if _cases_hold_numbers(entry):
        texts += [case.get("value") for case in data.get("cases", ())] + [data.get("otherwise")]
    for text in texts:
        if isinstance(text, str):
            yield from names_in(text)


def _cases_hold_numbers(entry: Entry) -> bool:
    results = [case.get("value", "") for case in entry.data.get("cases", ())]
    return "unit" in entry.data or any(not isinstance(result, str) for result in results)


def define_value(entry: Entry, scope: Scope) -> Term:
    """The named term of a value. All its faults are raised together."""
    forms = [form for form in _FORMS if form in entry.data]
    if len(forms) != 1:
        raise input_error(
            "A value is defined in exactly one way.", f"Give one of {', '.join(_FORMS)}."
        )
    for key, users in (("by", ("bands", "points")), ("edges", ("bands", "cases"))):
        if key in entry.data and forms[0] not in users:
            raise input_error(f"'{key}' has no meaning beside '{forms[0]}'.", "Remove it.")
    definition = _Definition(entry, scope)
    term: Term = getattr(definition, forms[0])()
    if term.type == "text" and entry.data.get("edges") in ("higher", "lower"):
        raise input_error("Of two texts, neither is the higher.", "Remove 'edges', or use 'first'.")
    unit = definition.declared_unit(term)
    return named(
        "value",
        entry.id,
        term,
        unit=unit or term.unit,
        dimension=unit.dimension if unit else term.dimension,
        symbol=entry.data.get("symbol", ""),
    )


@attrs.frozen
class _Definition:
    entry: Entry
    scope: Scope

    def _each(self, steps: Iterable[tuple[KeyPath, Callable[[], _T]]]) -> list[_T]:
        """Do each step, and raise what went wrong in any of them, at its own key."""
        faults, results, count = Faults(), [], 0
        for path, step in steps:
            count += 1
            with self.entry.document.at((*self.entry.path, *path), faults):
                results.append(step())
        if len(results) < count:
            raise GearwiseError(*faults)
        return results

    def _at(self, path: KeyPath, step: Callable[..., _T], *args: Any) -> _T:
        return self._each([(path, partial(step, *args))])[0]

    def _rows(self, key: str, step: Callable[[Any], _T]) -> list[_T]:
        rows = enumerate(self.entry.data[key])
        return self._each(((key, index), partial(step, row)) for index, row in rows)

    @property
    def _unit(self) -> Unit | None:
        text = self.entry.data.get("unit")
        return None if text is None else self._at(("unit",), parse_unit, text)

    def declared_unit(self, term: Term) -> Unit | None:
        unit = self._unit
        if unit is None:
            return None
        return self._at(("unit",), _fitting_unit, unit, term)

    def formula(self) -> Term:
        return self._at(("formula",), compile_formula, self.entry.data["formula"], self.scope)

    def _keys(self, count: int) -> list[tuple[Term, Unit | None]]:
        texts, units = (as_list(self.entry.data.get(key, [])) for key in ("by", "by_unit"))
        if len(texts) != count or len(units) not in (0, count):
            cure = "Only a table with 'columns' has two keys; give 'by_unit' for each or for none."
            raise input_error(f"'by' needs {count} key(s) here.", cure)
        pairs = itertools.zip_longest(texts, units)
        return self._each((("by",), partial(self._key, *pair)) for pair in pairs)

    def _key(self, text: str, unit_text: str | None) -> tuple[Term, Unit | None]:
        term = compile_formula(text, self.scope)
        if term.type == "text":
            return term, None
        expect(term, "number", "A table's key")
        if unit_text is not None:
            return term, _fitting_unit(parse_unit(unit_text), term)
        if term.kind in NAMED and term.unit:
            return term, term.unit
        if term.dimension in (None, NUMBER):
            return term, si_unit(NUMBER)
        raise input_error("The unit of the table's ranges is not known.", "State it as 'by_unit'.")

    def bands(self) -> Term:
        data = self.entry.data
        if data.get("edges") == "first":
            raise input_error("edges = 'first' is for cases.", "Choose 'higher' or 'lower'.")
        (term, unit), *second = self._keys(2 if "columns" in data else 1)
        rows = self._rows(
            "bands", lambda band: (_band_heading(band, term, unit), self._cells(band))
        )
        keys = [tables.make_key(term, unit, [heading for heading, _ in rows])]
        for across, its_unit in second:
            headings = self._rows("columns", partial(_heading, across, its_unit))
            keys.append(tables.make_key(across, its_unit, headings))
        cells = {
            (row, column)[: len(keys)]: cell
            for row, (_, line) in enumerate(rows)
            for column, cell in enumerate(line)
        }
        return tables.table_term(tables.LookupTable(tuple(keys), cells, data.get("edges")))

    def _cells(self, band: dict[str, Any]) -> list[Term]:
        columns = self.entry.data.get("columns")
        wanted = "values" if columns else "value"
        if band.keys() & {"value", "values", "verdict"} not in ({wanted}, {"verdict"}):
            raise input_error(f"A band has either '{wanted}' or 'verdict'.", "Give one of the two.")
        width = len(columns or [None])
        written = (
            [band["verdict"]] * width
            if "verdict" in band
            else band.get("values", [band.get("value")])
        )
        if len(written) != width:
            raise input_error(
                f"There are {width} columns, but {len(written)} values.", "Give one each."
            )
        return [
            _ruled(cell) if cell in _VERDICTS else constant(cell, self._unit) for cell in written
        ]

    def points(self) -> Term:
        ((key, key_unit),) = self._keys(1)
        if key_unit is None:
            raise input_error("A curve needs a number for its key, not a text.", "Use 'bands'.")
        unit = self._unit or si_unit(NUMBER)

        def point(pair: list[Any]) -> tuple[float, float]:
            x, y = (constant(*figure) for figure in zip(pair, (key_unit, unit), strict=True))
            return float(expect(x, "number", "A key").op.value), float(
                expect(y, "number", "A value").op.value
            )

        points = tuple(self._rows("points", point))
        if any(a[0] >= b[0] for a, b in itertools.pairwise(points)):
            raise input_error("The keys of the points do not rise.", "Sort them, each key once.")
        return tables.curve_term(key, tables.Curve(key_unit, points), unit)

    def cases(self) -> Term:
        data = self.entry.data
        conditions, results = zip(*self._rows("cases", self._case), strict=True)
        otherwise = None
        if "otherwise" in data:
            otherwise = self._at(("otherwise",), self._result, data["otherwise"])
        return cases_term(Cases(conditions, results, otherwise, data.get("edges")))

    def _case(self, case: dict[str, Any]) -> tuple[Term, Term]:
        if ("value" in case) == ("verdict" in case):
            raise input_error("A case has either 'value' or 'verdict'.", "Give one of the two.")
        condition = expect(compile_formula(case["when"], self.scope), "truth", "'when'")
        return condition, self._result(case.get("value", case.get("verdict")))

    def _result(self, written: Any) -> Term:
        if written in _VERDICTS:
            return _ruled(written)
        if not isinstance(written, str) or not _cases_hold_numbers(self.entry):
            return constant(written, self._unit)
        with contextlib.suppress(GearwiseError):
            if (quantity := constant(written, self._unit)).type == "number":
                return quantity
        return expect(compile_formula(written, self.scope), "number", "A case's value")


def _ruled(verdict: str) -> Term:
    status = STATUSES.index(verdict)
    return unknown(verdict.replace("_", " "), status if status > MISSING else 0)


def _fitting_unit(unit: Unit, term: Term) -> Unit:
    expect(term, "number", "What has a unit")
    if term.dimension in (None, unit.dimension):
        return unit
    assert term.dimension is not None
    try:
        return parse_unit(unit.text, si_unit(term.dimension))  # lb, or 1/min as a shaft speed
    except GearwiseError:
        message = f"This is {term.describe()}, but '{unit.text}' is the unit of {unit.dimension}."
        raise mismatch(message, term.dimension, unit.dimension) from None


def _band_heading(band: dict[str, Any], key: Term, unit: Unit | None) -> tables.Heading:
    wanted, other = ("range", "is") if unit else ("is", "range")
    if wanted not in band or other in band:
        raise input_error(
            f"The table's key is {key.describe()}.", f"Head each band with '{wanted}'."
        )
    return _heading(key, unit, band[wanted])


def _heading(key: Term, unit: Unit | None, written: str | list[str]) -> tables.Heading:
    if unit:
        return parse_interval(str(written), unit)
    for text in as_list(written):
        operators.check_choice(text, key)
    return tuple(as_list(written))
