"""A candidate's calculation, step by step, ready to be typeset."""

from __future__ import annotations

import bisect
from collections.abc import Iterator

import attrs

from gearwise.core.formulas import ops
from gearwise.core.formulas.cases import Cases
from gearwise.core.formulas.notation import (
    Node,
    as_text,
    result_text,
    substituted,
    symbolic,
    unit_of,
)
from gearwise.core.formulas.point import Point
from gearwise.core.formulas.tables import Curve, LookupTable
from gearwise.core.formulas.terms import Term
from gearwise.core.rulesets.model import Entry, RuleSet, Value
from gearwise.core.selection.outcome import CheckResult, Outcome, quantity_at
from gearwise.core.selection.procedure import Step
from gearwise.core.selection.run import Run
from gearwise.core.units import System, format_quantity
from gearwise.views.wording import demand_and_limit

_MOST_SEGMENTS = 12


@attrs.frozen
class LookupRow:
    """A line of a table, or a case."""

    heading: str
    outcome: str
    taken: bool


@attrs.frozen(kw_only=True)
class CalculationLine:
    """A value or a check, worked out."""

    entry: Entry
    symbol: str = ""
    #: With names, and with the numbers put in. A table has neither; cases have the one taken.
    formula: Node | None = None
    numbers: Node | None = None
    #: What a table is looked up by, such as "cycles_per_hour = 1800 1/h".
    key: str = ""
    rows: tuple[LookupRow, ...] = ()
    #: A value's result.
    result: str = ""
    #: Whether that is a text about the segments, or a truth.
    is_by_segment: bool = False
    is_truth: bool = False
    #: A check's result.
    check: CheckResult | None = None

    @property
    def erratum(self) -> str:
        """What the source prints instead, if anything."""
        printed = self.entry.data.get("printed")
        text = [
            f"The source prints {' '.join(printed.split())}." if printed else "",
            self.entry.data.get("erratum"),
        ]
        return " ".join(filter(None, text))


@attrs.frozen
class RuleSetCalculation:
    """One rule set's part of the calculation."""

    rules: RuleSet
    values: tuple[CalculationLine, ...]
    checks: tuple[CalculationLine, ...]


def work_out(outcome: Outcome, system: System = "metric") -> tuple[RuleSetCalculation, ...]:
    """The values that the checks rest on, in the order of calculation, and then the checks."""
    run = outcome.run
    point = Run(run.procedure, run.job, run.parts.take([outcome.part])).point(0)
    results = dict(zip(run.procedure.steps, outcome.checks, strict=True))
    shown: set[tuple[str, bytes]] = set()
    sections = []
    for rules in run.procedure.rule_sets:
        steps = [step for step in run.procedure.steps if step.rules is rules]
        roots = [step.check.when for step in steps if _shows_condition(step, point)]
        conditions = point.live_terms(*roots, lazily=True)
        roots = [step.check.require for step in steps if point.get(step.applies)]
        roots += [term for step in steps if point.get(step.applies) for term in step.check.shows]
        terms = dict.fromkeys((*conditions, *point.live_terms(*roots)))
        used = [(t.name, t.op.key) for t in terms if t.kind == "value" and not _only_asks(t)]
        values = [
            value_line(rules.values[n], point, system) for n, key in used if (n, key) not in shown
        ]
        shown.update(used)
        checks = [_check_line(step, results[step], point, system) for step in steps]
        sections.append(RuleSetCalculation(rules, tuple(values), tuple(checks)))
    return tuple(sections)


def _only_asks(term: Term) -> bool:
    """Whether it says no more than which inputs are given."""
    is_logic = term.kind in ("value", "and", "or", "not")
    return term.kind == "has" or (is_logic and all(map(_only_asks, term.args)))


def _shows_condition(step: Step, point: Point) -> bool:
    """A check that the job does not ask for is not worked out, nor is its condition."""
    asks_for_input = any(term.kind == "has" for term in point.live_terms(step.check.when))
    return not (asks_for_input and point.get(step.skipped))


