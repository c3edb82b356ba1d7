from __future__ import annotations

import contextlib
import shlex
import sys
from typing import TYPE_CHECKING

import click

from gearwise.cli import options
from gearwise.cli.output import print_error, print_json

if TYPE_CHECKING:
    from gearwise.analysis.scaffold.check import PluginCheck
    from gearwise.cli.views.page import Page


@click.group("plugin", short_help="Write or check a vendor's package.")
def command() -> None:
    """Write or check a package with a vendor's catalogs and rule sets."""


@command.command("new", short_help="Write a package in ./NAME.")
@click.argument("name")
@click.option("--from", "table", metavar="FILE", help="Your own table, as CSV or a workbook.")
@click.option("--sheet", metavar="NAME", help="The workbook's sheet, if several could be meant.")
@click.option(
    "--kind",
    type=click.Choice(["gearbox", "coupling", "motor"]),
    default="gearbox",
    help="What the table lists. Default: gearbox.",
)
@options.as_json
def new(name: str, table: str | None, sheet: str | None, kind: str, as_json: bool) -> None:
    """Write a package in ./NAME that pip installs, and check it. Nothing is overwritten.

    Exits with 1 if the package is written, but its table or manifest needs mending.
    """
    from gearwise.analysis.scaffold.package import new_plugin
    from gearwise.api.engine import planner_of
    from gearwise.cli.views.page import Page
    from gearwise.machine.selection import FORMAT

    made = new_plugin(name, planner_of(options.engine()).library, table, kind=kind, sheet=sheet)
    result = _checked(str(made.folder))
    if as_json:
        print_json({"format": FORMAT} | result.to_dict() | made.to_dict())
    else:
        page = Page()
        page.items(f"Wrote {made.folder}", made.files)
        if mapped := [match for match in made.matches if not match.doubt]:
            page.heading("Mapped; confirm that each means the same")
            page.table(
                ("Gearwise", "Your column", "Unit"),
                ([m.columns[0], m.header.name, m.unit or ""] for m in mapped),
            )
        doubts = (f"{m.header.text}: {m.doubt}" for m in made.matches if m.doubt)
        page.items(f"Not mapped; {made.manifest} has a line to fill in for each", doubts, "yellow")
        _show(page, result, strict=False)
        folder = shlex.quote(f"./{made.folder}")
        page.items("Next", [f"gearwise plugin check {folder}", f"pip install {folder}"])
    _exit(result, False, invalid=1)


@command.command("check", short_help="Check a package's folder.")
@click.argument("path")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@options.as_json
def check(path: str, strict: bool, as_json: bool) -> None:
    """Check the files, packaging, examples, rules and ratings of a plugin. This runs its Python.

    Exits with 2 if it would not load, and with 1 if an example, a rule or a rating is wrong.
    """
    from gearwise.cli.views.page import Page
    from gearwise.machine.selection import FORMAT

    result = _checked(path)
    if as_json:
        print_json({"format": FORMAT} | result.to_dict(strict))
    else:
        _show(Page(), result, strict)
    _exit(result, strict, invalid=2)


def _checked(path: str) -> PluginCheck:
    from gearwise.analysis.scaffold.check import check_folder

    with contextlib.redirect_stdout(sys.stderr):  # other plugins may print on import
        return check_folder(path)


def _show(page: Page, result: PluginCheck, strict: bool) -> None:
    page.items("Examples that do not hold", result.mismatches, "red")
    found = (f for f in result.findings if not f.acknowledged)
    page.items("Findings", (f"{f.severity}: {f.code} at {f.where}: {f.message}" for f in found))
    page.warnings(result.warnings)
    page.heading(f"{result.name} {'fails' if result.failures(strict) else 'passes'} the check")
    for catalog in result.catalogs:
        page.line(f"catalog {catalog.id}: {len(catalog)} rows", indent=2)
    if ids := ", ".join(rules.id for rules in result.rule_sets):
        page.line(f"rules {ids}: {result.examples} examples", indent=2)


def _exit(result: PluginCheck, strict: bool, invalid: int) -> None:
    from gearwise.core.errors import GearwiseError

    print_error(GearwiseError(*result.errors))
    sys.exit(invalid if result.errors else 1 if result.failures(strict) else 0)
