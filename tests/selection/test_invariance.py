"""Saying the same thing in another way changes no result."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rule_support import table
from support import ROOT

RULES = st.sampled_from(["macron", "cgi", "dutch-ks", "apex"])
SPEEDS = st.sampled_from([0, 0, 60, 300, -120, -300])
SEGMENT = st.tuples(
    st.sampled_from([0.1, 0.2, 0.3, 0.6, 1.2, 600.0]),
    SPEEDS,
    SPEEDS,
    st.integers(-90, 90),
    st.sampled_from([0, 500, 1500]),
)
PAUSE = st.tuples(st.sampled_from([0.4, 0.8, 2.0]), st.just(0), st.just(0), st.just(5), st.just(0))
CYCLES = st.lists(SEGMENT | PAUSE, min_size=1, max_size=5).filter(
    lambda cycle: any(start or end for _, start, end, _, _ in cycle)
)
METRIC = ((1, "s"), (1, "rpm"), (1, "N*m"), (1, "N"), (1, "kg*cm^2"))
OTHER = (
    (1 / 60, "min"),
    (6, "deg/s"),
    (1 / (4.4482216152605 * 0.0254), "lb-in"),
    (1 / 4.4482216152605, "lbf"),
    (1e-4 / (4.4482216152605 * 0.0254), "lb-in-s2"),
)
few = settings(max_examples=25)


def written(cycle, units=METRIC):
    time, speed, torque, force, inertia = (
        lambda figure, scale=scale, unit=unit: f"{figure * scale!r} {unit}" for scale, unit in units
    )
    segments = [
        {
            "time": time(t),
            "speed": [speed(a), speed(b)],
            "torque": torque(m),
            "radial_force": force(f),
        }
        for t, a, b, m, f in cycle
    ]
    motor = {"peak_torque": torque(9), "rated_torque": torque(4), "inertia": inertia(1.2)}
    return {"cycle": {"segments": segments}, "motor": motor, "gearbox": {"ratio": [9, 10]}}


def result(engine, job, rules, catalogs=("apex-af",)):
    candidates = engine.select(job, catalogs, rules).candidates
    words = [(c.model, c.verdict, c.governing, [k.status for k in c.checks]) for c in candidates]
    return words, [check.utilization or 0.0 for c in candidates for check in c.checks]


def assert_same(one, other):
    assert one[0] == other[0]
    assert one[1] == pytest.approx(other[1], rel=1e-8, abs=1e-10)


def split(cycle, index):
    index %= len(cycle)
    t, a, b, *rest = cycle[index]
    middle = a + (b - a) / 4
    halves = [(t / 4, a, middle, *rest), (t * 3 / 4, middle, b, *rest)]
    return cycle[:index] + halves + cycle[index + 1 :]


CHANGES = {
    "split": split,
    "repeated": lambda cycle, k: cycle * (2 + k % 2),
    "rotated": lambda cycle, k: cycle[k % len(cycle) :] + cycle[: k % len(cycle)],
    "mirrored": lambda cycle, _: [(t, -a, -b, -m, -f) for t, a, b, m, f in cycle],
}


@pytest.mark.parametrize("change", CHANGES)
@few
@given(cycle=CYCLES, rules=RULES, k=st.integers(0, 4))
def test_the_same_cycle_written_otherwise(engine, change, cycle, rules, k):
    other = written(CHANGES[change](cycle, k))
    assert_same(result(engine, written(cycle), rules), result(engine, other, rules))


@few
@given(CYCLES, RULES)
def test_other_units(engine, cycle, rules):
    assert_same(result(engine, written(cycle), rules), result(engine, written(cycle, OTHER), rules))


@few
@given(CYCLES, st.permutations(["apex-ab", "apex-af", "apex-peii", "neugart-ple"]))
def test_the_order_of_catalogs(engine, cycle, order):
    job = written(cycle)
    assert_same(result(engine, job, None, order), result(engine, job, None, sorted(order)))


@settings(max_examples=8)
@given(CYCLES, st.integers())
def test_the_order_of_rows(engine, cycle, seed):
    header, *rows = (ROOT / "plugins/gearwise_apex/catalogs/apex_af.csv").read_text().splitlines()
    shuffled = random.Random(seed).sample(rows, len(rows))
    one, other = (table(engine, "\n".join([header, *order])) for order in (rows, shuffled))
    job = written(cycle)
    assert_same(result(engine, job, None, [one]), result(engine, job, None, [other]))
