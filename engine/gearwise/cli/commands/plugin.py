from __future__ import annotations

import contextlib
import sys

import click

import gearwise
from gearwise.cli import options
from gearwise.cli.output import print_error, show


@click.group("plugin", short_help="Write or check a vendor's package.")
def command() -> None:
    """Write or check a package with a vendor's catalogs and rule sets."""


@command.command("new", short_help="Write a package in ./NAME.")
@click.argument("name")
@click.option("--from", "table", metavar="FILE", help="Your own table, as CSV or a workbook.")
@click.option("--sheet", metavar="NAME", help="The workbook's sheet, if several could be meant.")
@click.option(
    "--kind",
    metavar="KIND",
    help="The installed kind of part that it lists. Default: gearbox.",
)
@options.as_json
def new(name: str, table: str | None, sheet: str | None, kind: str | None, as_json: bool) -> None:
    """Write a package in ./NAME that pip installs, and check it. Nothing is overwritten.

    Exits with 1 if the package is written, but its table or manifest needs mending.
    """
    engine = options.engine()
    with contextlib.redirect_stdout(sys.stderr):  # other plugins may print in their hooks
        made = engine.new_plugin(name, table, kind=kind, sheet=sheet)
    show(made, as_json)
    _exit(made.check, invalid=1)


@command.command("check", short_help="Check a package's folder.")
@click.argument("path")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@options.as_json
def check(path: str, strict: bool, as_json: bool) -> None:
    """Check the files, packaging, examples, rules and ratings of a plugin. This runs its Python.

    Exits with 2 if it would not load, and with 1 if an example, a rule or a rating is wrong.
    """
    engine = options.engine()
    with contextlib.redirect_stdout(sys.stderr):
        result = engine.check_plugin(path, strict=strict)
    show(result, as_json)
    _exit(result, invalid=2)


def _exit(result: gearwise.PluginCheck, invalid: int) -> None:
    print_error(gearwise.GearwiseError(*result.errors))
    sys.exit(invalid if result.errors else 1 if result.failures else 0)
