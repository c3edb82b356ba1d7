"""A simulation in time steps, which shares nothing with the rules, runs the axes that pass."""

import itertools
import math
import random

import numpy as np
import pytest

import gearwise
from support import write

RPM, STEPS = math.pi / 30, 40
#: Within this share, the heat of a cycle that counts by its RMS may exceed the rating.
RIPPLE = 1.02
UNITS = {
    "motor": {
        "stall_torque": "Nm", "rated_torque": "Nm", "peak_torque": "Nm",
        "torque_at_top_speed": "Nm",
        "continuous_torque_at_top_speed": "Nm", "corner_speed": "rad/s", "rated_speed": "rad/s",
        "max_speed": "rad/s", "inertia": "kg*m^2", "thermal_time_constant": "s",
        "shaft_diameter": "mm", "brake_torque": "Nm", "brake_dynamic_torque": "Nm",
        "brake_closing_time": "s", "mass": "kg",
    },
    "gearbox": {
        "ratio": "", "nominal_torque": "Nm", "acceleration_torque": "Nm", "emergency_torque": "Nm",
        "nominal_input_speed": "rad/s", "max_input_speed": "rad/s", "efficiency": "",
        "inertia": "kg*m^2", "no_load_torque": "Nm", "max_input_bore": "mm",
        "output_shaft_diameter": "mm", "mass": "kg",
    },
    "coupling": {
        "type": None, "nominal_torque": "Nm", "max_speed": "rad/s", "torsional_stiffness": "Nm/rad",
        "inertia": "kg*m^2", "min_bore_1": "mm", "max_bore_1": "mm", "min_bore_2": "mm",
        "max_bore_2": "mm", "grip": None, "mass": "kg",
    },
}  # fmt: skip


def motor(r):
    rated, brake = r.uniform(2, 5), r.uniform(3, 8)
    torques = [rated * 1.2, rated, rated * 3, rated * r.uniform(1, 2), rated * 0.5]
    speeds = [r.uniform(150, 350), 314, r.uniform(450, 630)]
    rest = [r.uniform(1, 6) * 1e-4, r.choice([20, 600]), r.choice([14, 14, 14, 24])]
    return [
        *torques,
        *speeds,
        *rest,
        brake,
        brake * r.uniform(0.5, 1),
        r.uniform(0.01, 0.06),
        rated,
    ]


def gearbox(r):
    nominal = r.uniform(60, 160)
    torques, speeds = (
        [nominal, nominal * 1.8, nominal * 3],
        [r.uniform(200, 450), r.uniform(450, 700)],
    )
    losses = [r.uniform(0.9, 0.98), r.uniform(0.2, 2) * 1e-4, r.uniform(0.05, 0.3)]
    return [r.choice([4, 5, 7]), *torques, *speeds, *losses, 19, r.choice([16, 22]), nominal / 30]


def coupling(r):
    rating = r.uniform(200, 400)
    grip = f"12 mm: {rating * 0.1:.0f} Nm; 20 mm: {rating * 0.25:.0f} Nm; 30 mm: {rating:.0f} Nm"
    return [
        "bellows",
        rating,
        r.uniform(100, 400),
        5e5,
        r.uniform(1, 80) * 1e-4,
        12,
        30,
        12,
        30,
        grip,
        1,
    ]


@pytest.fixture(scope="module")
def parts(engine, tmp_path_factory):
    """Each kind's rows by model, and their catalogs."""
    r, folder, rows, catalogs = random.Random(1), tmp_path_factory.mktemp("parts"), {}, []
    for kind, make in {"motor": motor, "gearbox": gearbox, "coupling": coupling}.items():
        rows[kind] = {f"{kind}{n}": dict(zip(UNITS[kind], make(r), strict=True)) for n in range(5)}
        header = ["model", *(f"{n} [{unit}]" if unit else n for n, unit in UNITS[kind].items())]
        lines = [header, *([model, *row.values()] for model, row in rows[kind].items())]
        text = "\n".join(",".join(map(str, line)) for line in lines)
        catalogs.append(engine.catalog(write(folder / f"{kind}.csv", text), kind=kind))
    return rows, catalogs


def any_load(r):
    """Phases of (time, first speed, last speed, torque), the inertia, and a stop's time."""
    inertia, weight, phases = r.uniform(0.002, 0.05), r.choice([0, 0, r.uniform(1, 15)]), []
    stretch = r.choice([1, 1, 30])
    for sign in (1, -1):
        speed, ramp, drag = sign * r.uniform(10, 90), r.uniform(0.05, 0.5), sign * r.uniform(0, 18)
        phases += [
            (ramp, 0, speed, weight + drag + inertia * speed / ramp),
            (r.uniform(0.1, 2) * stretch, speed, speed, weight + drag),
            (ramp, speed, 0, weight + drag - inertia * speed / ramp),
            (r.uniform(0.1, 3) * stretch, 0, 0, weight),
        ]
    return phases, inertia, weight, r.uniform(0.02, 0.4)


def as_job(load, models):
    phases, inertia, _, stop = load
    segments = [
        {
            "time": f"{t!r} s",
            "speed": [f"{a:.9f} rad/s", f"{b:.9f} rad/s"],
            "torque": f"{torque:.9f} Nm",
        }
        for t, a, b, torque in phases
    ]
    tables = {
        "inertia": f"{inertia!r} kg*m^2",
        "emergency_stop_time": f"{stop!r} s",
        "shaft": "24 mm",
    }
    return {"cycle": {"segments": segments}, "load": tables} | {
        k: {"model": m} for k, m in models.items()
    }


