from __future__ import annotations

import click

from gearwise.cli import options
from gearwise.cli.output import print_json


@click.command("init", short_help="Print a commented job to start from.")
@click.argument("example", default="segments")
@options.as_json
def command(example: str, as_json: bool) -> None:
    """Print a commented job to start from: gearwise init > job.toml"""
    import tomllib
    from importlib import resources

    from gearwise.errors import quoted, refusal, suggestion

    folder = resources.files("gearwise.jobs") / "starters"
    starters = {
        f.name.removesuffix(".toml"): f for f in folder.iterdir() if f.name.endswith(".toml")
    }
    if example not in starters:
        raise refusal(f"There is no example {quoted(example)}.", suggestion(example, starters))
    text = starters[example].read_text(encoding="utf-8")
    if as_json:
        print_json(tomllib.loads(text))
    else:
        click.echo(text, nl=False)
