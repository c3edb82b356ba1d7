"""A value defined by cases, as printed: they may overlap, and may leave gaps."""

from __future__ import annotations

import math

import attrs

from gearwise.core.formulas import operators, ops
from gearwise.core.formulas.tables import Policy
from gearwise.core.formulas.terms import NO_RULING, Term, alike, derived, unknown


@attrs.frozen(eq=False)
class Cases:
    conditions: tuple[Term, ...]
    results: tuple[Term, ...]
    otherwise: Term | None
    policy: Policy


def cases_term(cases: Cases) -> Term:
    """Cases that hold together and disagree give no value, unless the policy settles it."""
    rest = cases.otherwise or unknown("")
    (*results, rest), dimension = alike((*cases.results, rest), "mix in one list of cases")
    pairs = list(zip(cases.conditions, results, strict=True))
    if cases.policy == "first":
        chain = rest
        for condition, result in reversed(pairs):
            chain = operators.choose(condition, result, chain)
        op, ruling = chain.op, chain.ruling
    else:
        highest, lowest = (
            ops.fold(kind, [ops.where(c.op, r.op, ops.const(start)) for c, r in pairs])
            for kind, start in (("max", -math.inf), ("min", math.inf))
        )
        agreed = ops.where(ops.apply("==", highest, lowest), highest, ops.NAN)
        settled = {"higher": highest, "lower": lowest, None: agreed}[cases.policy]
        decided = ops.both(*(c.known for c in cases.conditions))
        some = ops.either(*(c.op for c in cases.conditions))
        op = ops.where(decided, ops.where(some, settled, rest.op), ops.NAN)
        held = ops.fold("max", [ops.where(c.op, r.ruling, NO_RULING) for c, r in pairs])
        undecided = ops.fold("max", [c.ruling for c in cases.conditions])
        ruling = ops.where(decided, ops.where(some, held, rest.ruling), undecided)
    return derived(
        "cases",
        rest.type,
        op,
        (*cases.conditions, *results, rest),
        dimension=dimension,
        ruling=ruling,
        unit=operators.shared_unit(results),
        choices=operators.possible_texts((*results, rest)),
        detail=cases,
    )
