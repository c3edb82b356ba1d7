"""The page of an audit: its findings, and each rule set's tables drawn."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import tomli_w
from markupsafe import Markup

from gearwise.analysis.audit.findings import Finding
from gearwise.analysis.audit.markdown import in_short, summary
from gearwise.analysis.audit.run import Audit, Subject
from gearwise.analysis.audit.witness import JOBS
from gearwise.core.catalogs.model import Catalog
from gearwise.core.formulas.notation import as_text, symbolic
from gearwise.core.formulas.tables import LookupTable
from gearwise.core.rulesets.model import RuleSet, Value
from gearwise.views.calculation import table_rows
from gearwise.views.report.factor_plots import draw_bands, draw_curve, flaws_of
from gearwise.views.report.layout import render


class LookUp(NamedTuple):
    value: Value
    plots: list[Markup]
    flaws: list[str]
    #: The table as it is printed, with its headings in the first row and column.
    grid: list[list[str]]


def audit_page(audit: Audit) -> str:
    """Figures keep the units of the audited files."""
    subjects = [section.subject for section in audit.sections]
    names = (f"table{number}" for number in itertools.count())
    return render(
        "audit",
        None,
        audit=audit,
        rule_sets=[subject for subject in subjects if isinstance(subject, RuleSet)],
        catalogs=[subject for subject in subjects if isinstance(subject, Catalog)],
        look_ups=[[_look_up(v, names) for v in _tables(s, subjects)] for s in subjects],
        in_short=in_short,
        summary=summary(audit),
        witness=_witness,
    )


def _tables(subject: Subject, audited: list[Subject]) -> Iterator[Value]:
    """An inherited table is drawn where it is defined, if that rule set is on the page too."""
    if isinstance(subject, RuleSet):
        others = [s.document.data for s in audited if isinstance(s, RuleSet) and s is not subject]
        for value in subject.values.values():
            is_own = value.entry.document is subject.document
            if value.definition.kind in ("table", "curve") and (
                is_own or value.entry.document.data not in others
            ):
                yield value


def _look_up(value: Value, names: Iterator[str]) -> LookUp:
    if value.definition.kind == "curve":
        return LookUp(value, [draw_curve(value, next(names))], [], [])
    table: LookupTable = value.definition.detail
    ranged = [axis for axis, key in enumerate(table.keys) if key.unit]
    flawed = [axis for axis in ranged if any(flaws_of(table.keys[axis]))]
    plots = [draw_bands(value, axis, next(names)) for axis in flawed or ranged[:1]]
    flaws = [flaw.text for key in table.keys for flaw in flaws_of(key)]
    return LookUp(value, plots, flaws, _grid(value, table))


def _grid(value: Value, table: LookupTable) -> list[list[str]]:
    outcomes = (row.outcome for row in table_rows(value, "metric"))
    cells = dict(zip(table.cells, outcomes, strict=True))
    first, *second = (
        [key.label(index) for index in range(len(key.headings))] for key in table.keys
    )
    corner = " / ".join(as_text(symbolic(key.term)) for key in table.keys)
    columns = [(index,) for index in range(len(second[0]))] if second else [()]
    rows = [[name, *(cells[row, *column] for column in columns)] for row, name in enumerate(first)]
    grid = [[corner, *(second[0] if second else [value.entry.id])], *rows]
    is_narrow = len(columns) < len(rows) <= 10
    return (
        [list(column) for column in zip(*grid, strict=True)] if is_narrow and not second else grid
    )


def _witness(finding: Finding) -> str:
    """The job and the part that reproduce a finding, as TOML."""
    given = {key: (finding.witness or {}).get(key) for key in (*JOBS, "part")}
    return tomli_w.dumps({key: data for key, data in given.items() if data})
