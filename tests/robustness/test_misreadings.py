"""Cells that could be read as a smaller load, or a better part, than was meant."""

import pytest

import gearwise
from rule_support import table
from support import job, write


def test_an_unused_column_proves_no_decimal_mark(engine, run):
    rows = ["0;0;0", "100;20;1.200", "200;20;1.100", "300;0;-1.000", "400;0;0"]
    write(
        "log.csv",
        ";2.1\n".join(["time [ms];speed [rpm];torque [Nm];firmware\n" + rows[0], *rows[1:], ""]),
    )
    with pytest.raises(gearwise.GearwiseError, match="ambiguous"):
        gearwise.load_job({"cycle": {"trace": {"file": "log.csv"}}})
    with pytest.raises(gearwise.GearwiseError, match="ambiguous"):
        table(engine, "model;ratio;max_input_speed [rpm];revision\nA;10;8.000;1.2\n")
    write("loop.csv", "torque [Nm];angle [arcsec];test\n" + "540;1.044;2.1\n" * 30)
    assert "ambiguous" in run("measure", "hysteresis", "loop.csv", "--nominal-torque", "500 Nm").err


def test_two_figures_are_no_fraction(engine):
    with pytest.raises(gearwise.GearwiseError, match="two figures"):
        table(engine, "model,ratio,backlash [arcmin]\nA,10,3/5\n")
    with pytest.raises(gearwise.GearwiseError, match="two figures"):
        gearwise.load_job(job(peak="40/60"))
    parts = table(engine, "model,ratio,max_input_bore [in]\nA,2133/13,1 1/8\n")
    ratings = engine.select(job(ratio=None), [parts]).candidates[0].ratings
    assert ratings["ratio"].value == pytest.approx(2133 / 13)
    assert ratings["max_input_bore"].text("imperial") == "1.125 in"


def test_a_short_row_of_figures_is_no_comment(engine):
    parts = table(engine, "model;ratio;mass [kg];stages;note\n# 1;10;2;1\nB;5;3;1;x\n# a remark\n")
    assert parts.models == ("# 1", "B")


def test_a_ratio_written_upside_down_is_refused():
    with pytest.raises(gearwise.GearwiseError, match="at least 1"):
        gearwise.load_job(job(ratio="1/10"))
