"""The names that a rule set's formulas can read."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from gearwise.core.catalogs.columns import standard_columns
from gearwise.core.errors import GearwiseError, closest, input_error, quoted, suggestion
from gearwise.core.formulas import ops
from gearwise.core.formulas.terms import Term, flag, leaf
from gearwise.core.jobs.cycle import CYCLE_FIGURES, SEGMENT_COLUMNS
from gearwise.core.jobs.fields import input_units
from gearwise.core.units import Unit, parse_unit

#: A job that names a model of these kinds also offers that model's columns, as `gearbox.inertia`.
NAMED_PARTS = ("motor", "gearbox")


@cache
def job_terms() -> Mapping[str, Term]:
    """All that any formula can read of a job."""
    units = {f"{k}.{name}": u for k in NAMED_PARTS for name, u in standard_columns(k).items()}
    units |= {f"cycle.{name}": parse_unit(unit) for name, unit in CYCLE_FIGURES.items()}
    units |= input_units()
    terms = {name: leaf("input", name, ops.job_input(name), unit) for name, unit in units.items()}
    for row, (column, unit) in enumerate(SEGMENT_COLUMNS.items()):
        name, op = f"cycle.{column}", ops.segment_column(row)
        if unit:
            terms[name] = leaf("segment", name, op, parse_unit(unit), detail=row)
        else:
            terms[name] = flag("segment", name, op, detail=row)
    return terms


class Scope:
    """Grows while a rule set compiles. Call it with a name to get the term."""

    def __init__(self, columns: Mapping[str, Unit | None]) -> None:
        self.columns = dict(columns)
        self.terms: dict[str, Term] = {}
        #: Names that are declared, but have no term because of a fault that is reported already.
        self.declared: set[str] = set()

    def __call__(self, name: str) -> Term:
        if term := self.terms.get(name) or job_terms().get(name):
            return term
        table, _, key = name.partition(".")
        if table == "part" and key in self.columns:
            self.terms[name] = leaf("part", name, ops.part_column(key), self.columns[key])
            return self.terms[name]
        if name in self.declared:
            raise GearwiseError
        raise input_error(f"{quoted(name)} is not a known name.", self._cure(name))

    def means(self, term: Term) -> bool:
        """Whether another scope's named term is what that name stands for here too."""
        if term.kind != "part":
            return (self.terms.get(term.name) or job_terms().get(term.name)) is term
        column = term.name.removeprefix("part.")
        is_alike = column in self.columns and self.columns[column] == term.unit
        return is_alike and self.terms.setdefault(term.name, term) is term

    def _cure(self, name: str) -> str:
        known = {*self.declared, *job_terms(), *(f"part.{column}" for column in self.columns)}
        table, _, key = name.rpartition(".")
        same_key = sorted((other for other in known if other.endswith(f".{key}")), reverse=True)
        siblings = [other for other in known if other.rpartition(".")[0] == table]
        if close := closest(name, siblings, 0.8) or next(iter(same_key), None):
            return f"Did you mean '{close}'?"
        if table in ("part", "given"):
            section = "columns" if table == "part" else "inputs"
            return f"Declare it under [{section}.{key}], with its unit."
        if not table:
            return (
                "Define it under [parameters] or [values], or extend a set that does: "
                "'gearbox-base' has duty, mean_torque and the like."
            )
        return suggestion(
            name, siblings or {other.partition(".")[0] for other in known if "." in other}
        )
