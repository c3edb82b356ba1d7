"""A mutated job or rule file is refused, or else it can be selected, explained and serialised."""

import copy
import json
import tomllib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gearwise.machine.recordings.example import example_recording
from support import ROOT, job, write


def read(*patterns):
    files = sorted(file for pattern in patterns for file in ROOT.glob(pattern))
    return [tomllib.loads(file.read_text("utf-8")) for file in files]


JOBS = read("engine/gearwise/machine/starters/*.toml")
RULES = [
    {key: value for key, value in rules.items() if key != "examples"}
    for rules in read("rules/*.toml", "plugins/*/rules/*.toml")
    if rules.get("role", "maker") == "maker"
]
FIGURES = ["0", "-1", "1e-30", "1e-9", "0.5", "7", "1e9", "1e30"]
ODD = [
    0,
    -1,
    1e-300,
    1e30,
    float("nan"),
    True,
    "",
    "x",
    "[b]\x1b",
    "endless",
    "1/0",
    [],
    {},
    [0, 0],
]
PARTS = (
    "model,ratio,nominal_torque [Nm],acceleration_torque [Nm],efficiency [%],inertia [kgcm2]\n"
    "A,10,60,90,97,0.5\nB,4,5,,,\nC,50,900,1500,90,2\n"
)
COUPLINGS = "model,type,nominal_torque [Nm],inertia [kgcm2]\nA,bellows,60,0.5\nB,elastomer,5,\n"


def places(node):
    """Each table or list with each of its keys."""
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@st.composite
def mutated(draw, originals):
    random = draw(st.randoms(use_true_random=True))
    data = copy.deepcopy(random.choice(originals))
    for _ in range(random.choice([1, 1, 2, 3])):
        spots = [(n, k) for n, k in places(data) if k not in ("title", "note", "source")]
        node, key = random.choice(spots)
        old, way = node[key], random.random()
        if way < 0.15:
            del node[key]
        elif way < 0.25:
            node[key] = copy.deepcopy(random.choice(ODD))
        elif isinstance(old, str) and old.lstrip("-")[:1].isdigit() and " " in old:
            node[key] = f"{random.choice(FIGURES)} {old.partition(' ')[2]}"
        elif type(old) in (int, float):
            node[key] = float(random.choice(FIGURES))
        elif key in ("formula", "by"):
            node[key] = f"({old}) {random.choice('*/')} {random.choice(FIGURES)}"
        else:
            peers = [n[k] for n, k in places(random.choice(originals)) if k == key]
            node[key] = copy.deepcopy(random.choice(peers or [old]))
    return data


def works_if_valid(run, file, *options):
    if run("validate", file).code:
        return
    for command in (("select", "job.toml"), ("explain", "job.toml", "A")):
        text, data = run(*command, *options), run(*command, *options, "--json")
        assert text.code == data.code
        assert "\x1b" not in text.out + text.err
        result = json.loads(data.out, parse_constant=pytest.fail)
        if data.code == 2:  # what only a command needs may still be lacking, such as a cycle
            assert all(error["cure"] for error in result["errors"])
        else:
            assert text.out


FUZZ = settings(max_examples=25, suppress_health_check=list(HealthCheck))


@FUZZ
@given(mutated(JOBS))
def test_a_job(run, data):
    write("recording.csv", example_recording())
    works_if_valid(run, write("job.toml", data), "--catalog", write("parts.csv", PARTS))


@FUZZ
@given(mutated(RULES))
def test_a_rule_file(run, data):
    motor = {"inertia": "1 kgcm2", "rated_torque": "2 Nm", "shaft": "14 mm"}
    write("job.toml", job(motor=motor, load={"inertia": "0.2 kgm2", "radial_force": "500 N"}))
    parts = write("parts.csv", COUPLINGS if "coupling" in str(data.get("selects")) else PARTS)
    works_if_valid(run, write("rules.toml", data), "--catalog", parts, "--rules", "rules.toml")
