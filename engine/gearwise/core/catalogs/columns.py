"""The standard columns of each kind of part, as the row schemas define them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from types import MappingProxyType
from typing import Any

from gearwise.core.errors import input_error, quoted, suggestion
from gearwise.core.files.schema import load_schema
from gearwise.core.units import Unit, parse_unit

KINDS = ("gearbox", "coupling", "motor")


def row_schema(kind: str) -> dict[str, Any]:
    if kind not in KINDS:
        raise input_error(f"{quoted(kind)} is not a kind of part.", suggestion(kind, KINDS))
    return load_schema(f"{kind}-row")


@cache
def standard_columns(kind: str) -> Mapping[str, Unit | None]:
    """Each standard column with its usual unit; None for a text."""
    return MappingProxyType(
        {
            name: parse_unit(about["x-unit"]) if "x-unit" in about else None
            for name, about in row_schema(kind)["properties"].items()
        }
    )
