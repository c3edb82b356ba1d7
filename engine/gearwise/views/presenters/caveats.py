"""What the verdict on a part does not say."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gearwise.core.catalogs.model import Catalog
from gearwise.core.selection.notes import assumption
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import Cause
from gearwise.core.units import System
from gearwise.views.calculation import work_out
from gearwise.views.document import Blocks, Inline, Labelled, ListBlock, Status, plain_text
from gearwise.views.wording import demand_and_limit, grouped


class Topic(enum.Enum):
    """The sorts of caveat, in the order in which they are shown."""

    DOUBTFUL = "Doubtful"
    ADVICE = "Advice"
    UNVERIFIED = "Unverified"
    BORROWED = "Borrowed"
    INFERRED = "Inferred"
    ASSUMED = "Assumed"
    NOT_CHECKED = "Not checked"
    CATALOGS = "Catalog remarks"


class Caveat(NamedTuple):
    topic: Topic
    content: Inline
    #: What stands for it in a summary, in a list with others of its topic; "" if all of it does.
    brief: str = ""
    #: Whether it is only about other cases than this job's. That comes last in a summary.
    is_minor: bool = False


def by_topic(caveats: Iterable[Caveat]) -> dict[Topic, list[Caveat]]:
    groups = grouped(caveats, lambda caveat: caveat.topic)
    return {topic: groups[topic] for topic in Topic if topic in groups}


def caveat_lists(caveats: Iterable[Caveat], suffix: str = "") -> Blocks:
    """A list for each topic, whose title ends in `suffix`."""
    for topic, own in by_topic(caveats).items():
        distinct = {plain_text(caveat.content): caveat.content for caveat in own}
        yield ListBlock(topic.value + suffix, distinct.values())


def check_caveats(part: Candidate, system: System, whose: str = "") -> Iterator[Caveat]:
    """Advice that is not met, what is assumed, and the checks that nothing stands in for."""
    for name, default in part.assumed.items():
        yield Caveat(Topic.ASSUMED, assumption(name, default), f"{name} = {default}")
    yield from (Caveat(Topic.ASSUMED, note) for note in part.notes)
    for check in (
        check for check in part.checks if Status(check.status, check.advice).is_unmet_advice
    ):
        detail = check.reason or demand_and_limit(check, system)
        yield Caveat(
            Topic.ADVICE, f"Not met{whose}: {check.title} ({check.id}){detail and f', {detail}'}."
        )
    idle = [
        (check, reason)
        for check, reason in zip(part.checks, part.reasons, strict=True)
        if check.status in ("skipped", "missing")
        and reason.cause not in (Cause.REPLACED, Cause.OTHER_PART)
    ]
    for reason, own in grouped(idle, lambda pair: pair[1]).items():
        names = dict.fromkeys(Labelled(check.id, f"“{check.title}”") for check, _ in own)
        listed: list[Inline] = [[", " * bool(at), name] for at, name in enumerate(names)]
        content = [*listed, f"{whose}: {reason.text}"]
        is_minor = reason.cause is Cause.OTHER_CASE
        for check, _ in own:
            brief = (
                "the checks for other cases than this one"
                if is_minor
                else check.id.replace("_", " ")
            )
            yield Caveat(Topic.NOT_CHECKED, content, brief, is_minor)


def inferred_caveats(part: Candidate) -> Iterator[Caveat]:
    """The steps of its calculation that no maker's guide prints."""
    for section in work_out(part):
        ran = [line for line in section.checks if line.check and line.check.status != "skipped"]
        steps = [line.entry.title for line in (*section.values, *ran) if line.entry.inferred]
        rules = section.rules
        if steps or rules.has_inferred_steps:
            steps = steps or [entry.title for entry in rules.entries.values() if entry.inferred]
            text = f"Not read in a maker's guide, in {rules.id}: {'; '.join(dict.fromkeys(steps))}."
            yield Caveat(Topic.INFERRED, text, rules.id)


def catalog_caveats(catalogs: Iterable[Catalog]) -> Iterator[Caveat]:
    for catalog in (catalog for catalog in catalogs if catalog.caveats):
        yield Caveat(Topic.CATALOGS, f"{catalog.id}: {' '.join(catalog.caveats)}", catalog.id)
