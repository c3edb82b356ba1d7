"""Our JSON Schemas as files, for editors."""

from __future__ import annotations

from importlib import resources

from gearwise.core.errors import input_error, quoted, suggestion

_SUFFIX = ".schema.json"


def schema_text(name: str) -> str:
    files = resources.files("gearwise_schemas").iterdir()
    schemas = {f.name.removesuffix(_SUFFIX): f for f in files if f.name.endswith(_SUFFIX)}
    if name not in schemas:
        raise input_error(f"There is no schema {quoted(name)}.", suggestion(name, schemas))
    return schemas[name].read_text(encoding="utf-8")
