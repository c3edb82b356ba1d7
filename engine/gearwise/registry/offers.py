"""A plugin's files on their way into the library, and who gets an id that several claim."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import attrs

from gearwise.catalogs.load import load_catalog
from gearwise.catalogs.model import Catalog
from gearwise.errors import Fault, Faults
from gearwise.files.document import read_document
from gearwise.registry.plugins import Plugin, as_refusal
from gearwise.rulesets.files import RuleFile, check_rule_file

#: What is claimed, such as "catalog id", and its name.
_Claim = tuple[str, str]


@attrs.define(eq=False)
class Offer:
    plugin: Plugin
    files: list[RuleFile] = attrs.Factory(list)
    catalogs: list[Catalog] = attrs.Factory(list)
    faults: Faults = attrs.Factory(Faults)
    #: The ids of its rule sets and catalogs; None if not all of its files could be read.
    ids: frozenset[str] | None = None

    @classmethod
    def of(cls, plugin: Plugin) -> Offer:
        offer = cls(plugin)
        with offer.faults.caught():
            manifests, rule_files = plugin.files()
            for path in manifests:
                with offer.guarded(str(path)):
                    offer.catalogs.append(load_catalog(path))
            for path in rule_files:
                with offer.guarded(str(path)):
                    offer.files.append(check_rule_file(read_document(path)))
        if not offer.faults:
            offer.ids = frozenset(name for _, name in offer.id_claims())
        offer.faults += (fault for file in offer.files for fault in file.faults)
        return offer

    @contextmanager
    def guarded(self, file: str | None) -> Iterator[None]:
        """Whatever one of its files brings about is this plugin's fault alone."""
        with self.faults.caught(file=file):
            try:
                yield
            except Exception as error:
                raise as_refusal("Loading this file", error) from None

    @property
    def rank(self) -> tuple[object, ...]:
        """An order that does not depend on the order of loading, even among namesakes."""
        said = [str(fault) for fault in self.faults]
        return self.plugin.name, self.plugin.distribution, sorted(self.id_claims()), said

    @property
    def faulty_files(self) -> set[str | None]:
        """Those of its own rule files in which it has a fault."""
        return {f.document.file for f in self.files} & {fault.file for fault in self.faults}

    def id_claims(self) -> Iterator[_Claim]:
        yield from (("rule set id", file.id) for file in self.files)
        yield from (("catalog id", catalog.id) for catalog in self.catalogs)

    def claims(self) -> Iterator[_Claim]:
        """Only an installed plugin is chosen by its name, so a program's objects may share one."""
        if self.plugin.distribution:
            yield "plugin name", self.plugin.name
        yield from self.id_claims()

    def refuse(self, claim: _Claim, holder: str) -> None:
        message = f"The {claim[0]} '{claim[1]}' is taken by {holder}."
        self.faults.append(Fault(message, "Choose another, or uninstall one."))


def settle_claims(offers: list[Offer], core: Iterable[str]) -> None:
    """The core keeps its ids, then the shipped plugins. Equals that clash are all left out."""
    taken = {("rule set id", id): "Gearwise itself" for id in core}
    for shipped in (True, False):
        equals = [o for o in offers if o.plugin.is_shipped == shipped and not o.faults]
        claimants: dict[_Claim, list[Offer]] = defaultdict(list)
        for offer in equals:
            for claim in filter(taken.__contains__, offer.claims()):
                offer.refuse(claim, taken[claim])
            for claim in offer.claims() if not offer.faults else ():
                claimants[claim].append(offer)
        for claim, rivals in claimants.items():
            for offer in rivals if len(rivals) > 1 else ():
                other = next((rival for rival in rivals if rival is not offer), None)
                offer.refuse(claim, _called(other) if other else "another of its own files")
            taken[claim] = _called(rivals[0])


def _called(offer: Offer) -> str:
    return f"the plugin '{offer.plugin.name}'"
