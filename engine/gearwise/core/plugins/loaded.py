"""A plugin's files on their way into the library, and who gets an id that several claim."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import attrs

from gearwise.core.catalogs.load import DeferredCatalog, load_catalog
from gearwise.core.catalogs.model import Catalog
from gearwise.core.errors import Fault, Faults
from gearwise.core.files.document import read_document
from gearwise.core.kinds.kind_set import KindSet
from gearwise.core.kinds.load import load_kind
from gearwise.core.kinds.model import Kind
from gearwise.core.plugins.discovery import Plugin, PluginFiles, as_input_error
from gearwise.core.rulesets.files import RuleFile, check_rule_file

#: What is claimed, such as "catalog id", and its name.
_Claim = tuple[str, str]


@attrs.define(eq=False)
class LoadedPlugin:
    plugin: Plugin
    paths: PluginFiles = attrs.Factory(PluginFiles)
    kinds: list[Kind] = attrs.Factory(list)
    files: list[RuleFile] = attrs.Factory(list)
    catalogs: list[Catalog] = attrs.Factory(list)
    faults: Faults = attrs.Factory(Faults)
    #: The ids of its kinds, rule sets and catalogs; None if not all of its files could be read.
    ids: frozenset[str] | None = None

    @classmethod
    def of(cls, plugin: Plugin) -> LoadedPlugin:
        """With its kinds and rule files. Its catalogs may need another plugin's kinds, and wait."""
        loaded = cls(plugin)
        with loaded.faults.caught():
            loaded.paths = plugin.files()
        for path in loaded.paths.kinds:
            with loaded.guarded(str(path)):
                loaded.kinds.append(load_kind(path))
        for path in loaded.paths.rule_sets:
            with loaded.guarded(str(path)):
                loaded.files.append(check_rule_file(read_document(path)))
        return loaded

    def load_catalogs(self, kinds: KindSet) -> None:
        """Finish loading. `kinds` are those of all plugins that may yet stand."""
        for path in self.paths.catalogs if len(self.kinds) == len(self.paths.kinds) else ():
            with self.guarded(str(path)):
                # Our own tables are known to load. Another's fault must be found before any is
                # used.
                load = DeferredCatalog.of if self.plugin.is_shipped else load_catalog
                self.catalogs.append(load(path, kinds))
        if not self.faults:
            self.ids = frozenset(name for _, name in self.id_claims())
        self.faults += (fault for file in self.files for fault in file.faults)

    @contextmanager
    def guarded(self, file: str | None) -> Iterator[None]:
        """Whatever one of its files brings about is this plugin's fault alone."""
        with self.faults.caught(file=file):
            try:
                yield
            except Exception as error:
                raise as_input_error("Loading this file", error) from None

    @property
    def rank(self) -> tuple[object, ...]:
        """An order that does not depend on the order of loading, even among namesakes."""
        text = [str(fault) for fault in self.faults]
        return self.plugin.name, self.plugin.distribution, sorted(self.id_claims()), text

    @property
    def faulty_files(self) -> set[str | None]:
        """Those of its own rule files in which it has a fault."""
        return {f.document.file for f in self.files} & {fault.file for fault in self.faults}

    def id_claims(self) -> Iterator[_Claim]:
        yield from (("kind id", kind.id) for kind in self.kinds)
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


def settle_claims(loaded_plugins: list[LoadedPlugin], core: Iterable[str]) -> None:
    """The core keeps its ids, then the shipped plugins. Equals that clash are all left out."""
    taken = {("rule set id", id): "Gearwise itself" for id in core}
    for shipped in (True, False):
        equals = [o for o in loaded_plugins if o.plugin.is_shipped == shipped and not o.faults]
        claimants: dict[_Claim, list[LoadedPlugin]] = defaultdict(list)
        for loaded in equals:
            for claim in filter(taken.__contains__, loaded.claims()):
                loaded.refuse(claim, taken[claim])
            for claim in loaded.claims() if not loaded.faults else ():
                claimants[claim].append(loaded)
        for claim, rivals in claimants.items():
            for loaded in rivals if len(rivals) > 1 else ():
                other = next((rival for rival in rivals if rival is not loaded), None)
                loaded.refuse(claim, _called(other) if other else "another of its own files")
            taken[claim] = _called(rivals[0])


def _called(loaded: LoadedPlugin) -> str:
    return f"the plugin '{loaded.plugin.name}'"
