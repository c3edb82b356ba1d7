"""The names of a new plugin, from the one that its vendor typed."""

from __future__ import annotations

import importlib.util
import re
import unicodedata

import attrs

from gearwise.core.errors import input_error, quoted
from gearwise.core.plugins.library import Library

_TYPED = re.compile(r"[^\W_](?:[\w .+&-]*[^\W_])?")
_ID = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")
#: A rule set's id may be 64 characters long.
_LONGEST = 64


@attrs.frozen
class Names:
    #: As typed. It is the folder's name.
    title: str
    #: Of the entry point, the catalog and the rule set.
    id: str

    @property
    def module(self) -> str:
        return f"gearwise_{self.id.replace('-', '_')}"

    @property
    def distribution(self) -> str:
        return f"gearwise-{self.id}"


def names_for(typed: str, library: Library) -> Names:
    typed = unicodedata.normalize("NFC", typed)
    letters = unicodedata.normalize("NFKD", typed.casefold())
    words = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    names = Names(typed, "-".join(words[1:] if words[:1] == ["gearwise"] else words))
    if not (_TYPED.fullmatch(typed) and _ID.fullmatch(names.id)) or len(names.id) > _LONGEST:
        cure = f"Use up to {_LONGEST} Latin letters, digits and dashes, such as 'acme-gears'."
        raise input_error(f"{quoted(typed)} cannot name a plugin.", cure)
    for what, is_taken in (
        (f"plugin '{names.id}'", any(plugin.name == names.id for plugin in library.plugins)),
        (f"rule set '{names.id}'", names.id in library.files),
        (f"catalog '{names.id}'", names.id in library.catalogs),
        (f"Python package '{names.module}'", _is_importable(names.module)),
    ):
        if is_taken:
            raise input_error(f"The name is taken: a {what} is installed.", "Choose another.")
    return names


def _is_importable(module: str) -> bool:
    """A mere folder of that name does not count."""
    spec = importlib.util.find_spec(module)
    return spec is not None and spec.origin is not None
