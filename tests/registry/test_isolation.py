import itertools
import pickle
import sys
from importlib import import_module

import pytest

import gearwise
from gearwise.api.facade import inner
from gearwise.core.plugins import loaded
from support import job, write

TABLE = "model,ratio,nominal_torque [Nm]\nX-10,10,500\n"
CHECK = {"require": "mean_torque <= part.nominal_torque"}
HOOK = "import gearwise\n@gearwise.hookimpl\n"


class Vendor:
    def __init__(self, manifests=(), rule_files=()):
        self.manifests, self.rule_files = manifests, rule_files

    @gearwise.hookimpl
    def gearwise_catalogs(self):
        return self.manifests

    @gearwise.hookimpl
    def gearwise_rule_sets(self):
        return self.rule_files


@pytest.fixture
def vendor(tmp_path):
    """A plugin object with a catalog and a rule set, both with its name for their id."""

    def vendor(name, rules=None, manifest=None, table=TABLE):
        folder = tmp_path / f"vendor{len(list(tmp_path.iterdir()))}"
        folder.mkdir()
        write(folder / "parts.csv", table)
        own = {"format": 1, "id": name, "extends": "gearbox-base", "checks": {"own": CHECK}}
        own |= rules or {}
        listed = {"format": 1, "id": name, "kind": "gearbox", "table": "parts.csv"}
        listed |= {"rules": own["id"]} | (manifest or {})
        made = Vendor([write(folder / "parts.toml", listed)], [write(folder / "rules.toml", own)])
        made.__name__ = name
        return made

    return vendor


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a distribution with one module on the path, as pip would."""
    site, modules = tmp_path / "site", []
    site.mkdir()
    monkeypatch.syspath_prepend(site)

    def install(name, code):
        modules.append(module := f"isolated_{len(modules)}")
        write(site / f"{module}.py", code)
        about = site / f"{module}-1.0.dist-info"
        about.mkdir()
        write(about / "METADATA", f"Metadata-Version: 2.1\nName: {module}\nVersion: 1.0\n")
        write(about / "entry_points.txt", f"[gearwise]\n{name} = {module}\n")
        return module

    yield install
    for module in modules:
        sys.modules.pop(module, None)


def causes(engine):
    return {p.name: " ".join(map(str, p.faults)) for p in engine.plugins if p.faults}


def catalog_ids(engine):
    return [catalog.id for catalog in engine.catalogs]


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import no_such_module", "Importing it raised ModuleNotFoundError"),
        ("def f(:", "isolated_0.py:1: Importing it raised SyntaxError"),
        ("import sys; sys.exit(3)", "Importing it raised SystemExit: 3"),
        ("raise GeneratorExit", "raised GeneratorExit"),
        ("import gearwise; raise gearwise.GearwiseError", "GearwiseError"),
        ("import gearwise; raise gearwise.GearwiseError('no licence')", "no licence"),
        ("class Odd(Exception):\n def __str__(self): 1 / 0\nraise Odd", "Odd"),
        ("", "implements no hook"),
        (HOOK + "def gearwise_catalogs(): 1 / 0", "gearwise_catalogs() raised ZeroDivisionError"),
        (HOOK + "def gearwise_rule_sets(): raise SystemExit", "gearwise_rule_sets() raised Sys"),
        (HOOK + "def gearwise_catalogs(): yield 1 / 0", "raised ZeroDivisionError"),
        (HOOK + "def gearwise_catalog(): return []", "Did you mean 'gearwise_catalogs'?"),
        ("def gearwise_catalogs(): return []", "Add @gearwise.hookimpl"),
        (HOOK + "def gearwise_catalogs(engine=None): return []", "takes 'engine'"),
        (HOOK + "async def gearwise_catalogs(): return []", "is async"),
        (HOOK[:-1] + "(wrapper=True)\ndef gearwise_catalogs(): yield", "is a wrapper"),
        (HOOK + "def gearwise_catalogs(): return [5]", "returned 5, which is not a path"),
        (HOOK + "def gearwise_catalogs(): return ['absent.toml']", "absent.toml"),
        ("gearwise_api = 3\n" + HOOK + "def gearwise_later(): pass", "needs plugin API 3"),
        ("gearwise_api = '1'", "Make it a whole number"),
    ],
)
def test_faulty_code_is_named_and_the_rest_work(install, vendor, code, cause):
    install("broken", code)
    engine = gearwise.Engine(plugins=["broken", vendor("sound")])
    result = engine.select(job(), maker_only=True)
    assert result.best.model == "X-10"
    assert [plugin["name"] for plugin in result.to_dict()["left_out"]] == ["broken"]
    assert cause in causes(engine)["broken"]


def test_an_interrupt_is_not_swallowed(install):
    install("slow", "raise KeyboardInterrupt")
    with pytest.raises(KeyboardInterrupt):
        causes(gearwise.Engine(plugins=["slow"]))


def test_an_optional_hook_of_a_later_version_is_passed_over(install):
    later = "@gearwise.hookimpl(optionalhook=True)\ndef gearwise_later(): pass"
    install("early", f"{HOOK}def gearwise_catalogs(): return []\n{later}")
    assert causes(gearwise.Engine(plugins=["early"])) == {}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"table": "model,ratio\nX,abc\n"}, "parts.csv:2"),
        ({"manifest": {"maker": 5}}, "parts.toml"),
        ({"manifest": {"rules": "absent"}}, "No rule set 'absent'"),
        ({"manifest": {"rules": "gearbox-base"}}, "has no checks"),
        ({"manifest": {"rules": "gam-coupling"}}, "judges a coupling"),
        ({"rules": {"checks": {"own": {"require": "duty <= part.mass"}}}}, "checks.own.require"),
        ({"rules": {"checks": {"own": CHECK | {"replaces": {"load_maen": "x"}}}}}, "'load_mean'?"),
        ({"rules": {"extends": "faulty"}}, "extends itself"),
        ({"rules": {"id": "macron"}}, "taken by Gearwise itself"),
        ({"rules": {"id": "apex"}}, "taken by the plugin 'apex'"),
        ({"manifest": {"id": "apex-af"}}, "catalog id 'apex-af' is taken"),
    ],
)
def test_a_faulty_file_leaves_out_its_whole_plugin(vendor, change, cause):
    engine = gearwise.Engine(plugins=[vendor("faulty", **change), "apex"])
    assert list(causes(engine)) == ["faulty"]
    assert cause in causes(engine)["faulty"]
    assert catalog_ids(engine) == [f"apex-{id}" for id in ("ab", "abr", "ae", "aer", "af", "peii")]
    assert "faulty" not in [rules.id for rules in engine.rule_sets]
    assert engine.select(job()).best.verdict == "pass"


def test_a_file_that_trips_the_loader_is_its_plugins_fault(vendor, monkeypatch):
    monkeypatch.setattr(loaded, "load_catalog", lambda *_: 1 / 0)
    engine = gearwise.Engine(plugins=[vendor("odd"), "stober"])
    assert "parts.toml: Loading this file raised ZeroDivisionError" in causes(engine)["odd"]
    assert inner(engine.rule_set("stober")).checks


def test_any_order_gives_the_same(vendor):
    plugins = [
        vendor("parent", rules={"checks": {"own": {"require": "nothing > 0"}}}),
        vendor("child", rules={"extends": "parent", "checks": {}}),
        vendor("grandchild", rules={"extends": "child"}),
        vendor("first", manifest={"id": "same"}),
        vendor("second", manifest={"id": "same"}),
        vendor("heir", rules={"extends": "sound"}),
        vendor("sound"),
    ]
    orders = itertools.islice(itertools.permutations(plugins), 0, None, 719)
    engine, *others = (gearwise.Engine(plugins=order) for order in orders)
    assert [other.plugins for other in others] == [engine.plugins] * 7
    assert catalog_ids(engine) == ["heir", "sound"]
    text = causes(engine)
    assert "'nothing' is not a known name" in text["parent"]
    assert "Its plugin 'parent' is left out" in text["child"]
    assert "Its plugin 'child' is left out" in text["grandchild"]
    assert "taken by the plugin 'second'" in text["first"]
    assert "taken by the plugin 'first'" in text["second"]
    with pytest.raises(gearwise.GearwiseError, match="Its plugin 'parent' is left out"):
        engine.select(job(), "parent")


def test_one_that_is_out_anyway_takes_no_rival_with_it(vendor):
    greedy = vendor("greedy", rules={"id": "macron"}, manifest={"id": "sound"})
    assert list(causes(gearwise.Engine(plugins=[greedy, vendor("sound")]))) == ["greedy"]


def test_a_shipped_plugin_keeps_its_name(install):
    install("stober", HOOK + "def gearwise_catalogs(): return []")
    engine = gearwise.Engine(plugins=["stober"])
    assert [inner(p).distribution for p in engine.plugins if p.faults] == ["isolated_0"]
    assert inner(engine.rule_set("stober")).checks


def test_an_engine_has_only_the_plugins_that_it_names():
    assert catalog_ids(gearwise.Engine(plugins=[])) == []
    assert catalog_ids(gearwise.Engine(plugins=["nabtesco", "nabtesco"])) == ["nabtesco-rv-n"]
    with pytest.raises(gearwise.GearwiseError, match="Did you mean 'nabtesco'"):
        gearwise.Engine(plugins=["nabtesko"])


def test_registering_changes_one_engine(vendor):
    engine, other, own = gearwise.Engine(plugins=[]), gearwise.Engine(plugins=[]), vendor("own")
    assert catalog_ids(engine) == []
    engine.register(own, "in-house")
    engine.register(own, "in-house")
    assert [(p.name, inner(p).catalogs) for p in engine.plugins] == [("in-house", ("own",))]
    assert catalog_ids(other) == []


def test_objects_of_one_class_do_not_clash(vendor):
    objects = [Vendor(made.manifests, made.rule_files) for made in (vendor("b"), vendor("a"))]
    assert [inner(p).catalogs for p in gearwise.Engine(plugins=objects).plugins] == [("a",), ("b",)]


def test_an_engine_pickles_with_names_modules_and_faults(install, vendor):
    install("broken", "raise ValueError('no')")
    plugins = ["broken", "nabtesco", import_module("gearwise_neugart"), vendor("own")]
    engine = gearwise.Engine(plugins=plugins)
    before = engine.select(job()).to_dict()
    copy = pickle.loads(pickle.dumps(engine))
    assert copy.select(job()).to_dict() == before
    assert catalog_ids(copy) == [
        "nabtesco-rv-n",
        "neugart-ple",
        "neugart-plfe",
        "neugart-pln",
        "own",
    ]
    assert list(causes(copy)) == ["broken"]
