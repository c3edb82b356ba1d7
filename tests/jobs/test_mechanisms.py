import math
import pickle

import numpy as np
import pytest

from gearwise.core.search.vary import changed
from gearwise.machine.jobs import load_job
from jobs.figures import G, fault_of, faults_of, figures

# 1 m/s and 2 m/s². Its segments are: accelerate, run, decelerate, pause.
UP = {
    "distance": "1.5 m",
    "accelerate": "0.5 s",
    "run": "1 s",
    "decelerate": "0.5 s",
    "pause": "1 s",
}
DOWN = UP | {"distance": "-1.5 m"}
TURN = {"distance": "1 rev", "accelerate": "1 s", "decelerate": "1 s", "pause": "1 s"}


def linear(*moves, type="rack", **keys):
    """10 kg on a radius of 0.1 m."""
    mechanism = {"type": type, "mass": "10 kg", "diameter": "200 mm", **keys}
    return {"mechanism": mechanism, "moves": list(moves or [UP])}


def arm(*moves, **keys):
    """4 kg at 0.5 m, which is 1 kg·m²."""
    return {"mechanism": {"type": "arm", "mass": "4 kg", "radius": "0.5 m", **keys}, "moves": moves}


def table(**keys):
    return {"mechanism": {"type": "table", **keys}, "moves": [TURN]}


def column(source, name="torque"):
    return load_job(source).cycle[name]


def test_efficiency_divides_while_driving_multiplies_while_driven_and_rests_at_rest():
    lift = [G + 2, G, G - 2]
    found = column(linear(UP, DOWN, incline="90 deg", efficiency=0.8))
    assert found == pytest.approx([*(f / 0.8 for f in lift), G, *(f * 0.8 for f in lift[::-1]), G])
    found = column(linear(DOWN, incline="90 deg", efficiency=0.8, back_efficiency=0.5))
    assert found[1] == pytest.approx(G * 0.5)


def test_efficiency_spares_inertia_and_drag():
    found = column(linear(efficiency=0.5, inertia="0.3 kg*m^2", drag="1 Nm"))
    assert found == pytest.approx([2 / 0.5 + 6 + 1, 1, -2 * 0.5 - 6 + 1, 0])


def test_on_an_incline_friction_opposes_the_motion_and_ends_at_rest():
    found = column(linear(UP, DOWN, incline="30 deg", friction=0.1, force="20 N"))
    held, friction = G / 2 + 2, 0.1 * G * math.sqrt(3) / 2
    assert found[1::2] == pytest.approx([held + friction, held, held - friction, held])


def test_a_counterweight_takes_weight_and_adds_inertia():
    job = load_job(linear(incline="90 deg", counterweight="8 kg"))
    assert job.cycle["torque"][[0, 3]] == pytest.approx([0.1 * (2 * G + 18 * 2), 0.2 * G])
    assert job.inputs["load.inertia"] == pytest.approx(0.18)


def test_payload_and_force_belong_to_their_move_and_its_pause():
    loaded = UP | {"payload": "5 kg", "force": "100 N"}
    job = load_job(linear(loaded, DOWN, incline="90 deg", force="10 N"))
    assert job.cycle["torque"][[0, 3, 7]] == pytest.approx(
        [1.5 * (G + 2) + 10, 1.5 * G + 10, G + 1]
    )
    assert job.inputs["load.inertia"] == pytest.approx(0.15)
    assert any("helps the motion in move 2" in note for note in job.motion.notes)


def test_the_holding_torque_reaches_the_peak_even_without_a_pause():
    job = load_job(linear(DOWN | {"pause": "0 s"}, incline="90 deg", efficiency=0.5))
    assert figures(job)["top_torque"] == pytest.approx(G)
    assert job.cycle["torque"][job.cycle["moving"] == 0] == pytest.approx([G])
    assert (figures(job)["duty"], job.cycle.on_time) == (1, math.inf)


