"""Rule files, and the entries that a chain of them leaves standing."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable

import attrs

from gearwise.core import limits
from gearwise.core.errors import Fault, Faults, GearwiseError, input_error, quoted, suggestion
from gearwise.core.files.document import Document, read_document
from gearwise.core.files.schema import resolved_schema, schema_faults_by_path
from gearwise.core.formulas.syntax import CONSTANTS
from gearwise.core.rulesets.model import SECTIONS, Entry

_ID = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}")
#: These share the plain names of a formula.
_NAMED_SECTIONS = ("parameters", "inputs", "values")


@attrs.frozen(eq=False)
class RuleFile:
    """A document that has been through the schema. Its sound entries can still be compiled."""

    document: Document
    faults: tuple[Fault, ...]
    #: The `section.id` of each entry that the schema refuses.
    broken: frozenset[str]

    @property
    def id(self) -> str:
        return str(self.document.data["id"])


#: Gives the file of an installed rule set, or refuses the id.
Finder = Callable[[str], RuleFile]


def check_rule_file(document: Document) -> RuleFile:
    located = schema_faults_by_path(document, "rule-set")
    faults = Faults(fault for _, fault in located)
    keys = resolved_schema("rule-set")["properties"]
    for path, _ in located:
        if not path or path[0] == "remove" or (len(path) == 1 and path[0] in keys):
            faults.raise_any()  # with its frame amiss, the rest would only mislead
    broken = frozenset(f"{path[0]}.{path[1]}" for path, _ in located if len(path) > 1)
    return RuleFile(document, tuple(faults), broken)


def chain(file: RuleFile, find: Finder) -> list[RuleFile]:
    """The file, then each that it includes, and likewise for each that it extends."""
    line, files, faults = [file], [], Faults()
    while not faults:
        child = line[-1].document
        files.append(line[-1])
        for index, name in enumerate(child.data.get("includes", ())):
            with child.at(("includes", index), faults):
                files.append(find(name))
        if "extends" not in child.data:
            break
        with child.at(("extends",), faults):
            line.append(_parent(child.data["extends"], child, find))
            _check_chain(line)
    if faults:
        raise GearwiseError(*file.faults, *faults)
    return [one for at, one in enumerate(files) if all(one is not o for o in files[at + 1 :])]


def _parent(name: str, child: Document, find: Finder) -> RuleFile:
    if not name.endswith(".toml"):
        return find(name)
    if child.folder is None:
        raise input_error(
            "Rules that come as content cannot extend a file.", "Name an installed id."
        )
    return check_rule_file(read_document(child.folder / name))


def _check_chain(files: list[RuleFile]) -> None:
    if any(files[-1].document.data == earlier.document.data for earlier in files[:-1]):
        circle = " → ".join(file.id for file in files)
        raise input_error(f"This rule set extends itself: {circle}.", "Remove one 'extends'.")
    if len(files) > limits.EXTENDS_DEPTH + 1:
        message = f"'extends' goes more than {limits.EXTENDS_DEPTH} files deep."
        raise input_error(message, "Merge some of the files.")


def merge(files: list[RuleFile], faults: Faults) -> dict[str, Entry]:
    """The entries by `section.id`. One that replaces another keeps its place in the order."""
    entries: dict[str, Entry] = {}
    for file in reversed(files):
        document = file.document
        for index, key in enumerate(document.data.get("remove", ())):
            if entries.pop(key, None) is None:
                message = f"There is no inherited {quoted(key)} to remove."
                faults.append(document.fault(("remove", index), message, suggestion(key, entries)))
        for section in SECTIONS:
            for name in document.data.get(section, ()):
                entry = Entry(section, name, document)
                with document.at(entry.path, faults):
                    _check_table_units(entry, entries)
                    _make_room(entry, entries)
                    entries[f"{section}.{name}"] = entry
    return entries


def _make_room(entry: Entry, entries: dict[str, Entry]) -> None:
    if not _ID.fullmatch(entry.id):
        cure = "Use letters, digits and underscores, starting with a letter."
        raise input_error(f"{quoted(entry.id)} cannot be an id.", cure)
    if entry.section not in _NAMED_SECTIONS:
        return
    if keyword.iskeyword(entry.id) or entry.id in CONSTANTS:
        raise input_error(f"'{entry.id}' is a word of the rule language.", "Choose another id.")
    for section in set(_NAMED_SECTIONS) - {entry.section}:
        rival = entries.pop(f"{section}.{entry.id}", None)
        if rival and rival.document is entry.document:
            raise input_error(f"'{entry.id}' is also in [{section}].", "Rename one of the two.")


def _check_table_units(entry: Entry, entries: dict[str, Entry]) -> None:
    """An inherited table's ranges are in its key's unit, so a variant must keep that unit."""
    old = next((entries[k] for s in _NAMED_SECTIONS if (k := f"{s}.{entry.id}") in entries), None)
    if old is None or entry.section not in _NAMED_SECTIONS or "unit" not in old.data:
        return
    units = [e.data.get("unit") for e in (old, entry)]
    for table in entries.values():
        keys = table.data.get("by") if table.section == "values" else None
        names = [
            str(key).strip().removeprefix("given.")
            for key in (keys if isinstance(keys, list) else [keys])
        ]
        stays = table.id not in entry.document.data.get("values", ())
        if entry.id in names and stays and "by_unit" not in table.data and units[0] != units[1]:
            raise input_error(
                f"The inherited table '{table.id}' has its ranges in this value's unit.",
                f'Define it under [{old.section}] with unit = "{units[0]}".',
            )
