import hashlib
import shutil
import tomllib
from pathlib import Path

import pytest

import gearwise
from gearwise.api.facade import inner
from support import job, write

HEAD = "model,ratio,mass [kg],efficiency [%],acceleration_torque [Nm],max_input_speed [rpm]\n"
RULES = {"format": 1, "id": "acme", "title": "Acme", "version": "1", "source": "A test"} | {
    "extends": "macron"
}


def parts(small=50, large=80, file="parts.csv"):
    """The plain job needs 5 N·m × 10 × 1.3 × 0.97 = 63.05 N·m."""
    return write(file, f"{HEAD}S,10,1,97,{small},6000\nL,10,2,97,{large},6000\n")


@pytest.fixture
def saved(run):
    write("job.toml", job())
    write("acme.toml", RULES)
    parts()
    options = ("--catalog", "parts.csv", "--rules", "acme.toml", "--maker-only")
    assert run("select", "job.toml", *options, "--save", "record.toml").code == 0
    return tomllib.loads(Path("record.toml").read_text())


def changes(result):
    return {(c["kind"], c["where"]): (c["before"], c["after"]) for c in result.json()["changes"]}


def test_a_record_holds_the_job_the_choice_and_the_editions(saved):
    assert saved["job"] == job() | {"name": "job"}
    assert saved["run"] == {
        "kind": "gearbox",
        "maker_only": True,
        "rules": "./acme.toml",
        "catalogs": ["./parts.csv"],
    }
    assert (saved["choice"]["model"], saved["choice"]["verdict"]) == ("L", "pass")
    peak = {"id": "peak_torque", "rules": "acme", "status": "pass"}
    assert peak | {"demand": "63.05 N*m", "limit": "80 N*m"} in saved["choice"]["checks"]
    assert saved["rule_sets"]["./acme.toml"]["version"] == "1"


def test_nothing_changed(run, saved):
    result = run("verify", "record.toml", "--json")
    assert (result.code, result.json()["status"], changes(result)) == (0, "holds", {})
    assert "Nothing has changed." in run("verify", "record.toml").out
    assert run("validate", "record.toml").out == "record.toml: a valid record\n"


@pytest.mark.parametrize("more", [(), ("--sort", "utilization"), ("--kind", "coupling")])
def test_a_record_of_what_is_installed_names_no_path(run, more):
    motor, load = {"inertia": "8 kg*cm^2"}, {"inertia": "24 kg*cm^2"}
    direct = {"motor": motor | {"peak_torque": "12 Nm"}, "load": load}
    write("job.toml", direct if "coupling" in more else job(motor={"model": "AM8032-0D"}, peak=0))
    code = run("select", "job.toml", "--save", "record.toml", *more).code
    data = tomllib.loads(Path("record.toml").read_text())
    assert not [name for name in (*data["rule_sets"], *data["catalogs"]) if "/" in name]
    result = run("verify", "record.toml", "--json")
    assert (result.code, changes(result), result.json()["smaller"]) == (code, {}, None)


def test_a_lowered_rating_breaks_the_choice(run, saved):
    parts(large=60)
    result = run("verify", "record.toml", "--json")
    assert (result.code, result.json()["status"]) == (1, "fails")
    found = changes(result)
    assert found["rating", "acceleration_torque"] == ("80 N·m", "60 N·m")
    assert found["check", "peak_torque (acme)"][1] == "fail, 63.05 N·m against 60 N·m"
    assert ("catalog", "./parts.csv") in found
    assert "does not hold" in run("verify", "record.toml").out


def test_a_smaller_part_passes_now(run, saved):
    parts(small=70)
    result = run("verify", "record.toml", "--json")
    assert (result.code, result.json()["smaller"]["model"]) == (0, "S")
    assert list(changes(result)) == [("catalog", "./parts.csv")]


def test_another_unit_changes_no_rating(run, saved):
    write("parts.csv", HEAD.replace("[Nm]", "[kN*m]") + "L,10,2,97,0.08,6000\n")
    assert list(changes(run("verify", "record.toml", "--json"))) == [("catalog", "./parts.csv")]


def test_a_new_edition_of_the_rules(run, saved):
    write("acme.toml", RULES | {"version": "2", "values": {"shock_factor": {"formula": "1.5"}}})
    result = run("verify", "record.toml", "--json")
    assert result.code == 0
    assert changes(result)["rules", "./acme.toml"][1].startswith("version 2")
    assert changes(result)["check", "peak_torque (acme)"][1] == "pass, 72.75 N·m against 80 N·m"


@pytest.mark.parametrize(
    "mishap",
    [
        lambda: Path("parts.csv").unlink(),
        lambda: Path("acme.toml").unlink(),
        lambda: write("acme.toml", "not toml"),
        lambda: parts(large=""),
        lambda: write("parts.csv", f"{HEAD}S,10,1,97,90,6000\n"),
        lambda: write("parts.csv", f"{HEAD}L,5,2,97,80,6000\n"),
    ],
)
def test_what_can_no_longer_be_shown_does_not_hold(run, saved, mishap):
    mishap()
    result = run("verify", "record.toml", "--json")
    assert (result.code, result.json()["status"]) == (1, "unproven")
    assert "shown to hold" in run("verify", "record.toml").out


