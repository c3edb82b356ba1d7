import csv
import json
import os
import pty
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from gearwise.analysis.batch.columns import known_keys
from gearwise.analysis.batch.sources import jobs_in
from gearwise.api.facade import inner
from gearwise.core.errors import Faults
from gearwise.core.jobs.format import built_in_format
from support import job, write

HEAD = (
    "name,speed [rpm],accelerate_time [s],run_time [s],decelerate_time [s],pause_time [s],"
    "accelerate_torque [Nm],run_torque [Nm],decelerate_torque [Nm],motor.peak_torque [Nm],"
    "gearbox.ratio"
)
PLAIN = "A,300,0.2,0.4,0.2,1.2,40,10,-30,5,10"
ROWS = [PLAIN, "B,300,0.1,0.2,0.1,0.8,40,10,-30,5,10", "C,250,2,56,2,10,120,70,-60,15,10"]
OPTIONS = ("--catalog", "apex-af", "--rules", "cgi", "--maker-only")
MODELS = ["AF060-010", "AF075-010", "AF100-010"]


def table(*rows, head=HEAD):
    return write("jobs.csv", "\n".join([head, *rows]) + "\n")


def loaded(engine, head, row):
    (pending,) = jobs_in(
        table(row, head=head), known_keys(built_in_format(), map(inner, engine.rule_sets)), Faults()
    )
    return pending.load().to_dict()


def results(run, source):
    return run("batch", source, *OPTIONS, "--json").json()["results"]


