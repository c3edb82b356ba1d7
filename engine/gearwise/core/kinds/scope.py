"""The names that the formulas of a rule set or a kind can read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from gearwise.core.errors import GearwiseError, closest, input_error, quoted, suggestion
from gearwise.core.formulas import ops
from gearwise.core.formulas.terms import Term, flag, leaf
from gearwise.core.jobs.cycle import CYCLE_FIGURES, SEGMENT_COLUMNS
from gearwise.core.jobs.format import JobFormat
from gearwise.core.kinds.model import Kind
from gearwise.core.units import Unit, parse_unit


def job_terms(job_format: JobFormat, kinds: Iterable[Kind]) -> dict[str, Term]:
    """All that any formula can read of a job, with the columns of the models that it can name."""
    sharing = (kind for kind in kinds if kind.shares_figures)
    units = {kind.name(name): unit for kind in sharing for name, unit in kind.columns.items()}
    units |= {f"cycle.{name}": parse_unit(unit) for name, unit in CYCLE_FIGURES.items()}
    units |= {name: key.unit for name, key in job_format.keys.items()}
    terms = {name: leaf("input", name, ops.job_input(name), unit) for name, unit in units.items()}
    for name in (name for name, key in job_format.keys.items() if key.is_flag):
        terms[name] = flag("input", name, ops.job_input(name))
    for row, (column, unit) in enumerate(SEGMENT_COLUMNS.items()):
        name, op = f"cycle.{column}", ops.segment_column(row)
        if unit:
            terms[name] = leaf("segment", name, op, parse_unit(unit), detail=row)
        else:
            terms[name] = flag("segment", name, op, detail=row)
    return terms


class Scope:
    """Grows while a rule set compiles. Call it with a name to get the term."""

    def __init__(self, columns: Mapping[str, Unit | None], of_job: Mapping[str, Term]) -> None:
        self.columns, self._of_job = dict(columns), of_job
        self.terms: dict[str, Term] = {}
        #: Names that are declared, but have no term because of a fault that is reported already.
        self.declared: set[str] = set()

    def __call__(self, name: str) -> Term:
        if term := self.terms.get(name) or self._of_job.get(name):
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
            return (self.terms.get(term.name) or self._of_job.get(term.name)) is term
        column = term.name.removeprefix("part.")
        is_alike = column in self.columns and self.columns[column] == term.unit
        return is_alike and self.terms.setdefault(term.name, term) is term

    def _cure(self, name: str) -> str:
        known = {*self.declared, *self._of_job, *(f"part.{column}" for column in self.columns)}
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
                "Define it under [parameters] or [values], or extend a set that does. "
                "`gearwise list` marks the bases, which have the usual figures of a load."
            )
        return suggestion(
            name, siblings or {other.partition(".")[0] for other in known if "." in other}
        )
