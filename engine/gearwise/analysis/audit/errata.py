"""What a source prints, against what the rule set corrects it to."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import attrs

from gearwise.analysis.audit.findings import Finding, Severity, at_entry
from gearwise.analysis.audit.goals import all_of, any_of, fails, holding, passes
from gearwise.analysis.audit.study import Study, documents, figure_at
from gearwise.analysis.audit.trials import Trials
from gearwise.core.errors import GearwiseError
from gearwise.core.formulas import ops
from gearwise.core.formulas.operators import compare
from gearwise.core.formulas.syntax import compile_formula
from gearwise.core.formulas.terms import Term
from gearwise.core.rulesets.linking import LinkedRules
from gearwise.core.rulesets.model import Check, Printed, Value
from gearwise.core.rulesets.status import VERDICTS
from gearwise.core.selection.procedure import Procedure, combine


def audit_errata(study: Study) -> Iterator[Finding]:
    items: list[Value | Check] = [*study.values, *study.rules.checks.values()]
    for item in items:
        if words := item.entry.data.get("erratum"):
            yield at_entry(item.entry, "erratum", "info", str(words), None, ["erratum"])
        if item.printed:
            yield _erratum(study, item, item.printed)


def _erratum(study: Study, item: Value | Check, printed: Printed) -> Finding:
    entry = item.entry
    corrected = entry.data.get("formula", entry.data.get("require", ""))
    texts = {"printed": " ".join(printed.text.split()), "corrected": " ".join(corrected.split())}

    def finding(severity: Severity, effect: str, witness: dict[str, Any]) -> Finding:
        message = f"The source prints {texts['printed']}, {effect} {entry.note}".strip()
        return at_entry(entry, "erratum", severity, message, texts | witness, ["printed"])

    if printed.term is None:
        mismatch = _mismatch(study, item, printed)
        return finding("warning", f"whose units do not fit. {mismatch}", {"mismatch": mismatch})
    as_printed = _as_printed(study, item, printed.term)
    for lenient, strict, effect in (
        (as_printed, study.procedure, "passes a part that the corrected rule stops"),
        (study.procedure, as_printed, "stops a part that the corrected rule passes"),
    ):
        goal = all_of(passes(lenient), any_of(*map(fails, strict.binding)))
        if study.procedure.verdict.key != as_printed.verdict.key and (trial := study.example(goal)):
            verdicts = {
                "verdict": VERDICTS[trial(study.procedure.verdict)[0]],
                "printed_verdict": VERDICTS[trial(as_printed.verdict)[0]],
            }
            effect = f"which {effect}{_figures(trial, item, printed.term)}."
            return finding("warning", effect, verdicts | documents(trial))
    term = item.term if isinstance(item, Value) else item.require
    if trial := study.example(_differs(term, printed.term)):
        effect = f"which differs{_figures(trial, item, printed.term)}."
        return finding("info", f"{effect} No verdict was found to change.", documents(trial))
    return finding("info", "which was not found to differ.", {})


def _mismatch(study: Study, item: Value | Check, printed: Printed) -> str:
    if isinstance(item, Value):
        with contextlib.suppress(GearwiseError):  # the formula is at odds with itself
            term = compile_formula(printed.text, LinkedRules(study.rules, {}))
            return f"It gives {term.describe()} in place of {item.term.describe()}."
    return printed.mismatch


def _as_printed(study: Study, item: Value | Check, printed: Term) -> Procedure:
    rules = study.rules
    if isinstance(item, Check):
        checks = {**rules.checks, item.entry.id: attrs.evolve(item, require=printed)}
    else:
        link = LinkedRules(rules, {item.entry.id: printed})
        checks = {id: link.check(check) for id, check in rules.checks.items()}
    return combine(attrs.evolve(rules, checks=checks))


def _differs(corrected: Term, printed: Term) -> Term:
    if (corrected.axes | printed.axes) & ops.SEGMENT:
        differing = ops.where(compare("!=", corrected, printed).op, ops.const(1.0), ops.ZERO)
        return holding(
            ops.apply("<", ops.ZERO, ops.reduce("max_over", differing)), corrected, printed
        )
    return compare("!=", corrected, printed)


def _figures(trial: Trials, item: Value | Check, printed: Term) -> str:
    if isinstance(item, Check) or printed.type != "number" or item.term.axes & ops.SEGMENT:
        return ""
    wrong, right = (
        figure_at(trial, term).text()
        for term in (attrs.evolve(item.term, op=printed.op), item.term)
    )
    return f": {wrong} in place of {right}"