def test_a_belt_loads_the_shaft_with_both_strands():
    assert column(linear(type="belt", pretension="300 N"), "radial_force") == pytest.approx(
        [620, 600, 620, 600]
    )
    job = load_job(linear(type="belt"))
    assert job.cycle["radial_force"] == pytest.approx([60, 40, 60, 40])
    assert any("largest pull, 20 N" in note for note in job.motion.notes)


def test_a_pinion_loads_the_shaft_along_its_line_of_action():
    straight = load_job(linear()).cycle
    assert straight["radial_force"][0] == pytest.approx(20 / math.cos(math.radians(20)))
    assert np.isnan(straight["axial_force"]).all()
    helical = load_job(linear(helix_angle="45 deg", pressure_angle="45 deg")).cycle
    assert (helical["radial_force"][0], helical["axial_force"][0]) == pytest.approx(
        (20 * 3**0.5, 20)
    )


def test_a_winch_carries_both_ropes():
    found = column(linear(type="winch", incline="90 deg", counterweight="8 kg"), "radial_force")
    assert found[[0, 3]] == pytest.approx([10 * (G + 2) + 8 * (G - 2), 18 * G])


def test_own_bearings_keep_forces_off_and_a_typed_force_adds():
    assert np.isnan(column(linear(own_bearings=True), "radial_force")).all()
    source = linear(type="belt", pretension="300 N") | {"load": {"radial_force": "-50 N"}}
    assert column(source, "radial_force")[1] == pytest.approx(650)


@pytest.mark.parametrize(
    ("body", "inertia"),
    [
        ({"shape": "disc", "mass": "8 kg", "diameter": "1 m"}, 8 * 0.5**2 / 2),
        ({"shape": "tube", "mass": "8 kg", "diameter": "1 m", "bore": "0.6 m"}, 4 * (0.25 + 0.09)),
        (
            {
                "shape": "tube",
                "density": "2 kg/dm^3",
                "diameter": "2 m",
                "bore": "1 m",
                "thickness": "1 mm",
            },
            math.pi * 2 / 2 * (1 - 0.5**4),
        ),
        (
            {
                "shape": "block",
                "density": "1 kg/m^3",
                "length": "4 m",
                "width": "3 m",
                "thickness": "2 m",
            },
            24 * 25 / 12,
        ),
        ({"shape": "disc", "mass": "8 kg", "diameter": "1 m", "offset": "2 m", "count": 3}, 3 * 33),
        ({"shape": "point", "mass": "3 kg", "offset": "2 m"}, 12),
    ],
)
def test_inertia_of_shapes(body, inertia):
    assert load_job(table(bodies=[body])).inputs["load.inertia"] == pytest.approx(inertia)


def test_a_table_presses_on_the_gearbox_with_its_known_weight():
    assert column(table(mass="5 kg", radius="1 m"), "axial_force") == pytest.approx([5 * G] * 3)
    assert np.isnan(column(table(inertia="5 kg*m^2"), "axial_force")).all()


@pytest.mark.parametrize("degrees", [30, 150, 720])
def test_an_arm_follows_its_equation_of_motion(degrees):
    out = {"distance": f"{degrees} deg", "time": "2 s", "law": "cycloid"}
    back = out | {"distance": f"-{degrees} deg"}
    job = load_job(arm(out, back, start_angle="-60 deg", efficiency=0.8))

    turn = np.linspace(0, math.tau, 200_001)
    reach = math.radians(degrees)
    angle = math.radians(-60) + reach * (turn - np.sin(turn)) / math.tau
    demand = reach * math.tau / 4 * np.sin(turn) + 2 * G * np.cos(angle)
    # The way back is the way out run backwards: the same demand, with the power reversed.
    torque = abs(np.concatenate([demand / 0.8, demand * 0.8]))
    found = figures(job)
    assert found["top_torque"] == pytest.approx(torque.max(), rel=3e-4)
    assert found["rms_torque"] == pytest.approx(np.sqrt(np.mean(torque**2)), rel=3e-4)
    mean = np.cbrt(np.average(torque**3, weights=np.tile(1 - np.cos(turn), 2)))
    assert found["mean_torque"] == pytest.approx(mean, rel=3e-4)
    assert (job.cycle.moves, job.warnings) == (2, ())
    assert "load.travel_per_angle" not in job.inputs


