"""The `gearwise` command: it parses, calls the engine, and prints."""

from __future__ import annotations

import os
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

import gearwise
from gearwise.cli import commands, output


class _Commands(click.Group):
    """Finds a command in the module of its name, and turns our errors into exit code 2."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except gearwise.GearwiseError as error:
            output.print_error(error, as_json=ctx.meta.get(output.WANTS_JSON, False))
            ctx.exit(2)
        except KeyboardInterrupt:
            ctx.exit(130)
        except BrokenPipeError:
            # Python flushes once more at exit, and would complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(gearwise.__version__, message="gearwise %(version)s")
def cli() -> None:
    """Select servo gearboxes and couplings by the manufacturers' own procedures.

    \b
    Start with:  gearwise init > job.toml && gearwise select job.toml
    Exit codes:  0 done, and something passes; 1 nothing passes; 2 bad input.
    """


def main() -> None:
    output.prepare_streams()
    cli(prog_name="gearwise")
