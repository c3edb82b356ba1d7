"""What differs between a record and the same run today."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from gearwise.analysis.diff.changes import Change
from gearwise.core.errors import GearwiseError
from gearwise.core.units import read_quantity

_HASH_SHOWN = len("sha256:") + 10


def edition_changes(kind: str, then: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[Change]:
    """Of rule sets, catalogs or recordings, each with its hash."""
    for name in {**then, **now}:
        old, new = then.get(name), now.get(name)
        if (old and old["hash"]) != (new and new["hash"]):
            yield Change(kind, name, old and _edition(old), new and _edition(new))


def _edition(entry: Mapping[str, str]) -> str:
    version = f"version {entry['version']}, " if "version" in entry else ""
    return version + entry["hash"][:_HASH_SHOWN]


def choice_changes(then: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[Change]:
    for name in ("rules", "verdict"):
        if then[name] != now[name]:
            yield Change("choice", name, then[name], now[name])
    for name in {**then["ratings"], **now["ratings"]}:
        old, new = then["ratings"].get(name), now["ratings"].get(name)
        if not _same(old, new):
            yield Change("rating", name, _text(old), _text(new))
    before, after = _checks(then), _checks(now)
    for key in {**before, **after}:
        old, new = before.get(key, {}), after.get(key, {})
        if not all(_same(old.get(k), new.get(k)) for k in ("status", "demand", "limit")) or (
            old.get("advice", False) != new.get("advice", False)
        ):
            where = f"{key[0]} ({(new or old)['rules']})"
            yield Change("check", where, _check(old), _check(new))


def _checks(choice: Mapping[str, Any]) -> dict[tuple[str, str], Any]:
    """The maker's checks keep their key if another rule set takes over."""
    own = choice["rules"]
    return {(c["id"], "" if c["rules"] == own else c["rules"]): c for c in choice["checks"]}


def _check(check: Mapping[str, Any]) -> str | None:
    if not check:
        return None
    text = check["status"].replace("_", " ") + (" (advice)" if check.get("advice") else "")
    demand, limit = (_rounded(check.get(side, "unknown")) for side in ("demand", "limit"))
    return f"{text}, {demand} against {limit}" if check.keys() & {"demand", "limit"} else text


def _rounded(figure: str | float) -> str:
    return re.sub(r"^-?\d+\.\d+", lambda number: f"{float(number[0]):.6g}", str(_text(figure)))


def _text(figure: str | float | None) -> str | None:
    if figure is None:
        return None
    return figure.replace("*", "·") if isinstance(figure, str) else f"{figure:.12g}"


def _same(old: str | float | None, new: str | float | None) -> bool:
    """The same quantity in another unit is no change."""
    if old != new:
        with contextlib.suppress(GearwiseError):
            figure, unit = read_quantity(new)
            return math.isclose(figure, read_quantity(old, unit)[0], rel_tol=1e-9)
    return old == new