def exceeded(load, motor, gear, link, limit=math.inf):
    """The names of the ratings that the axis exceeds."""
    phases, inertia, weight, stop = load
    ratio, middle = gear["ratio"], (np.arange(STEPS) + 0.5) / STEPS
    dt = np.repeat([t / STEPS for t, *_ in phases], STEPS)
    speed = np.concatenate([a + (b - a) * middle for _, a, b, _ in phases])
    rate = np.repeat([(b - a) / t for t, a, b, _ in phases], STEPS)
    at_link = np.repeat([phase[3] for phase in phases], STEPS)
    at_gear = at_link + link["inertia"] * rate
    rotor, fast = motor["inertia"] + gear["inertia"], abs(speed) * ratio
    through = np.where(at_gear * speed > 0, 1 / gear["efficiency"], 1) * at_gear / ratio
    torque = through + rotor * rate * ratio + gear["no_load_torque"] * np.sign(speed)

    def peak(n):
        ends = (
            [motor["corner_speed"], motor["max_speed"]],
            [motor["peak_torque"], motor["torque_at_top_speed"]],
        )
        return np.minimum(np.interp(n, *ends), limit)

    def continuous(n):
        torques = [
            motor[name]
            for name in ("stall_torque", "rated_torque", "continuous_torque_at_top_speed")
        ]
        return np.interp(n, [0, motor["rated_speed"], motor["max_speed"]], torques)

    def mean(x):
        return (x * dt).sum() / dt.sum()

    # Iron losses follow the speed, and average out over a short cycle as the copper's do.
    is_short = dt.sum() < motor["thermal_time_constant"] / 10
    heating = (torque / continuous(mean(fast) if is_short else fast)) ** 2
    decay, heat, hottest = np.exp(-dt / motor["thermal_time_constant"]), 0.0, 0.0
    for lap in range(2):
        for kept, steady in zip(decay.tolist(), heating.tolist(), strict=True):
            heat = steady + (heat - steady) * kept
            hottest = max(hottest, heat * lap)
        heat /= 1 - decay.prod()

    all_inertia = rotor + (inertia + link["inertia"]) / ratio**2

    def stops(torque_at, delay=0.0):
        n, step = fast.max(), stop / 200
        for k in range(201):
            n += (weight / ratio - (torque_at(n) if k * step >= delay else 0)) / all_inertia * step
            if n <= 0:
                return True
        return False

    by_brake = stops(
        lambda _: motor["brake_dynamic_torque"], motor["brake_closing_time"] - stop / 200
    )
    grips = [float(point.split()[2]) for point in link["grip"].split(";")]
    grip = min(np.interp([gear["output_shaft_diameter"], 24], [12, 20, 30], grips))
    holds = {
        "peak curve": (abs(torque) <= peak(fast) * (1 + 1e-6)).all(),
        "motor speed": fast.max() <= motor["max_speed"],
        "heat": hottest <= (1.051 if is_short else RIPPLE),
        "stop": by_brake or (not weight and stops(peak)),
        "holding brake": weight <= motor["brake_torque"] * ratio,
        "input bore": motor["shaft_diameter"] <= gear["max_input_bore"],
        "gear peak": abs(at_gear).max() <= gear["acceleration_torque"],
        "gear mean": (mean(abs(speed * at_link**3)) / mean(abs(speed))) ** (1 / 3)
        <= gear["nominal_torque"],
        "gear speed": fast.max() <= gear["max_input_speed"]
        and mean(fast) <= gear["nominal_input_speed"],
        "gear stop": inertia * abs(speed).max() / stop + weight <= gear["emergency_torque"],
        "coupling torque": abs(at_link).max() <= min(link["nominal_torque"], grip),
        "coupling speed": abs(speed).max() <= link["max_speed"],
    }
    return [name for name, held in holds.items() if not held]


def test_no_rating_is_exceeded_in_the_passing_ones_of_10_000_axes(engine, parts):
    (rows, catalogs), r = parts, random.Random(2)
    loads = [any_load(r) for _ in range(10_000)]
    picks = [{kind: r.choice(list(own)) for kind, own in rows.items()} for _ in loads]
    jobs = list(map(gearwise.load_job, map(as_job, loads, picks)))
    passes = [
        engine.screen(jobs, catalogs, kind=k).passed.any(axis=1) for k in ("gearbox", "coupling")
    ]
    passing = np.logical_and(*passes)

    def simulated(at):
        return exceeded(loads[at], *(rows[kind][model] for kind, model in picks[at].items()))

    assert 1000 < passing.sum() < 9000
    assert {at: found for at in np.flatnonzero(passing) if (found := simulated(at))} == {}
    # The simulation does find faults, of each main sort, among those that do not pass.
    faults = set(itertools.chain(*map(simulated, np.flatnonzero(~passing)[:1500])))
    assert {"peak curve", "motor speed", "heat", "stop", "coupling torque"} <= faults


def test_nor_in_the_sets_that_a_search_finds(engine, parts):
    (rows, catalogs), r, count = parts, random.Random(3), 0
    for load in (any_load(r) for _ in range(25)):
        for found in engine.train(as_job(load, {}), catalogs).sets:
            chosen = (rows[kind][model] for kind, model in found.models.items())
            limit = found.torque_limit.value if found.torque_limit else math.inf
            assert found.verdict != "pass" or exceeded(load, *chosen, limit) == []
            count += found.verdict == "pass"
    assert count > 25