def test_an_arm_holds_its_payload_where_it_picks_it_up():
    up = {"distance": "90 deg", "time": "9 s", "payload": "2 kg", "pause": "1 s"}
    down = {"distance": "-90 deg", "time": "9 s", "pause": "1 s"}
    cycle = load_job(
        arm(up, down, bodies=[{"shape": "point", "mass": "5 kg", "offset": "-0.2 m"}])
    ).cycle
    assert cycle["torque"][cycle["moving"] == 0] == pytest.approx([2 * G, 0, 0, G], abs=1e-9)
    assert cycle["radial_force"][0] == pytest.approx(11 * G)
    assert cycle.moves == 2


def test_accuracy_as_travel_becomes_an_angle_and_survives_a_change():
    job = load_job(linear() | {"accuracy": {"limit": "0.2 mm", "max_lost_motion": "1 mrad"}})
    for same in (job, changed(job, {("gearbox", "ratio"): 5}), pickle.loads(pickle.dumps(job))):
        assert same.inputs["load.travel_per_angle"] == pytest.approx(0.1)
        assert same.inputs["accuracy.limit"] == pytest.approx(0.002)
        assert same.inputs["accuracy.max_lost_motion"] == pytest.approx(0.001)


@pytest.mark.parametrize(
    ("source", "key"),
    [
        (linear() | {"load": {"inertia": "1 kg*m^2"}}, "load.inertia"),
        (linear(lead="10 mm"), "mechanism.diameter"),
        (linear(type="screw", lead="10 mm"), "mechanism.diameter"),
        (linear(type="screw", diameter=None), "mechanism.lead"),
        (linear(type="conveyor"), "mechanism.type"),
        (linear(mass=None), "mechanism.mass"),
        (linear(incline="120 deg"), "mechanism.incline"),
        (linear(efficiency=90), "mechanism.efficiency"),
        (linear(UP | {"torque": "1 Nm"}), "moves[0].torque"),
        (linear(bodies=[{"shape": "disc", "diameter": "1 m"}]), "mechanism.bodies[0]"),
        (linear(bodies=[{"shape": "point", "mass": "1 kg"}]), "mechanism.bodies[0]"),
        (linear(bodies=[3]), "mechanism.bodies[0]"),
        (linear(3), "moves[0]"),
        (linear() | {"moves": 3}, "moves"),
        (linear() | {"load": 3}, "load"),
        (table(), "mechanism.inertia"),
        (table(mass="5 kg", inertia="1 kg*m^2"), "mechanism.radius"),
        (table(inertia="1 kg*m^2", friction=0.1), "mechanism.friction"),
        (table(inertia="1 kg*m^2") | {"accuracy": {"limit": "1 mm"}}, "accuracy.limit"),
        (arm({"distance": "1000 rev", "time": "1 h"}), "moves[0]"),
    ],
)
def test_refusals(source, key):
    assert fault_of(source).key == key


def test_faults_of_figures_keys_bodies_and_moves_come_together():
    tube = {"shape": "tube", "mass": "1 kg", "diameter": "1 m", "bore": "2 m"}
    source = linear(
        UP | {"run": "1 kg"}, UP | {"max_speed": "1 mm/s"}, mass="1 m", radius="1 m", bodies=[tube]
    )
    assert {fault.key for fault in faults_of(source)} == {
        "mechanism.mass",
        "mechanism.radius",
        "mechanism.bodies[0]",
        "moves[0].run",
        "moves[1]",
    }


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (arm({"distance": "90 deg", "time": "1 s"}), "ends 90 deg from"),
        (linear(type="winch"), "would have to push"),
        (linear(friction=20), "friction is unlikely"),
        (table(inertia="1 kg*m^2", efficiency=0.9), "no effect"),
    ],
)
def test_warnings(source, words):
    (warning,) = load_job(source).warnings
    assert words in warning.message
