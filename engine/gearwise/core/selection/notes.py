"""What a result rests on, and what it tells its reader about that."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault
from gearwise.core.jobs.model import Job
from gearwise.core.rulesets.model import RuleSet

MAKER_ONLY = (
    "Only the maker's checks ran. They may not look at the load's peak, the motor, the shafts or "
    "the job's backlash limit."
)
COUPLING_APART = "This judges the gearbox alone, and not the job's coupling."


def leaves_coupling(job: Job, kind: str) -> bool:
    return kind == "gearbox" and "coupling" in job.fields


def distinct_catalogs(catalogs: Iterable[Catalog]) -> tuple[Catalog, ...]:
    """In an order that does not depend on how they were named."""
    return tuple(sorted(dict.fromkeys(catalogs), key=lambda catalog: (catalog.id, catalog.hash)))


def warnings_of(job: Job, catalogs: Iterable[Catalog], *others: Fault) -> tuple[Fault, ...]:
    return (*job.warnings, *others, *(w for catalog in catalogs for w in catalog.warnings))


def cycle_notes(job: Job) -> tuple[str, ...]:
    """How the cycle follows from the job."""
    return job.motion.notes if job.motion else ()


def unverified_notes(catalogs: Iterable[Catalog]) -> Iterator[str]:
    if ids := ", ".join(catalog.id for catalog in catalogs if not catalog.verified):
        yield f"Unverified figures: {ids}. Confirm them with the maker before you order."


def is_borrowed(rules: RuleSet, catalog: Catalog) -> bool:
    """Whether that rule set is not known to be the procedure of the catalog's maker."""
    return catalog.borrowed_rules or catalog.rules != rules.id


def borrowed_notes(rules: RuleSet, catalogs: Iterable[Catalog]) -> Iterator[str]:
    """`catalogs` are those that `rules` judges."""
    if ids := ", ".join(sorted(catalog.id for catalog in catalogs if is_borrowed(rules, catalog))):
        yield (
            f"Judged by '{rules.id}', which is not known to be their maker's own procedure: {ids}."
        )


def inferred_notes(rule_sets: Iterable[RuleSet]) -> Iterator[str]:
    if ids := ", ".join(rules.id for rules in rule_sets if rules.has_inferred_steps):
        yield f"Some steps are inferred, not read in the maker's guide: {ids}."


def ruled_out(model: str) -> str:
    return f"{model} is not of the ratio or type that the job asks for."