def read_csv(file):
    with open(file, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def read_workbook(file):
    head, *rows = CalamineWorkbook.from_path(file).get_sheet_by_index(0).to_python()
    return [dict(zip(head, row, strict=True)) for row in rows]


def read_lines(file):
    return [json.loads(line) for line in Path(file).read_text().splitlines()]


@pytest.mark.parametrize(
    ("file", "read"), [("o.csv", read_csv), ("o.XLSX", read_workbook), ("o.jsonl", read_lines)]
)
def test_each_format_holds_the_results(run, file, read):
    assert run("batch", table(*ROWS), *OPTIONS, "-o", file).code == 0
    rows = read(file)
    assert [(row["job"], row["verdict"], row["model"]) for row in rows] == [
        (name, "pass", model) for name, model in zip("ABC", MODELS, strict=True)
    ]
    assert rows[0]["governing"] == "peak_torque"
    assert float(rows[0]["utilization"]) == pytest.approx(63.05 / 72)
    assert rows[0]["verified"] in (False, "false")


def test_a_table_as_german_excel_saves_it(run):
    head = HEAD.replace("motor.peak_torque [Nm]", "Motor Peak Torque (Nm)").replace(",", ";")
    rows = [row.replace(",", ";").replace(".", ",") + ":1" for row in ROWS]
    Path("jobs.csv").write_bytes("\r\n".join(["Übersicht", "", head, *rows]).encode("cp1252"))
    assert [(r["line"], r["model"]) for r in results(run, "jobs.csv")] == list(enumerate(MODELS, 4))


def test_a_workbook(run):
    with xlsxwriter.Workbook("jobs.xlsx", {"strings_to_numbers": True}) as catalog:
        sheet = catalog.add_worksheet()
        for line, row in enumerate([HEAD, *ROWS]):
            sheet.write_row(line, 0, row.split(","))
    assert [result["model"] for result in results(run, "jobs.xlsx")] == MODELS


def test_a_folder(run):
    Path("jobs").mkdir()
    write("jobs/a.toml", job())
    write("jobs/b.toml", "name = ")
    write("jobs/c.toml", job(peak=None))
    write("jobs/rules.toml", {"format": 1, "id": "acme", "extends": "macron"})
    result = run("batch", "jobs", *OPTIONS, "--json")
    a, b, c = result.json()["results"]
    assert (result.code, a["model"], b["verdict"]) == (2, "AF060-010", "error")
    assert (c["verdict"], c["missing"]) == ("incomplete", ["motor.peak_torque"])
    assert "rule set" in result.json()["warnings"][0]["message"]


def test_keys_lists_and_pairs(engine, run):
    head = (
        "cycle.segments[1].time [ms],cycle.segments[1].speed [rpm],cycle.segments[1].torque,"
        "cycle.segments[2].time [s],cycle.segments[2].dwell,cycle.segments[3].time [s],"
        "cycle.segments[3].speed[0] [rpm],cycle.segments[3].speed[1] [rpm],"
        "cycle.segments[3].torque [Nm],cycle.segments[3].dwell,gearbox.ratio[0],gearbox.ratio[1],"
        "cycle.cycles_per_hour,motor.shaft [mm],load.shaft [mm],coupling.type,note,Remarks"
    )
    row = "200,0..300,4 lb-in,,,1.5,300,0,-3,No,8,12,900,14,22 mm k6,Line shaft,ask,again"
    assert loaded(engine, head, row) == {
        "name": "line 2",
        "cycle": {
            "cycles_per_hour": "900 1/h",
            "segments": [
                {"time": "200 ms", "speed": ["0 rpm", "300 rpm"], "torque": "0.4519393161105 N*m"},
                {"time": "1.5 s", "speed": ["300 rpm", "0 rpm"], "torque": "-3 Nm", "dwell": False},
            ],
        },
        "gearbox": {"ratio": [8, 12]},
        "motor": {"shaft": "14 mm"},
        "load": {"shaft": "22 mm k6"},
        "coupling": {"type": "line_shaft"},
    }


def test_linear_and_rotary_mechanisms_share_a_table(engine, run):
    head = "moves[0].distance,moves[0].time [s],mechanism.type,mechanism.inertia [kg*m^2]"
    assert loaded(engine, head, "90 deg,1,table,2")["moves"] == [
        {"distance": "90 deg", "time": "1 s"}
    ]
    head += ",mechanism.mass [kg],mechanism.lead [mm]"
    assert loaded(engine, head, "0.5 m,1,screw,,20,10")["moves"][0]["distance"] == "500 mm"


def test_a_run_or_a_pause_may_last_no_time(engine, run):
    segments = loaded(engine, HEAD, "A,300,0.2,0,0.3,0,40,,-30,5,10")["cycle"]["segments"]
    assert [segment["time"] for segment in segments] == ["0.2 s", "0.3 s"]


def test_given_inputs_reach_the_rules(run):
    rules = {"format": 1, "id": "acme", "title": "A", "version": "1", "source": "A test"} | {
        "extends": "macron",
        "inputs": {"extra": {"unit": "N*m"}, "wet": {"default": False}},
        "checks": {"extra": {"when": "wet", "require": "extra <= part.nominal_torque"}},
    }
    source = table(f"{PLAIN},90,yes", f"{PLAIN},90,", head=f"{HEAD},given.extra [Nm],given.wet")
    options = ("--catalog", "apex-af", "--rules", write("acme.toml", rules), "--json")
    wet, dry = run("batch", source, *options).json()["results"]
    assert (wet["model"], dry["model"]) == ("AF075-010", "AF060-010")
    assert "given.wet is assumed to be false." in dry["notes"]


@pytest.mark.parametrize(
    ("row", "place", "words"),
    [
        ("X,300,0.2,0.4,0.2,1.2,forty,10,-30,5,10", "column G (accelerate_torque)", "number"),
        ("X,300,0.2,0,0.2,-1.2,40,10,-30,5,10", "column F (pause_time)", "not possible"),
        ("X,300,0.2,0.4,0.2,1.2,40,,-30,5,10", "column H (run_torque)", "no run_torque"),
        ("X,300,0.2,0.4,0.2,1.2,40,10,-30,5 kg,10", "column J (motor.peak_torque)", "a mass"),
        ("X,300,0.2,0.4,0.2,1.2,40,10,-30,5,0", "column K (gearbox.ratio)", "not possible"),
        ("X,300,0,2,0.4,0.2,1.2,40,10,-30,5,10", "The row", "12 cells"),
        ("X,,,,,,,,,5,10", "cycle", "no cycle"),
    ],
)
def test_a_bad_row_is_reported_and_the_others_go_on(run, row, place, words):
    result = run("batch", table(ROWS[0], row, ROWS[1]), *OPTIONS, "-o", "out.csv")
    first, bad, last = read_csv("out.csv")
    assert (result.code, first["model"], last["model"]) == (2, *MODELS[:2])
    assert (bad["verdict"], bad["model"], bad["line"]) == ("error", "", "3")
    for text in (bad["errors"], result.err):
        assert f"jobs.csv:3: {place}" in text
        assert words in text


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("motor.inertai [kg*cm^2]", "Did you mean 'motor.inertia'"),
        ("max_backlash [arcmin]", "Did you mean 'gearbox.max_backlash'"),
        ("given.nonsense", "not a key"),
        ("load.inertia [kg]", "a mass"),
        ("motor.model [mm]", "no unit"),
        ("Motor peak torque [lb-in]", "column J"),
        ("gearbox.ratio[0]", "column K"),
        ("", "no header"),
    ],
)
def test_a_faulty_header_stops_the_batch(run, header, words):
    result = run("batch", table(f"{PLAIN},1", head=f"{HEAD},{header}"), "-o", "out.csv")
    assert (result.code, os.listdir()) == (2, ["jobs.csv"])
    assert "jobs.csv:1: column L" in result.err
    assert words in result.err


