"""The commands, and how they find their columns."""

from pathlib import Path

import numpy as np
import pytest

from bench_tables import loop, table, turning

TORQUE, ANGLE = loop("parallelogram", noise=(0, 0), steps=200)
SWEEP = ("measure", "hysteresis", "b.csv", "--nominal-torque", "50 Nm")
RUN = ("measure", "transmission", "b.csv", "--ratio", "10:1")


def save(headers, *columns, change=lambda text: text):
    Path("b.csv").write_text(change(table(headers, *columns).content.decode()), "utf-8")


@pytest.mark.parametrize(
    "headers",
    [
        "time [s],torque [Nm],angle [arcmin]",
        "t,Torque (N·m),Deflection (arcmin)",
        "time_s,torque_Nm,twist_arcmin",
        "Zeit / s,Drehmoment / Nm,Winkel in arcmin",
        "n,T [N*m],phi [arcmin]",
        "Torque limit [Nm],Output torque [Nm],Output angle [arcmin]",
    ],
)
def test_ordinary_headers_are_understood(run, headers):
    save(headers, np.arange(len(TORQUE)), TORQUE, ANGLE)
    assert run(*SWEEP, "--json").json()["values"] == {
        "stiffness": {"value": pytest.approx(10), "unit": "N*m/arcmin"},
        "backlash": {"value": pytest.approx(4), "unit": "arcmin"},
        "lost_motion": {"value": pytest.approx(4.3), "unit": "arcmin"},
    }


def test_a_preamble_and_decimal_commas_are_read(run):
    def german(text):
        return "Bench;3\nTorque;50 Nm\n\n" + text.replace(",", ";").replace(".", ",")

    save("T [Nm],phi [arcmin]", TORQUE, ANGLE, change=german)
    result = run(*SWEEP)
    assert (result.code, "lost_motion 4.3 arcmin" in result.out) == (0, True)


def test_an_ambiguous_column_is_asked_for(run):
    save("torque [Nm],angle A [arcmin],angle B [arcmin]", TORQUE, ANGLE, 2 * ANGLE)
    result = run(*SWEEP)
    assert result.code == 2
    assert "'angle A [arcmin]' (2), 'angle B [arcmin]' (3)" in result.err
    for choice in ("angle b", "3"):
        assert "backlash    8 arcmin" in run(*SWEEP, "--angle-column", choice).out
    assert "Did you mean 'angle B'" in run(*SWEEP, "--angle-column", "angel B").err


def test_units_are_never_guessed(run):
    save("torque,angle", TORQUE, ANGLE)
    errors = run(*SWEEP, "--json").json()["errors"]
    assert ["--torque-unit" in errors[0]["cure"], "--angle-unit" in errors[1]["cure"]] == [True] * 2
    assert run(*SWEEP, "--torque-unit", "Nm", "--angle-unit", "arcmin").code == 0
    save("torque [Nm],angle [counts]", TORQUE, ANGLE)
    assert "counts/rev" in run(*SWEEP).err
    assert "but the header says 'Nm'" in run(*SWEEP, "--torque-unit", "lbf*in").err


def test_a_faulty_cell_is_placed_and_an_empty_one_is_left_out(run):
    def with_cell(cell):
        return lambda text: text.replace("\n0.5,", f"\n{cell},", 1)

    save("torque [Nm],angle [arcmin]", TORQUE, ANGLE, change=with_cell("oops"))
    assert "b.csv:3: column A (torque)" in run(*SWEEP).err
    save("torque [Nm],angle [arcmin]", TORQUE, ANGLE, change=with_cell(""))
    assert run(*SWEEP, "--json").json()["warnings"][0]["line"] == 3


def test_a_short_sweep_exits_with_1(run):
    save("torque [Nm],angle [arcmin]", TORQUE / 2, ANGLE)
    result = run(*SWEEP)
    assert (result.code, "stiffness   unknown" in result.out) == (1, True)


@pytest.mark.parametrize(
    "arguments", [(*SWEEP[:-1], "50"), (*SWEEP[:-1], "0 Nm"), (*RUN[:-1], "0")]
)
def test_a_faulty_option_is_named(run, arguments):
    result = run(*arguments)
    assert (result.code, arguments[-2] in result.err) == (2, True)


@pytest.mark.parametrize(
    "headers",
    [
        "input speed [rpm],Input angle [deg],Output angle [deg]",
        "output_torque_Nm,input_deg,output_deg",
        "time in s,theta_in (deg),theta_out (deg)",
        "time,Motor position in deg,Load position in deg",
    ],
)
def test_both_shafts_are_found(run, headers):
    inputs, outputs = turning(
        np.arange(361.0), error=lambda d: 9 * np.cos(np.radians(4 * d)), noise=0
    )
    save(headers, 0 * inputs, inputs, outputs)
    assert run(*RUN, "--json").json()["values"] == {
        "transmission_accuracy": {"value": pytest.approx(18, rel=1e-3), "unit": "arcsec"}
    }


def test_shafts_are_not_told_apart_by_guessing(run):
    save("a [deg],b [deg]", *turning(np.arange(361.0)))
    assert run(*RUN).err.count("No header says") == 2
    assert "cannot be both" in run(*RUN, "--input-column", "a", "--output-column", "1").err
    assert "transmission_accuracy" in run(*RUN, "--input-column", "a", "--output-column", "b").out