def test_a_plugin_that_is_gone(engine, tmp_path):
    record = tmp_path / "record.toml"
    engine.select(job(), ["apex-af", "neugart-pln"], "macron").save(record)
    without_maker = gearwise.Engine(["neugart"]).verify(record)
    assert without_maker.status == "unproven"
    assert "'apex-af'" in inner(without_maker).obstacles[0].message
    without_rival = gearwise.Engine(["apex"]).verify(record)
    assert without_rival.holds
    assert [(c.where, c.action) for c in inner(without_rival).changes] == [
        ("neugart-pln", "removed")
    ]


def test_the_recorded_option_is_judged_and_not_the_best_one(run):
    write("job.toml", job(gearbox={"max_backlash": "3 arcmin"}))
    run("select", "job.toml", "--catalog", "apex-af", "--save", "record.toml")
    data = tomllib.loads(Path("record.toml").read_text())
    assert run("verify", "record.toml").code == 0
    del data["choice"]["option"]
    result = run("verify", write("record.toml", data), "--json")
    assert (result.code, result.json()["candidate"]["governing"]) == (1, "backlash")
    data["choice"]["option"] = "gold plating"
    assert "is not offered with" in run("verify", write("record.toml", data)).out


def test_a_moved_project_still_verifies(run):
    for folder in ("project/jobs", "project/records"):
        Path(folder).mkdir(parents=True)
    samples = [(k / 100, min(k, 80 - k, 20) * 15 if k < 80 else 0) for k in range(200)]
    rows = "".join(f"{time},{speed},{10 if speed else 0}\n" for time, speed in samples)
    recording = write("project/jobs/axis.csv", "time [s],speed [rpm],torque [Nm]\n" + rows)
    write("project/jobs/job.toml", job() | {"cycle": {"trace": {"file": "axis.csv"}}})
    options = ("--catalog", parts(file="project/parts.csv"), "--maker-only")
    assert (
        run("select", "project/jobs/job.toml", *options, "--save", "project/records/x.toml").code
        == 0
    )
    assert tomllib.loads(Path("project/records/x.toml").read_text())["recordings"] == {
        "axis.csv": {
            "file": "../jobs/axis.csv",
            "hash": f"sha256:{hashlib.sha256(recording.read_bytes()).hexdigest()}",
        }
    }
    shutil.move("project", "moved")
    result = run("verify", "moved/records/x.toml", "--json")
    assert (result.code, changes(result)) == (0, {})
    recording = Path("moved/jobs/axis.csv")
    write(recording, recording.read_text().replace(",10\n", ",11\n"))
    assert ("recording", "axis.csv") in changes(run("verify", "moved/records/x.toml", "--json"))
    recording.unlink()
    assert run("verify", "moved/records/x.toml").code == 1
    assert run("validate", "moved/records/x.toml").code == 0


def test_a_run_in_which_nothing_passes_records_no_choice(run):
    write("job.toml", job())
    options = ("--catalog", parts(large=60), "--maker-only", "--save", "record.toml")
    assert run("select", "job.toml", *options).code == 1
    parts()
    result = run("verify", "record.toml", "--json")
    assert (result.code, result.json()["choice"], result.json()["best"]["model"]) == (1, None, "L")


def test_no_file_is_lost(run, saved):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    select = ("select", "job.toml", "--catalog", "parts.csv", "--save")
    assert "exists already" in run(*select, "record.toml").err
    for file in ("job.toml", "parts.csv"):
        assert "the run reads" in run(*select, file, "--force").err
    assert run(*select, "record.toml", "--force", "--rules", "none").code == 2
    assert run(*select, "nowhere/record.toml").code == 2
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
    run(*select, "record.toml", "--force")
    assert "maker_only = false" in Path("record.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 2\nnews = 1", "Upgrade"),
        ("maker_only", "maker_onyl", "Did you mean 'maker_only'"),
        ('"5 Nm"', '"5 kg"', "job.motor.peak_torque"),
        ('catalog = "./parts.csv"', 'catalog = "other"', "no entry for 'other'"),
        ('hash = "sha256:', 'hash = "md5:', "content hash"),
    ],
)
def test_a_faulty_record_is_refused_with_its_line(run, saved, old, new, words):
    write("record.toml", Path("record.toml").read_text().replace(old, new))
    for command in ("verify", "validate"):
        result = run(command, "record.toml")
        assert result.code == 2
        assert words in result.err
        assert "record.toml:" in result.err


def test_a_job_is_no_record(run, saved):
    assert "not a record" in run("verify", "job.toml").err


def test_a_change_of_engine_is_reported(engine, tmp_path):
    path = tmp_path / "record.toml"
    engine.select(job()).save(path)
    write(path, path.read_text("utf-8").replace(f'"{gearwise.__version__}"', '"0.0.1"', 1))
    verification = engine.verify(path)
    assert verification.holds
    assert [(change.kind, change.before) for change in inner(verification).changes] == [
        ("engine", "0.0.1")
    ]


def test_a_job_with_an_accuracy_limit(engine, tmp_path):
    limited = job(ratio=None, accuracy={"max_lost_motion": "15 arcmin"})
    engine.select(limited).save(tmp_path / "record.toml")
    verification = engine.verify(tmp_path / "record.toml")
    assert (verification.holds, inner(verification).changes) == (True, ())
    assert "accuracy" in inner(verification).record.data["rule_sets"]
