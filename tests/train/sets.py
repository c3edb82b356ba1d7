"""Jobs for `train`, and the verdict that `select` gives on a set."""

import tomllib
from importlib import resources

WORST_LAST = ["pass", "incomplete", "not_recommended", "fail"]


def train(engine, *args, **more):
    return engine.train(*args, **more)


def vertical_axis(**tables):
    """The starter, with no motor and no ratio."""
    data = tomllib.loads((resources.files("gearwise.machine") / "starters/rack.toml").read_text())
    return {key: data[key] for key in ("mechanism", "moves")} | tables


def plus(base, tables):
    return base | {name: base.get(name, {}) | table for name, table in tables.items()}


def selected(engine, data, catalogs=None, **more):
    """The gearbox and the coupling that a job names, as `select` judges them."""
    return [
        engine.select(data, catalogs, kind=kind, **more).candidates[0]
        for kind in ("gearbox", "coupling")
    ]


def worst(*candidates):
    return max((candidate.verdict for candidate in candidates), key=WORST_LAST.index)
