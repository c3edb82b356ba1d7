"""Impossible values are refused where they stand, and likely slips of units are warned of."""

import pytest

from gearwise import load_job
from support import job, write

SEGMENT = '[cycle]\nsegments = [\n{{ time = "{}", speed = "9 rpm", torque = "{}" }}]'
SCREW = '[mechanism]\ntype = "screw"\n{}\nlead = "5 mm"\n[[moves]]\ndistance = "1 m"\ntime = "2 s"'
PARTS = "model,ratio,efficiency [%],service_life [h]\nA,10,97,9000\n"
JOBS = "name,gearbox.ratio,mechanism.efficiency [%],load.emergency_stop_time [s]\n\n"
RULES = 'format = 1\nid = "x"\n{}\n'


@pytest.mark.parametrize(
    ("file", "content", "key"),
    [
        ("job.toml", SEGMENT.format("-1 s", "1 Nm"), "cycle.segments[0].time"),
        ("job.toml", SEGMENT.format("1 s", "NaN Nm"), "cycle.segments[0].torque"),
        ("job.toml", "\n[gearbox]\nratio = 0", "gearbox.ratio"),
        ("job.toml", "\n[gearbox]\nratio = nan", "gearbox.ratio"),
        ("job.toml", '\n[environment]\ntemperature = "-300 degC"', "environment.temperature"),
        ("job.toml", SCREW.format('efficiency = "970 %"'), "mechanism.efficiency"),
        ("job.toml", SCREW.format("efficiency = 97"), "mechanism.efficiency"),
        ("job.toml", SCREW.format('mass = "-5 kg"'), "mechanism.mass"),
        ("parts.csv", PARTS + "B,0,97,9000", "column B"),
        ("parts.csv", PARTS + "B,10,970,9000", "column C"),
        ("parts.csv", PARTS + "B,10,97,-9000", "column D"),
        ("parts.csv", PARTS + "a,10,97,9000", "column A"),
        ("jobs.csv", JOBS + "A,0,,", "column B"),
        ("jobs.csv", JOBS + "A,10,970,", "column C"),
        ("jobs.csv", JOBS + "A,10,,-1", "column D"),
        ("rules.toml", RULES.format("parameters.a = nan"), "parameters.a"),
        ("rules.toml", RULES.format('values.a = { formula = "1e999" }'), "values.a"),
        ("rules.toml", RULES.format('inputs.a = { range = "> 0", default = 0 }'), "inputs.a"),
        ("rules.toml", RULES.format('inputs.a = { range = "[2, 1]" }'), "inputs.a"),
    ],
)
def test_refused_with_its_place(run, file, content, key):
    result = run("batch" if file == "jobs.csv" else "validate", write(file, content))
    assert result.code == 2
    assert f"{file}:3: {key}" in result.out + result.err


def test_a_recording_whose_time_runs_backwards(run):
    write("log.csv", "time [s],speed [rpm],torque [Nm]\n0,5,1\n1,5,1\n-2,5,1\n3,5,1\n")
    assert "log.csv:4" in run("cycle", write("job.toml", 'cycle.trace.file = "log.csv"')).err


MOTOR = {"peak_torque": "5 Nm", "inertia": "1.2 kg*cm^2"}
GEARED = {"motor": MOTOR, "gearbox": {"ratio": 10}}
TRACE = {"file": "log.csv"}
AT_MOTOR = TRACE | {"at": "motor", "ratio": 10, "efficiency": 0.97}
STEADY = {"segments": [{"time": "1 s", "speed": "100 rpm", "torque": "20 Nm"}]}


def moved(distance, **mechanism):
    return {"mechanism": mechanism, "moves": [{"distance": distance, "time": "1 s"}]}


#: The key, a sound inertia in kg·m², and the job around it.
INERTIAS = [
    ("motor.inertia", 1.2e-4, lambda j: job(motor={"inertia": j})),
    ("motor.inertia", 1.4e-5, lambda j: {"motor": {"inertia": j}}),
    ("motor.inertia", 1.4e-5, lambda j: {"motor": {"inertia": j, "rated_torque": "0.6 Nm"}}),
    (
        "cycle.trace.motor_inertia",
        1.2e-4,
        lambda j: {"cycle": {"trace": AT_MOTOR | {"motor_inertia": j}}},
    ),
    ("load.inertia", 0.2, lambda j: job(load={"inertia": j})),
    ("load.inertia", 0.2, lambda j: {"cycle": {"trace": TRACE}, "load": {"inertia": j}}),
    ("load.inertia", 0.05, lambda j: GEARED | {"cycle": STEADY, "load": {"inertia": j}}),
    ("load.inertia", 0.05, lambda j: GEARED | {"load": {"inertia": j}}),
    ("load.inertia", 5e-4, lambda j: {"motor": MOTOR, "load": {"inertia": j}}),
    ("load.inertia", 5e-4, lambda j: {"motor": {"peak_torque": "5 Nm"}, "load": {"inertia": j}}),
    ("mechanism.inertia", 0.05, lambda j: GEARED | moved("90 deg", type="table", inertia=j)),
    (
        "mechanism.inertia",
        2e-3,
        lambda j: moved("1 m", type="belt", mass="20 kg", diameter="0.1 m", inertia=j),
    ),
    (
        "mechanism.inertia",
        7e-4,
        lambda j: moved("0.2 m", type="screw", mass="250 kg", lead="20 mm", inertia=j),
    ),
]


@pytest.mark.parametrize("slip", [1e-4, 1, 1e4])
@pytest.mark.parametrize(("key", "inertia", "around"), INERTIAS)
def test_an_inertia_ten_thousand_times_off(tmp_path, monkeypatch, key, inertia, around, slip):
    monkeypatch.chdir(tmp_path)
    speeds = [*range(0, 300, 15), *[300] * 40, *range(300, 0, -15), *[0] * 40]
    rows = (f"{n / 100},{rpm},{40 if n < 20 else 10}\n" for n, rpm in enumerate(speeds))
    write("log.csv", "time [s],speed [rpm],torque [Nm]\n" + "".join(rows))
    warnings = load_job(around(f"{inertia * slip:g} kg*m^2")).warnings
    assert [w.key for w in warnings if "10,000" in w.cure] == ([] if slip == 1 else [key])
