"""All that a sizing report tells: the chosen parts, their chain's accuracy, the other makers."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs

from gearwise.analysis.compare.answers import brief
from gearwise.analysis.compare.comparison import Comparison, compare, makers_sets
from gearwise.analysis.placing import accuracy_with, written_chain
from gearwise.api.engine import Catalogs, Engine, planner_of
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, GearwiseError, input_error
from gearwise.core.files.lines import KeyPath
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.binding import CatalogRow
from gearwise.core.selection.notes import COUPLING_APART, ruled_out
from gearwise.core.selection.overview import nearest_misses
from gearwise.core.selection.planner import Planner, RulesLike
from gearwise.core.selection.ranking import Candidate
from gearwise.machine.accuracy.figures import Accuracy
from gearwise.machine.jobs import JobLike, changed, load_job, read_job
from gearwise.machine.remedies.model import Remedy
from gearwise.machine.remedies.solve import remedies_for
from gearwise.machine.selection import Selection, envelope, first_look

_BY_GRAVITY = ("pass", "incomplete", "not_recommended", "fail")


@attrs.frozen(eq=False, slots=False)
class Choice:
    """The part of one kind that a report works out, and those that it was chosen among."""

    #: What the job and the caller ask for: one model, or a search.
    asked: Selection
    #: The search, even if a model is named.
    field: Selection
    is_named: bool

    @property
    def kind(self) -> str:
        return self.asked.kind

    @cached_property
    def part(self) -> Candidate | None:
        """The best or, if none passes, the nearest to passing: first of all, one with a remedy."""
        if self.asked.best:
            return self.asked.best
        ranked = self.asked.candidates
        mendable = (remedy.candidate for remedy in self.asked.remedies)
        hopeful = (c for c in ranked if c.verdict == "incomplete")
        return next(itertools.chain(mendable, hopeful, nearest_misses(ranked)), None)

    @property
    def verdict(self) -> str:
        return self.part.verdict if self.part else "fail"

    @cached_property
    def remedies(self) -> list[Remedy]:
        return remedies_for(self.part) if self.part else []

    @property
    def other_remedies(self) -> list[Remedy]:
        own = self.part and self.part.listed
        return [remedy for remedy in self.field.remedies if remedy.candidate.listed != own]

    @property
    def alternatives(self) -> list[Candidate]:
        hopeful, misses = first_look(self.field)
        return [*hopeful, *misses]


@attrs.frozen(eq=False, kw_only=True)
class SizingReport:
    job: Job
    #: What the report is about, and then the coupling behind a gearbox, if the job has one.
    choices: tuple[Choice, ...]
    #: The other parts that the job names, such as its motor.
    named: tuple[CatalogRow, ...]
    accuracy: Accuracy | None
    comparison: Comparison | None
    #: What the job asks for and could not be worked out, with the reasons.
    undone: dict[str, tuple[Fault, ...]]

    @property
    def verdict(self) -> str:
        """The worst of all that the job asks for."""
        verdicts = [choice.verdict for choice in self.choices]
        verdicts += ["incomplete"] * bool(self.undone)
        if self.accuracy and self.accuracy.verdict:
            verdicts.append(self.accuracy.verdict)
        return max(verdicts, key=_BY_GRAVITY.index)

    @property
    def _results(self) -> list[Selection | Accuracy | Comparison]:
        selections = [s for choice in self.choices for s in (choice.asked, choice.field)]
        return [*selections, *(result for result in (self.accuracy, self.comparison) if result)]

    @property
    def rule_sets(self) -> list[RuleSet]:
        """Those that the verdict rests on come first."""
        others = (rules for result in self._results for rules in result.rule_sets)
        return _distinct([*self.own_rule_sets, *others])

    @property
    def own_rule_sets(self) -> list[RuleSet]:
        parts = [choice.part for choice in self.choices if choice.part]
        return _distinct([rules for part in parts for rules in part.run.procedure.rule_sets])

    @property
    def catalogs(self) -> list[Catalog]:
        """Those that the verdict rests on come first."""
        others = (catalog for result in self._results for catalog in result.catalogs)
        return list(dict.fromkeys((*self.own_catalogs, *others)))

    @property
    def own_catalogs(self) -> list[Catalog]:
        parts = [*(choice.part.listed for choice in self.choices if choice.part), *self.named]
        in_chain = self.accuracy.catalogs if self.accuracy else ()
        return list(dict.fromkeys((*(part.catalog for part in parts), *in_chain)))

    def to_dict(self) -> dict[str, Any]:
        """What the report says, in short."""
        asked = self.choices[0].asked
        notes = (note for note in asked.notes if note != COUPLING_APART)
        return envelope(self.job, notes, asked.warnings) | {
            "kind": asked.kind,
            "verdict": self.verdict,
            "parts": {choice.kind: brief(choice.part) for choice in self.choices},
        }


def _distinct(rule_sets: Sequence[RuleSet]) -> list[RuleSet]:
    first: dict[tuple[str, str], RuleSet] = {}
    for rules in rule_sets:
        first.setdefault((rules.id, rules.hash), rules)
    return list(first.values())


def sizing_report(
    engine: Engine,
    job: JobLike,
    model: str | None = None,
    catalogs: Catalogs = None,
    rules: RulesLike | None = None,
    maker_only: bool = False,
    kind: str | None = None,
) -> SizingReport:
    """A job without a cycle is taken to ask for a coupling."""
    planner, loaded = planner_of(engine), load_job(job)
    loaded_catalogs, rule_set, kind = planner.resolve(catalogs, rules, kind)
    if not (kind or model or loaded.cycle) and any(
        catalog.kind == "coupling" for catalog in loaded_catalogs
    ):
        kind = "coupling"
    first = _choose(engine, loaded, model, loaded_catalogs, rule_set, kind, maker_only)
    choices, accuracy, undone = [first], None, {}
    if first.kind == "gearbox" and first.part and "coupling" in loaded.fields:
        try:
            choices.append(
                _coupling_behind(engine, loaded, first.part, loaded_catalogs, maker_only)
            )
        except GearwiseError as error:
            undone["coupling"] = error.faults
    if "accuracy" in loaded.fields and first.part:
        try:
            accuracy = accuracy_with(planner, [c.part for c in choices if c.part], loaded_catalogs)
        except GearwiseError as error:
            undone["accuracy"] = error.faults
    return SizingReport(
        job=loaded,
        choices=tuple(choices),
        named=planner.named_parts(loaded, loaded_catalogs, but=first.kind),
        accuracy=accuracy,
        comparison=_makers(
            planner, _unpinned(loaded, first.asked), first, loaded_catalogs, maker_only
        ),
        undone=undone,
    )


def _choose(
    engine: Engine,
    job: Job,
    model: str | None,
    catalogs: Sequence[Catalog],
    rules: RuleSet | None,
    kind: str | None,
    maker_only: bool,
) -> Choice:
    if model is None:
        asked = engine.select(job, catalogs, rules, kind=kind, maker_only=maker_only)
    else:
        asked = engine.explain(job, model, catalogs, rules, kind=kind, maker_only=maker_only)
    if asked.is_ruled_out:  # a report is filed as the verdict on the job as it stands
        message = ruled_out(asked.candidates[0].model)
        raise input_error(message, "Report on another model, or change the job.")
    if model is None and f"{asked.kind}.model" not in job.inputs:
        return Choice(asked, asked, is_named=False)
    free = _unpinned(job, asked)
    field = engine.select(free, catalogs, rules, kind=asked.kind, maker_only=maker_only)
    return Choice(asked, field, is_named=True)


def _unpinned(job: Job, asked: Selection) -> Job:
    """The job, open to any part of the ratio or type of the one that it names."""
    if f"{asked.kind}.model" not in job.inputs:
        return job
    data, listed = job.to_dict(), asked.candidates[0].listed
    del data[asked.kind]["model"]
    if asked.kind == "gearbox":
        data["gearbox"].setdefault("ratio", float(listed.cell("ratio")))
    elif listed.cell("type"):
        data["coupling"].setdefault("type", listed.cell("type"))
    return read_job(attrs.evolve(job.document, data=data), job.attachments, job.motion)


def _coupling_behind(
    engine: Engine, job: Job, gearbox: Candidate, catalogs: Sequence[Catalog], maker_only: bool
) -> Choice:
    """From the caller's catalogs of couplings or, if there are none, from all installed."""
    ratio = float(gearbox.listed.cell("ratio"))
    keys: dict[KeyPath, Any] = {("gearbox", "model"): gearbox.model, ("gearbox", "ratio"): ratio}
    if "accuracy" in job.fields:
        keys["accuracy", "components"] = written_chain(planner_of(engine), gearbox, catalogs)
    places = [
        gearbox.listed.catalog,
        *(catalog for catalog in catalogs if catalog.kind != "gearbox"),
    ]
    if not any(catalog.kind == "coupling" for catalog in places):
        places += [catalog for catalog in engine.catalogs if catalog.kind == "coupling"]
    return _choose(engine, changed(job, keys), None, places, None, "coupling", maker_only)


def _makers(
    planner: Planner, job: Job, choice: Choice, catalogs: Sequence[Catalog], maker_only: bool
) -> Comparison | None:
    """The rule set that judges the part, and every other maker's that is installed."""
    if choice.part is None:
        return None
    own = choice.part.run.procedure.rules
    others = makers_sets(planner.library, choice.kind)
    if own.role != "maker" or not others:
        return None
    return compare(planner, job, catalogs, [own, *others], kind=choice.kind, maker_only=maker_only)
