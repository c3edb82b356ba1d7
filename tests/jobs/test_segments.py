import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from gearwise.core import limits
from gearwise.core.search.vary import changed
from gearwise.machine.jobs import load_job
from jobs.figures import RPM, fault_of, faults_of, figures


def segment(time, speed, torque=0, **more):
    speeds = [f"{s} rpm" for s in speed] if isinstance(speed, tuple) else f"{speed} rpm"
    return {"time": f"{time} s", "speed": speeds, "torque": f"{torque} Nm", **more}


def job(*segments, **tables):
    return {"cycle": {"segments": list(segments)}, **tables}


MOVE = [
    segment(0.2, (0, 300), 40),
    segment(0.4, 300, 10),
    segment(0.2, (300, 0), -30),
    segment(1.2, 0),
]


def test_one_move_gives_the_figures_worked_by_hand():
    found = figures(load_job(job(*MOVE)))
    assert found["duty"] == pytest.approx(0.4)
    assert found["cycles_per_hour"] == pytest.approx(1800)
    assert found["top_speed"] == pytest.approx(300 * RPM)
    assert found["top_acceleration"] == pytest.approx(1500 * RPM)
    cubes = 30 * 40**3 + 120 * 10**3 + 30 * 30**3
    assert found["mean_torque"] == pytest.approx((cubes / 180) ** (1 / 3))


@pytest.mark.parametrize(
    "same",
    [
        MOVE[2:] + MOVE[:2],
        [MOVE[0], segment(0.1, 300, 10), segment(0.3, 300, 10), *MOVE[2:]],
        [
            segment(0.2, (0, -300), -40),
            segment(0.4, -300, -10),
            segment(0.2, (-300, 0), 30),
            MOVE[3],
        ],
    ],
    ids=["started elsewhere", "split", "flipped"],
)
def test_the_same_cycle_written_otherwise_gives_the_same_figures(same):
    assert figures(load_job(job(*same))) == pytest.approx(figures(load_job(job(*MOVE))))
    assert load_job(job(*same)).cycle.on_time == pytest.approx(0.8)


def test_a_ramp_through_zero_is_split_and_each_reversal_ends_a_move():
    cycle = load_job(job(segment(4, (-100, 300)), segment(4, (300, -100)))).cycle
    assert cycle["time"] == pytest.approx([1, 3, 3, 1])
    assert cycle["speed"] / RPM == pytest.approx([-50, 150, 150, -50])
    assert (cycle.moves, cycle.on_time) == (2, math.inf)


def test_a_cycle_that_never_stops_has_no_moves():
    assert load_job(job(segment(1, (100, 200)), segment(1, (200, 100)))).cycle.moves == 0


def test_a_dwell_is_a_pause_though_it_creeps():
    found = load_job(job(segment(1, 100, 5), segment(3, 1, 5, dwell=True)))
    assert (figures(found)["duty"], found.cycle.moves, found.cycle.on_time) == (0.25, 1, 1)


def test_forces_are_unknown_unless_asked_and_else_fall_back_on_the_load():
    some = [segment(1, 100, radial_force="900 N"), segment(1, 0)]
    assert list(load_job(job(*some)).cycle["radial_force"]) == [900, 0]
    cycle = load_job(job(*some, load={"radial_force": "200 N"})).cycle
    assert list(cycle["radial_force"]) == [900, 200]
    assert np.isnan(cycle["axial_force"]).all()


def test_the_pause_names_the_key_that_lengthens_it():
    loaded = load_job(job(*MOVE))
    pause = loaded.motion.pause
    longer = changed(loaded, {pause.key: "3.2 s"})
    assert figures(longer)["duty"] == pytest.approx(0.2)
    assert longer.cycle["time"][pause.segment] == 3.2


def test_all_faults_come_at_once_with_their_lines(tmp_path):
    file = tmp_path / "axis.toml"
    file.write_text(
        "[cycle]\nsegments = [\n"
        '{ time = "-1 s", speed = "3 rpm", torque = "1 Nm" },\n'
        '{ time = "1 s", speed = 300, torque = "1 Nm" },\n'
        '{ time = "1 s", speed = "3 rpm", torque = "1 kg" },\n'
        ']\n[motor]\ninertai = "1 kg*cm^2"\n[gearbox]\nratio = [12, 8]\n'
    )
    assert [(fault.line, fault.key) for fault in faults_of(file)] == [
        (3, "cycle.segments[0].time"),
        (4, "cycle.segments[1].speed"),
        (5, "cycle.segments[2].torque"),
        (8, "motor.inertai"),
        (10, "gearbox.ratio"),
    ]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (job(segment(1, 0, 5)), "never moves"),
        ({"cycle": {}}, "no segments"),
        ({"cycle": 3}, "Expected a table"),
        ({"cycle": {"segments": "none"}}, "Expected a list"),
        (job(*[MOVE[1]] * (limits.SEGMENTS + 1)), "limit"),
        (job(*MOVE, motor={"rated_torque": "6 Nm", "peak_torque": "5 Nm"}), "is above"),
        (job(*MOVE, accuracy={"limit": "0.1 mm"}), "not known to be linear"),
        (job(*MOVE, accuracy={"limit": "1 min"}), "arcmin"),
        (job(*MOVE, accuracy={"limit": "0 mm"}), "above zero"),
        ({"moves": [{"pause": "1 s"}]}, "needs [mechanism]"),
        ({"mechanism": {"type": "table", "inertia": "1 kg*m^2"}}, "needs [[moves]]"),
        (job(*MOVE, mechanism={"type": "table"}, moves=[{"pause": "1 s"}]), "more than once"),
    ],
)
def test_refusals(source, words):
    assert words in str(fault_of(source))


@pytest.mark.parametrize(
    ("source", "key"),
    [
        (job(*MOVE, load={"inertia": "2000 kg*m^2"}), "load.inertia"),
        (job(*MOVE, motor={"inertia": "1.2 kg*m^2", "peak_torque": "5 Nm"}), "motor.inertia"),
        (job(segment(1, 100), segment(1, 0), motor={}), "cycle.segments[0].speed"),
        (job(segment(1, "2.865")), "cycle.segments[0].speed"),
        (job(segment(0.5, "3.000")), "cycle.segments[0].speed"),
        (job(segment(1, 300000)), "cycle"),
    ],
)
def test_likely_slips_get_a_warning(source, key):
    assert [warning.key for warning in load_job(source).warnings] == [key]


def test_an_accuracy_limit_may_be_travel_if_the_lead_is_known():
    source = job(*MOVE, load={"travel_per_angle": "10 mm/rev"}, accuracy={"limit": "25 um"})
    assert load_job(source).inputs["accuracy.limit"] == pytest.approx(math.tau / 400)


def test_a_job_pickles_and_gives_back_what_was_written():
    loaded = pickle.loads(pickle.dumps(load_job(job(*MOVE))))
    assert loaded.to_dict() == job(*MOVE)
    assert figures(loaded)["duty"] == pytest.approx(0.4)


def test_typed_segments_load_no_code_for_mechanisms_or_recordings():
    script = (
        "import sys; from gearwise.machine.jobs import load_job\n"
        f"load_job({job(*MOVE)!r})\n"
        "print([m for m in sys.modules if 'mechanisms' in m or 'recordings' in m])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
