from __future__ import annotations

import click

from gearwise.cli import options
from gearwise.cli.output import print_json


@click.command("diff", short_help="Say how two rule sets or two catalogs differ.")
@click.argument("old", metavar="A")
@click.argument("new", metavar="B")
@options.as_json
def command(old: str, new: str, as_json: bool) -> None:
    """Say what changes from A to B in meaning, and give jobs whose verdict moves.

    A and B are two rule sets or two catalogs, each an installed id or a file.
    """
    from gearwise.analysis.diff.difference import diff, pair_of
    from gearwise.analysis.inspection import look_up
    from gearwise.api.engine import planner_of
    from gearwise.core.errors import Faults

    engine, found, faults = options.engine(), [], Faults()
    for name in (old, new):
        with faults.caught():
            found.append(look_up(engine, name))
    faults.raise_any()
    difference = diff(planner_of(engine), *pair_of(*found))
    if as_json:
        print_json(difference.to_dict())
    else:
        from gearwise.cli.views.difference import show_difference

        show_difference(difference, old, new)
