"""A rule set's formulas, compiled again with some of their names standing for other terms."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import attrs

from gearwise.core.formulas.syntax import compile_formula
from gearwise.core.formulas.terms import Term
from gearwise.core.rulesets.definitions import define_value
from gearwise.core.rulesets.model import Check, Entry, RuleSet, Value


class LinkedRules:
    """Call it with a name to get the term. Only what is asked for is compiled.

    `bound` gives a term for a name, or a function that makes one, which may call the link itself.
    `prefix` goes before the names of the values, to tell them from those of another set.
    """

    def __init__(
        self,
        rules: RuleSet,
        bound: Mapping[str, Term | Callable[[], Term]],
        prefix: str = "",
    ) -> None:
        self._rules, self._bound, self._prefix = rules, bound, prefix
        self._scope = rules.kinds.scope(rules.part_kind)
        self._scope.columns |= rules.columns
        self._scope.terms |= rules.terms
        self._terms: dict[str, Term] = {}
        #: The values compiled so far, each after those that it reads.
        self.values: dict[str, Value] = {}

    def __call__(self, name: str) -> Term:
        if name not in self._terms:
            self._terms[name] = self._term(name)
        return self._terms[name]

    def _term(self, name: str) -> Term:
        if name in self._bound:
            bound = self._bound[name]
            return bound if isinstance(bound, Term) else bound()
        if name not in self._rules.values:
            return self._scope(name)
        entry = self._rules.values[name].entry
        term = attrs.evolve(define_value(entry, self._names_in(entry)), name=self._prefix + name)
        self.values[term.name] = Value(entry, term)
        return term

    def _names_in(self, entry: Entry) -> Callable[[str], Term]:
        if not entry.is_for_any_kind or self._rules.document.data.get("any_kind"):
            return self
        own = f"{self._rules.selects}."
        return lambda name: (self._scope.for_any_kind if name.startswith(own) else self)(name)

    def check(self, check: Check) -> Check:
        texts = {key: check.entry.data.get(key) for key in ("when", "require", "advice")}
        names = self._names_in(check.entry)
        terms = {k: compile_formula(t, names) for k, t in texts.items() if isinstance(t, str)}
        return attrs.evolve(
            check,
            when=terms.get("when", check.when),
            require=terms.get("require", check.require),
            advice=terms.get("advice", check.advice),
            printed=None,
        )
