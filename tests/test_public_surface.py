"""What a release offers must stay. public_surface.txt lists it, one item a line.

After adding to the surface on purpose, run `python tests/test_public_surface.py` to list it.
No line ever leaves it: a signature that gains optional parameters is listed in both forms.
"""

import inspect
import json
import re
from pathlib import Path

import click

import gearwise
import gearwise.testing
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


def documented():
    """Each class in the manual's tables, with its members."""
    rows = re.findall(r"^\| `([A-Z]\w+)` \|(.*)", (ROOT / "docs/api.md").read_text("utf-8"), re.M)
    return {name: set(re.findall(r"`([a-z_]+)`", members)) for name, members in rows}


def documented_members():
    return (f"gearwise.{name}.{one}" for name, members in documented().items() for one in members)


def flags(kinds, command, words="gearwise"):
    for parameter in command.params:
        choices = kinds if parameter.name == "kind" else getattr(parameter.type, "choices", ())
        for spelling in parameter.opts:
            name = spelling if isinstance(parameter, click.Option) else spelling.upper()
            yield from (f"{words} {name} {choice}".strip() for choice in choices or [""])
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from flags(kinds, command.get_command(None, name), f"{words} {name}")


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
    kinds = [kind.id for kind in engine.kinds]
    return sorted({*python_names(), *documented_members(), *flags(kinds, cli), *json_keys(engine)})


def is_extended_by(old, new):
    """Whether a signature has only gained optional parameters, and so takes every earlier call."""
    (name, _, was), (other, _, now) = (line.rstrip(")").partition("(") for line in (old, new))
    (old_positional, _, old_keywords), (positional, _, keywords) = (
        [side.strip(", ").split(", ") for side in text.partition("*, ")] for text in (was, now)
    )
    added = {*positional, *keywords} - {*old_positional, *old_keywords, ""}
    return (
        name == other
        and positional[: len(old_positional)] == old_positional
        and set(old_keywords) <= {*keywords, ""}
        and all("=" in parameter for parameter in added)
    )


def test_the_surface_is_as_listed(engine):
    listed, present = set(SNAPSHOT.read_text("utf-8").splitlines()), set(surface(engine))
    assert present - listed == set()
    assert [
        old for old in listed - present if not any(is_extended_by(old, n) for n in present)
    ] == []


def test_only_optional_parameters_extend_a_signature():
    old = "f(a, b=1, *, c=2)"
    assert is_extended_by(old, "f(a, b=1, d=3, *, e=4, c=2)")
    for new in ("f(a, d=3, b=1, *, c=2)", "f(a, b=1)", "f(a, b=1, *, c=2, d)", "g(a, b=1, *, c=2)"):
        assert not is_extended_by(old, new)


def test_classes_have_the_documented_members_and_no_others(engine):
    instances = [engine.screen([job()], "apex-af"), gearwise.GearwiseError()]
    samples = {type(sample).__name__: sample for sample in instances}
    classes = {
        n: samples.get(n, c) for n in gearwise.__all__ if inspect.isclass(c := getattr(gearwise, n))
    }
    inherited = {*dir(Exception), "to_dict"}
    assert {
        name: {member for member in dir(one) if not member.startswith("_")} - inherited - builtin
        for name, one in classes.items()
        if one is not gearwise.Engine
        for builtin in [set(dir(str)) if one is gearwise.InstalledId else set()]
    } == {name: members - inherited for name, members in documented().items()}


if __name__ == "__main__":
    lines = {*SNAPSHOT.read_text("utf-8").splitlines(), *surface(gearwise.Engine())}
    SNAPSHOT.write_text("\n".join(sorted(lines)) + "\n", "utf-8")
