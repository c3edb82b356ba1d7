"""Makers' sizing examples, against figures recomputed from their inputs without rounding.

The sources give figures at the motor; these jobs end at the gearbox output, so the tests divide
by the ratio. The sources take g = 9.8, which makes their friction 0.07 % smaller.
"""

import pytest

from gearwise.machine.jobs import load_job
from jobs.figures import RPM, G, figures


def near(expected):
    return pytest.approx(expected, rel=1e-3)


def disc(diameter, thickness, density, **more):
    sizes = {"diameter": f"{diameter} mm", "thickness": f"{thickness} mm"}
    return {"shape": "disc", **sizes, "density": f"{density} kg/m^3", **more}


def test_ball_screw_behind_a_gear_from_the_yaskawa_sigma_v_manual():
    screw = {"type": "screw", "mass": "250 kg", "lead": "10 mm", "friction": 0.2}
    # The gear and coupling have 0.40 kg·cm² at the motor, and so four times that here.
    screw |= {"efficiency": 0.9, "inertia": "1.6 kg*cm^2", "bodies": [disc(20, 1000, 7870)]}
    move = {"distance": "0.275 m", "time": "1.2 s", "max_speed": "15 m/min", "pause": "0.3 s"}
    job = load_job({"mechanism": screw, "moves": [move]})
    accelerating, running = job.cycle["torque"][:2] / 2

    assert job.cycle["time"] == near([0.1, 1, 0.1, 0.3])
    assert figures(job)["top_speed"] == near(1500 * RPM)
    assert figures(job)["cycles_per_hour"] == near(2400)
    assert running == near(0.4333)
    assert running * 3000 * RPM == near(136.1)
    assert job.inputs["load.inertia"] / 4 == near(2.292e-4)
    # The source has 1.153, since it leaves the efficiency off the mass's inertia. We do not.
    assert accelerating == near(1.209)


def test_ball_screw_with_clamping_and_drag_from_the_fanuc_alpha_i_descriptions():
    screw = {"type": "screw", "mass": "1200 kg", "lead": "20 mm", "friction": 0.05}
    screw |= {"clamping_force": "490 N", "efficiency": "90 %", "drag": "0.8 Nm"}
    job = load_job({"mechanism": screw, "moves": [{"distance": "1 m", "time": "3 s"}]})
    assert job.cycle["torque"][1] == near(2.966)


def test_belt_behind_a_gear_pair_from_the_yaskawa_junma_catalogue():
    belt = {"type": "belt", "mass": "4 kg", "diameter": "64 mm", "friction": 0.2}
    belt |= {"efficiency": 0.9, "drag": "0.05 Nm"}
    belt |= {"bodies": [disc(64, 20, 2690, count=2), disc(100, 20, 7870)]}
    move = {"distance": "0.5 m", "time": "1.1 s", "max_speed": "30 m/min", "pause": "0.4 s"}
    job = load_job({"mechanism": belt, "moves": [move]})

    assert job.cycle["time"] == near([0.1, 0.9, 0.1, 0.4])
    assert figures(job)["top_speed"] == near(149.2 * RPM)
    assert job.inputs["load.inertia"] / 25 == near(1.638e-4 + 0.689e-4)
    # The source has 0.06686, since it divides the drag by the efficiency too. We do not.
    assert job.cycle["torque"][1] / 5 == near((0.2 * 4 * G * 0.032 / 0.9 + 0.05) / 5)
    theirs = load_job({"mechanism": belt | {"drag": f"{0.05 / 0.9} Nm"}, "moves": [move]})
    assert theirs.cycle["torque"][1] / 5 == near(0.06686)


def test_index_table_from_the_iko_catalogue():
    table = {"type": "table", "inertia": "0.012 kg*m^2", "drag": "0.1 Nm"}
    move = dict.fromkeys(("accelerate", "run", "decelerate"), "0.05 s")
    job = load_job(
        {"mechanism": table, "moves": [move | {"distance": "18 deg", "pause": "0.25 s"}]}
    )
    assert job.cycle["torque"] == near([0.8540, 0.1, -0.6540, 0])
    assert figures(job)["top_speed"] == near(30 * RPM)
    assert figures(job)["rms_torque"] == near(0.3819)


def test_actuator_in_cyclic_positioning_from_the_harmonic_drive_engineering_data():
    def job(inertia):
        move = dict.fromkeys(("accelerate", "run", "decelerate"), "0.1 s")
        table = {"type": "table", "inertia": f"{inertia} kg*m^2", "drag": "5 Nm"}
        return load_job({"mechanism": table, "moves": [move | {"speed": "40 rpm", "pause": "1 s"}]})

    with_actuator = job(1.3 + 0.86)
    found = figures(with_actuator)
    assert with_actuator.cycle["torque"] == near([95.48, 5, -85.48, 0])
    assert found["rms_torque"] == near(35.57)
    assert found["turned"] / found["time"] == near(6.154 * RPM)
    assert found["duty"] == near(0.2308)
    assert figures(job(1.3))["top_torque"] == near(59.45)
