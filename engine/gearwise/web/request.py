"""What a request asks about, loaded. Only loaded objects reach the engine, never a name: it would
take one that is not installed for a path."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import attrs

from gearwise.api.engine import Engine, planner_of
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, Faults, GearwiseError
from gearwise.core.files.document import from_mapping
from gearwise.core.jobs.model import Job
from gearwise.core.plugins.library import Library
from gearwise.core.rulesets.model import RuleSet
from gearwise.core.selection.planner import Planner
from gearwise.core.units import System
from gearwise.machine.jobs import read_job
from gearwise.web.contents import unwrap
from gearwise.web.options import RULES, QueryParameter, read_options

_T = TypeVar("_T")


@attrs.frozen(eq=False)
class ApiRequest:
    engine: Engine
    options: Mapping[str, Any]
    job: Job
    #: None for all that are installed.
    catalogs: tuple[Catalog, ...] | None
    rule_sets: tuple[RuleSet, ...]

    @property
    def planner(self) -> Planner:
        return planner_of(self.engine)

    @property
    def rules(self) -> RuleSet | None:
        return self.rule_sets[0] if self.rule_sets else None

    @property
    def system(self) -> System:
        return "imperial" if self.options.get("units") == "imperial" else "metric"

    def keywords(self, *names: str) -> dict[str, Any]:
        """Options that the engine takes under the same names."""
        return {name: self.options[name] for name in names}


def read_request(
    engine: Engine,
    options: Sequence[QueryParameter],
    query: Iterable[tuple[str, str]],
    body: Mapping[str, Any],
) -> ApiRequest:
    """The faults of the parameters, the job and the files are raised together."""
    planner, faults = planner_of(engine), Faults()
    values = read_options(query, options, faults)
    try:
        contents = unwrap(body)
    except GearwiseError as error:
        raise GearwiseError(*faults, *error.faults) from None
    with faults.caught():
        attachments = {upload.name: upload.content for upload in contents.recordings}
        job = read_job(from_mapping(contents.job, None), attachments)

    library, named = planner.library, values.get("rules")
    ids = [named] if isinstance(named, str) else named or []
    rule_sets = _installed(ids, library.rule_sets, "rule set", "?rules", library, faults)
    for upload in contents.rules:
        with faults.caught(file=upload.name):
            rule_sets.append(planner.rule_set(upload))
    if RULES in options and len(rule_sets) > 1:
        faults.append(Fault("This takes one rule set, not several.", "Keep one.", key="rules"))

    ids = values.get("catalog", [])
    catalogs = _installed(ids, library.catalogs, "catalog", "?catalog", library, faults)
    kind = values.get("kind") or (rule_sets[0].selects if rule_sets else None)
    for upload in contents.catalogs:
        with faults.caught(file=upload.name):
            catalogs.append(planner.catalog(upload, kind))

    taken = {option.name for option in options}
    for key, option in (("catalogs", "catalog"), ("rules", "rules")):
        if getattr(contents, key) and option not in taken:
            faults.append(Fault(f"This route does not use '{key}'.", "Remove it.", key=key))
    faults.raise_any()
    return ApiRequest(engine, values, job, tuple(catalogs) or None, tuple(rule_sets))


def _installed(
    ids: Iterable[str],
    installed: Mapping[str, _T],
    what: str,
    key: str,
    library: Library,
    faults: Faults,
) -> list[_T]:
    found = []
    for id in dict.fromkeys(ids):
        with faults.caught(key=key):
            if id not in installed:
                raise library.not_installed(what, id, installed)
            found.append(installed[id])
    return found
