"""One thing that differs between an earlier and a later state."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import attrs


@attrs.frozen
class Change:
    #: The sort of thing, such as check or rating.
    kind: str
    where: str
    #: As a reader sees it; None if it is not there.
    before: str | None
    after: str | None

    @property
    def action(self) -> str:
        return "added" if self.before is None else "removed" if self.after is None else "changed"

    def __str__(self) -> str:
        if self.action == "changed":
            return f"{self.where}: {self.before} → {self.after}"
        text = self.after if self.before is None else self.before
        return f"{self.where}: {self.action}" + (f" ({text})" if text else "")

    def to_dict(self) -> dict[str, Any]:
        return attrs.asdict(self) | {"action": self.action}


def differing(
    kind: str, before: Mapping[str, str | None], after: Mapping[str, str | None]
) -> Iterator[Change]:
    for name in {**before, **after}:
        if before.get(name) != after.get(name):
            yield Change(kind, name, before.get(name), after.get(name))
