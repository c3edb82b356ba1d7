"""Imports only point down the table in docs/architecture.md."""

import ast
import re

from support import ROOT

PACKAGE = ROOT / "engine" / "gearwise"


def layers():
    section = (ROOT / "docs/architecture.md").read_text("utf-8").split("## Layers")[1]
    rows = re.findall(r"^\| (`.*?`) \|", section.split("##")[0], re.M)
    return {name: depth for depth, row in enumerate(rows) for name in re.findall(r"`(\w+)`", row)}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_the_engine_imports_only_downward():
    depth, upward = layers(), []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports(path) if not own.startswith("__") else ():
            root, other, *_ = [*name.split("."), ""]
            is_ours = root == "gearwise" and other not in ("", own, "__version__")
            if is_ours and not depth[own] < depth.get(other, -1):
                upward.append(f"{path.relative_to(PACKAGE)} imports {name}")
    assert upward == []


def test_the_table_lists_what_exists():
    present = {path.stem for path in PACKAGE.iterdir() if not path.name.startswith(("_", "py."))}
    assert set(layers()) == present


def test_plugins_use_only_the_public_api():
    used = {name for path in (ROOT / "plugins").rglob("*.py") for name in imports(path)}
    assert used == {"gearwise", "pathlib.Path"}