def test_a_refused_part_is_never_given_as_the_model(run):
    source = table(PLAIN, "X,300,0.2,0.4,0.2,1.2,40,10,-30,900,10", PLAIN.removesuffix("10") + "11")
    result = run("batch", source, *OPTIONS, "--json")
    _, heavy, odd = result.json()["results"]
    assert (result.code, heavy["verdict"], heavy["model"]) == (1, "fail", None)
    assert heavy["nearest"].endswith("-010")
    assert heavy["utilization"] > 1
    assert (odd["verdict"], odd["model"], odd["nearest"]) == ("fail", None, None)
    assert max(map(len, run("batch", source, *OPTIONS).out.splitlines())) <= 80


def test_text_stays_text_in_a_spreadsheet(run):
    names = [
        "=1+1",
        "+A1",
        "-A1",
        "@SUM(A1)",
        "\tx",
        "\rx",
        "{=1}",
        "http://x.test",
        "<r>x</r>",
        "Größe",
    ]
    Path("jobs").mkdir()
    for index, name in enumerate(names):
        write(f"jobs/{index}.toml", job(name=name))
    for file in ("out.csv", "out.xlsx", "out.jsonl"):
        assert run("batch", "jobs", *OPTIONS, "-o", file).code == 0
    assert [row["job"] for row in read_csv("out.csv")] == [f"'{n}" for n in names[:6]] + names[6:]
    assert [row["job"] for row in read_lines("out.jsonl")] == names
    cells = [row["job"].strip() for row in read_workbook("out.xlsx")]
    assert cells[:4] + cells[6:] == names[:4] + names[6:]
    sheet = zipfile.ZipFile("out.xlsx").read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet


def test_no_file_is_lost(run, monkeypatch):
    source, old = table(*ROWS), write("out.csv", "old")
    assert "exists already" in run("batch", source, "-o", old).err
    assert "the run reads" in run("batch", source, "-o", source, "--force").err
    assert ".jsonl" in run("batch", source, "-o", "out.pdf").err
    assert run("batch", source, "--rules", "gearbox-base", "-o", old, "--force").code == 2

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    assert run("batch", source, "-o", old, "--force").code == 130
    assert (old.read_text(), sorted(os.listdir())) == ("old", ["jobs.csv", "out.csv"])


def test_progress_shows_only_on_a_terminal(run):
    assert run("batch", table(*ROWS), *OPTIONS).err == ""
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "gearwise", "batch", "jobs.csv", *OPTIONS, "--json"]
    environment = os.environ | {"TERM": "xterm"}
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=environment)
    os.close(terminal)
    assert b"Selecting" in os.read(screen, 65536)
    os.close(screen)
    assert json.loads(done.stdout)["tally"] == {"pass": 3}


def test_a_load_held_without_a_brake_gets_its_advice(run):
    source = table(f"{PLAIN},8", f"{PLAIN},", head=f"{HEAD},pause_torque [Nm]")
    held, free = run("batch", source, "--catalog", "apex-af", "--json").json()["results"]
    assert (held["notes"], free["notes"]) == (["Advice is not met: holding_brake."], [])


@pytest.mark.parametrize(
    ("row", "text"), [(f"{PLAIN},?", "An unknown figure"), (f"{PLAIN[:-2]}8-12,", "8..12")]
)
def test_a_cell_that_cannot_be_taken_as_written_is_a_fault_of_its_row(run, row, text):
    result = run("batch", table(row, head=f"{HEAD},pause_torque [Nm]"), *OPTIONS)
    assert result.code == 2
    assert text in " ".join((result.out + result.err).split())
