"""One candidate: its checks, what would make it pass, and its calculation."""

from __future__ import annotations

from gearwise.core.errors import GearwiseError
from gearwise.core.selection.ranking import Candidate
from gearwise.core.selection.reasons import Cause, listing
from gearwise.core.units import System
from gearwise.machine.selection import Selection
from gearwise.views.document import Blocks, ListBlock, Look, Paragraph, ResultDocument
from gearwise.views.presenters.calculation import calculation, checks_by_rule_set
from gearwise.views.presenters.candidates import governing, order_block, own_remedies
from gearwise.views.presenters.caveats import (
    catalog_caveats,
    caveat_lists,
    check_caveats,
    inferred_caveats,
)
from gearwise.views.presenters.selection import selection_footer
from gearwise.views.wording import apply_action, finding, title_of, verdict_words, with_option


def present_explanation(selection: Selection, look: Look) -> ResultDocument:
    part = selection.candidates[0]
    summary, status = f"{title_of(part)}: {verdict_words(part.verdict)}", part.verdict
    if selection.is_ruled_out:  # whatever its checks say, it is no answer to this job
        summary, status = selection.part_kind.ruled_out(part.model), "fail"
    return ResultDocument(
        title=selection.job.name,
        label=f"{selection.part_kind.title} calculation",
        summary=summary,
        status=status,
        blocks=_blocks(selection, part, look.system),
        system=look.system,
        sources=(selection.job, *selection.rule_sets, *selection.catalogs),
    )


def _blocks(selection: Selection, part: Candidate, system: System) -> Blocks:
    lead = "By its checks alone" if selection.is_ruled_out else "Verdict"
    governs = [", governed by ", governing(part)] if part.governing else []
    lacks = f" Unknown: {listing(part.missing)}." if part.missing else ""
    yield Paragraph([f"{lead}: {verdict_words(part.verdict)}", governs, ".", lacks])
    if part.verdict != "pass":
        yield ListBlock(
            "What would make it pass", own_remedies(selection.remedies, selection.axis, system)
        )
    yield from checks_by_rule_set(part, system)
    if not selection.is_ruled_out:
        yield _naming(selection, part)
        yield order_block(part)
    caveats = (
        *check_caveats(part, system),
        *inferred_caveats(part),
        *catalog_caveats([part.listed.catalog]),
    )
    yield from caveat_lists(caveats, f" for {part.model}")
    yield from calculation(part, system)
    replaced = (
        c
        for c, r in zip(part.checks, part.reasons, strict=True)
        if r.cause in (Cause.REPLACED, Cause.OTHER_PART)
    )
    yield ListBlock("Not needed here", (finding(check, system) for check in replaced))
    yield from selection_footer(selection)


def _naming(selection: Selection, part: Candidate) -> Paragraph | None:
    """A button that puts the part into the job, unless it is there with its option."""
    axis, kind = selection.axis, selection.part_kind
    if kind.is_named_in(axis.job) and (not part.option or kind.name("option") in axis.job.inputs):
        return None
    try:
        changes = axis.changes([part.offered])
    except GearwiseError:  # the job's components are faulty, which `accuracy` says
        return None
    what = with_option(f"{kind.name('model')} = {part.listed.full_name}", part.option)
    return Paragraph(apply_action("Name it in the job", changes, what))
