"""What a release offers must stay. public_surface.txt lists it, one item a line.

After adding to the surface on purpose, run `python tests/test_public_surface.py` to list it.
A line that leaves it is a broken promise.
"""

import inspect
import json
import re
from pathlib import Path

import click

import gearwise
import gearwise.testing
from gearwise.api.facade import inner
from gearwise.cli import cli
from support import ROOT, job

SNAPSHOT = Path(__file__).with_name("public_surface.txt")
#: Tables of results whose keys are ids from rule sets and catalogs, not part of the format.
OPEN_TABLES = {"values", "ratings", "assumed", "witness", "shares", "unknown"}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return str(inspect.Signature(bare))


def python_names():
    for module in (gearwise, gearwise.testing):
        for name in module.__all__:
            item = getattr(module, name)
            is_called = inspect.isfunction(item) or item is gearwise.Engine
            yield f"{module.__name__}.{name}{signature(item) if is_called else ''}"
    for name, member in inspect.getmembers(gearwise.Engine):
        if not name.startswith("_"):
            yield f"gearwise.Engine.{name}{signature(member) if callable(member) else ''}"


def documented_members(engine):
    selection = engine.select(job(peak=8), "apex-af")
    best = selection.best
    samples = [selection, best, best.checks[0], best.values["duty"], selection.remedies[0]]
    samples += [
        inner(selection).job,
        engine.catalogs[0],
        engine.rule_sets[0],
        engine.screen([job()]),
    ]
    samples += [gearwise.GearwiseError(), gearwise.Fault("")]
    page = (ROOT / "docs/api.md").read_text("utf-8")
    for sample in samples:
        name = type(sample).__name__
        for member in re.findall(r"`(\w+)`", re.search(rf"^\| `{name}` \|(.*)", page, re.M)[1]):
            getattr(sample, member)
            yield f"gearwise.{name}.{member}"


def flags(command, words="gearwise"):
    for parameter in command.params:
        choices = getattr(parameter.type, "choices", ())
        for spelling in parameter.opts:
            name = spelling if isinstance(parameter, click.Option) else spelling.upper()
            yield from (f"{words} {name} {choice}".strip() for choice in choices or [""])
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from flags(command.get_command(None, name), f"{words} {name}")


def keys(data, path):
    if isinstance(data, list):
        for item in data[:40]:
            yield from keys(item, path)
    elif isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}.{key}"
            yield from () if key in OPEN_TABLES else keys(value, f"{path}.{key}")


def json_keys(engine):
    axis = job(peak=8, motor={"inertia": "1.2 kg*cm^2"}, load={"inertia": "0.2 kg*m^2"})
    chain = {
        "torque": "5 Nm",
        "max_lost_motion": "9 arcmin",
        "components": [{"model": "AF060-010"}],
    }
    results = {
        "select": engine.select(axis, "apex-af"),
        "cycle": engine.cycle(axis),
        "accuracy": engine.accuracy({"accuracy": chain}),
        "train": engine.train(axis, ["apex-af", "couplings-ringfeder-gwb"]),
        "compare": engine.compare(
            job((2, 56, 2, 10), 250, (120, 70, -60), 15), "apex-af", ["cgi", "gam"]
        ),
        "audit": engine.audit(engine.rule_set("gam")),
        "error": gearwise.GearwiseError(gearwise.Fault("")),
    }
    for name, result in results.items():
        yield from keys(json.loads(json.dumps(result.to_dict())), f"json {name}")


def surface(engine):
    return sorted({*python_names(), *documented_members(engine), *flags(cli), *json_keys(engine)})


def test_the_surface_is_as_listed(engine):
    assert surface(engine) == SNAPSHOT.read_text("utf-8").splitlines()


if __name__ == "__main__":
    SNAPSHOT.write_text("\n".join(surface(gearwise.Engine())) + "\n", "utf-8")