def _check_line(step: Step, result: CheckResult, point: Point, system: System) -> CalculationLine:
    if result.status == "skipped":
        return CalculationLine(entry=step.check.entry, check=result)
    require = step.check.require
    return CalculationLine(
        entry=step.check.entry,
        formula=symbolic(require, system, point),
        numbers=substituted(require, point, system),
        result=demand_and_limit(result, system),
        check=result,
    )


def value_line(value: Value, point: Point, system: System) -> CalculationLine:
    term = value.definition
    line = CalculationLine(
        entry=value.entry,
        symbol=value.term.symbol,
        result=_result(value.term, point, system),
        is_by_segment=bool(value.term.axes & ops.SEGMENT),
        is_truth=value.term.type == "truth" and point.is_known(value.term),
    )
    if term.kind == "table":
        rows = tuple(table_rows(value, system, point))
        return attrs.evolve(line, key=_keys(term.args, point, system), rows=rows)
    if term.kind == "curve":
        rows = tuple(_curve_rows(term, point, system))
        return attrs.evolve(line, key=_keys(term.args, point, system), rows=rows)
    if term.kind == "cases":
        line = attrs.evolve(line, rows=tuple(case_rows(value, system, point)))
        taken = [t for t in point.live_args(term) if t.type != "truth"]
        if len(taken) != 1 or taken[0].kind in ("literal", "unknown"):
            return line
        term = taken[0]
    numbers = None if term.axes & ops.SEGMENT else substituted(term, point, system)
    return attrs.evolve(line, formula=symbolic(term, system, point), numbers=numbers)


def _result(term: Term, point: Point, system: System) -> str:
    if not term.axes & ops.SEGMENT:
        return quantity_at(point, term).text(system)
    count = point.frame.jobs.cycles[0][1].shape[1]
    if count > _MOST_SEGMENTS:
        return f"one value for each of {count} segments"
    each = (as_text(substituted(term, point, system, segment)) for segment in range(count))
    return f"{'; '.join(each)} (by segment)"


def _keys(keys: tuple[Term, ...], point: Point, system: System) -> str:
    return ", ".join(f"{as_text(symbolic(key))} = {_result(key, point, system)}" for key in keys)


def table_rows(value: Value, system: System, point: Point | None = None) -> Iterator[LookupRow]:
    table: LookupTable = value.definition.detail
    row = point.row(value.definition) if point else None
    for cell, term in table.cells.items():
        headings = (key.label(index) for key, index in zip(table.keys, cell, strict=True))
        yield LookupRow(
            " / ".join(headings),
            result_text(term, value.term, system),
            bool(row and row.cell == cell),
        )


def case_rows(value: Value, system: System, point: Point | None = None) -> Iterator[LookupRow]:
    cases: Cases = value.definition.detail
    live = point.live_args(value.definition) if point else ()
    for condition, result in zip(cases.conditions, cases.results, strict=True):
        heading = as_text(symbolic(condition, system))
        if point and not condition.axes & ops.SEGMENT:
            heading += f" (here {as_text(substituted(condition, point, system))})"
        yield LookupRow(heading, result_text(result, value.term, system), result in live)
    if cases.otherwise:
        yield LookupRow(
            "otherwise", result_text(cases.otherwise, value.term, system), cases.otherwise in live
        )


def _curve_rows(term: Term, point: Point, system: System) -> Iterator[LookupRow]:
    """The two points that the key lies between."""
    curve: Curve = term.detail
    key = None if term.axes & ops.SEGMENT else point.value(term.args[0])
    if isinstance(key, float):
        after = min(max(bisect.bisect([x for x, _ in curve.points], key), 1), len(curve.points) - 1)
        for x, y in curve.points[after - 1 : after + 1]:
            texts = (
                format_quantity(x, curve.key_unit, system),
                format_quantity(y, unit_of(term), system),
            )
            yield LookupRow(*texts, point.is_known(term))
