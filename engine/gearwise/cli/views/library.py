"""Rule sets, catalogs and plugins, listed and in full."""

from __future__ import annotations

from gearwise.api.engine import Engine
from gearwise.cli.views.page import Page, styled
from gearwise.cli.views.working import entry_heading, show_provenance, show_rows
from gearwise.core.catalogs.model import Catalog
from gearwise.core.rulesets.model import SECTIONS, Entry, RuleSet
from gearwise.core.selection.outcome import Quantity, ratings_of
from gearwise.views.calculation import Line, case_rows, table_rows
from gearwise.views.wording import WORDING_KEYS

_MAIN_COLUMNS = {
    "gearbox": ("ratio", "nominal_torque", "acceleration_torque", "max_input_speed", "mass"),
    "coupling": ("type", "nominal_torque", "max_disengagement_torque", "max_bore_1", "mass"),
    "motor": ("rated_torque", "peak_torque", "rated_speed", "inertia", "mass"),
}


def show_list(engine: Engine) -> None:
    page = Page()
    page.heading("Rule sets")
    page.table(
        ("Id", "For", "Title"),
        (
            [r.id, "(base)" if r.role == "base" else r.selects, r.title + _mark(r)]
            for r in engine.rule_sets
        ),
    )
    page.heading("Catalogs")
    page.table(
        ("Id", "Kind", "Rows", "Rules", "Figures"),
        ([c.id, c.kind, str(len(c)), c.rules or "-", _trust(c)] for c in engine.catalogs),
        right=[2],
    )
    page.heading("Plugins")
    page.table(
        ("Name", "From", "Adds"),
        (
            [
                plugin.name,
                f"{plugin.distribution} {plugin.version}",
                styled("left out", "red")
                if plugin.faults
                else ", ".join(plugin.rule_sets + plugin.catalogs),
            ]
            for plugin in engine.plugins
        ),
    )
    causes = (f"{plugin.name}: {fault}" for plugin in engine.plugins for fault in plugin.faults)
    page.items("Plugins left out", causes, "yellow")


def _mark(rules: RuleSet) -> str:
    return " [inferred]" if rules.inferred else ""


def _trust(catalog: Catalog) -> str:
    return "verified" if catalog.verified else "unverified"


def _facts(page: Page, **facts: str) -> None:
    for name, text in facts.items():
        if text:
            page.line(f"{name.capitalize() + ':':<9} {text}", hang=10)


def show_rule_set(page: Page, rules: RuleSet) -> None:
    page.heading(f"{rules.id}: {rules.title}{_mark(rules)}")
    _facts(
        page,
        maker=rules.maker,
        selects=rules.selects,
        version=rules.version,
        extends=" → ".join(document.data["id"] for document in rules.documents[1:]),
        source=rules.source,
        note=rules.document.data.get("note", ""),
    )
    for section in SECTIONS:
        for entry in (entry for entry in rules.entries.values() if entry.section == section):
            origin = "" if entry.document is rules.document else f", from {entry.origin}"
            page.heading(f"{section}.{entry.id}: {entry_heading(entry)}{origin}")
            _definition(page, entry, rules)
            show_provenance(page, Line(entry=entry), rules)


def _definition(page: Page, entry: Entry, rules: RuleSet) -> None:
    for key, written in entry.data.items():
        if key == "bands":
            show_rows(page, tuple(table_rows(rules.values[entry.id], "metric")))
        elif key == "cases":
            show_rows(page, tuple(case_rows(rules.values[entry.id], "metric")))
        elif key not in (*WORDING_KEYS, "otherwise", "columns"):
            text = (
                str(written).lower()
                if isinstance(written, bool)
                else " ".join(str(written).split())
            )
            page.line(f"{key}: {text}", indent=2, hang=2)


def show_catalog(page: Page, catalog: Catalog) -> None:
    rows = [ratings_of(catalog.columns, row) for row in range(len(catalog))]
    basis = [
        name
        for name in ("ambient", "duty", "cycle_rate", "force_speed")
        if f"rated_{name}" in rows[0]
    ]
    page.heading(f"{catalog.id}: {catalog.title}")
    _facts(
        page,
        maker=catalog.maker,
        parts=f"{len(catalog)} ({catalog.kind}{'' if catalog.housed else ', bare component sets'})",
        rules=(catalog.rules or "") + (" (not the maker's own)" if catalog.borrowed_rules else ""),
        figures=_trust(catalog),
        source=catalog.source,
        basis=", ".join(f"{name} {rows[0][f'rated_{name}'].text()}" for name in basis),
        columns=", ".join(name for name in catalog.columns if any(name in row for row in rows)),
        options="; ".join(dict.fromkeys(filter(None, catalog.variants.label))),
    )
    page.items("Caveats", catalog.caveats)
    page.warnings(catalog.warnings)
    names = [name for name in _MAIN_COLUMNS[catalog.kind] if any(name in row for row in rows)]
    page.gap()
    page.table(
        ["model", *(name.replace("_", "\n") for name in names)],
        (
            [model, *(row.get(name, Quantity("-")).text() for name in names)]
            for model, row in zip(catalog.models, rows, strict=True)
        ),
        right=range(1, 1 + len(names)),
    )
