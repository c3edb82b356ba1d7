import numpy as np
import pytest

from bench_tables import NOMINAL, SHAPES, STIFFNESS, loop, sweep, table
from gearwise import GearwiseError
from gearwise.machine.accuracy.definition import loop_definition
from gearwise.machine.measure.bench import ColumnChoice
from gearwise.machine.measure.hysteresis import measure_hysteresis
from support import planner_of

HEADERS = "torque [Nm],angle [arcmin]"


@pytest.fixture
def measure(engine):
    def measure(torque, angle, /, headers=HEADERS, nominal=NOMINAL, **options):
        definition = loop_definition(planner_of(engine))
        return measure_hysteresis(table(headers, torque, angle), nominal, definition, **options)

    return measure


def figures(measurement):
    return [measurement.values[name].value for name in ("stiffness", "backlash", "lost_motion")]


def known(shape):
    _, backlash, span = SHAPES[shape]
    return [STIFFNESS, backlash, span + 2 * 0.03 * NOMINAL / STIFFNESS]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_clean_loop_gives_its_figures(measure, shape):
    result = measure(*loop(shape, noise=(0, 0)))
    assert figures(result) == pytest.approx(known(shape), rel=0.003)
    assert result.warnings == result.notes == ()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_loop_with_offsets_gives_its_figures(measure, shape, seed):
    torque, angle = loop(shape, seed)
    assert figures(measure(torque + 1.3, angle + 77)) == pytest.approx(known(shape), rel=0.02)


@pytest.mark.parametrize("shape", ["parallelogram", "lens", "dead zone", "play and friction"])
def test_heavy_noise_does_not_inflate_the_figures(measure, shape):
    runs = [figures(measure(*loop(shape, seed, (0.25, 0.1), steps=2000))) for seed in range(6)]
    assert np.mean(runs, axis=0) == pytest.approx(known(shape), rel=0.015)


@pytest.mark.parametrize(
    "ends", [(0, 1, -1, 0), (1, -1, 1), (0, -1, 1, -1), (0, 0.4, -0.4, 1.2, -1, 1.2, 0)]
)
def test_any_sweep_that_holds_a_whole_loop_will_do(measure, ends):
    result = measure(*loop("parallelogram", ends=ends))
    assert figures(result) == pytest.approx(known("parallelogram"), rel=0.015)
    assert result.conditions["torque_offset"].value == 0


def test_the_virgin_curve_is_left_out(measure):
    torque, angle = loop("lens", noise=(0, 0), ends=(0, 1, -1, 1))
    angle[:200] = np.linspace(0, angle[200], 200) ** 2 / angle[200]
    assert figures(measure(torque, angle)) == pytest.approx(known("lens"), rel=0.003)


def test_the_stiffness_is_that_of_the_upper_half(measure):
    torque, way = sweep()
    angle = np.sign(torque) * np.interp(np.abs(torque), [0, 25, 50], [0, 5, 6]) - way
    assert figures(measure(torque, angle))[0] == pytest.approx(25)


def test_a_bench_that_drives_the_angle_dwells_at_zero_torque(measure):
    angle = sweep(steps=1000)[0] / NOMINAL * 9
    torque = np.sign(angle) * np.maximum(np.abs(angle) - 4, 0) * STIFFNESS
    noise = np.random.default_rng(1).normal(0, [[0.1], [0.02]], (2, len(angle)))
    result = measure(torque + noise[0] + 0.8, angle + noise[1])
    assert figures(result) == pytest.approx([10, 8, 8.3], rel=0.01)


def test_a_stated_offset_stands(measure):
    torque, angle = loop("dead zone", noise=(0, 0))
    assert "centred on 2" in measure(torque + 2.01, angle).notes[0]
    stated = measure(torque + 2, angle, offset=2.0)
    assert (figures(stated), stated.notes) == (pytest.approx(known("dead zone")), ())


def test_an_encoder_may_wrap_and_count_backwards(measure):
    torque, angle = loop("play and friction")
    counts = np.round(-angle / 21600 * 2**22) % 2**22
    result = measure(
        torque / 0.112984829,
        counts,
        "Torque (lbf-in),Twist [counts]",
        angle=ColumnChoice("angle", unit=f"{2**22} counts/rev"),
    )
    assert figures(result) == pytest.approx(known("play and friction"), rel=0.01)


def test_a_short_sweep_gives_no_stiffness(measure):
    result = measure(*loop("parallelogram", ends=(0, 0.8, -0.8, 0.8)))
    assert figures(result)[0] is None
    assert figures(result)[1:] == pytest.approx(known("parallelogram")[1:], rel=0.01)
    assert "does not reach the nominal torque of 50" in result.warnings[0].message


def test_a_coarse_table_is_read_and_said_to_be_coarse(measure):
    result = measure(*loop("lens", noise=(0, 0), steps=10))
    assert figures(result) == pytest.approx(known("lens"), rel=0.01)
    assert "coarse" in result.warnings[0].message


@pytest.mark.parametrize("ends", [(0, 1), (0, 1, 0), (0, 1, -1), (0.2, 1, 0.2, 1)])
def test_less_than_a_loop_is_refused(measure, ends):
    with pytest.raises(GearwiseError, match="makes no loop"):
        measure(*loop("lens", ends=ends))


def test_dead_sensors_give_no_stiffness(measure):
    torque, angle = loop("lens")
    assert figures(measure(torque, 0 * angle))[0] is None
    with pytest.raises(GearwiseError, match="makes no loop"):
        measure(0 * torque, angle)


def test_the_curves_draw_the_loop(measure):
    torque, angle = loop("parallelogram", steps=4000)
    rising, falling = measure(torque, angle + 500).to_dict()["curves"]
    for curve, shift in ((rising, -2), (falling, 2)):
        x, y = (np.array(curve[axis]["values"]) for axis in "xy")
        assert 100 < len(x) <= 200
        np.testing.assert_allclose(y[1:-1], x[1:-1] / STIFFNESS + shift, atol=0.05)


@pytest.mark.parametrize("off", [-7, 0.5, 10, 1000])
@pytest.mark.parametrize("row", [53, 73, 100, 170])
def test_one_bad_reading_moves_no_figure(measure, row, off):
    torque, angle = loop("lens", noise=(0, 0.01), ends=(0, 1, -1, 1), steps=100)
    angle[row] += off
    result = measure(torque, angle)
    assert figures(result)[0] == pytest.approx(STIFFNESS, rel=0.01)
    if abs(off) > 1:
        assert figures(result) == pytest.approx(known("lens"), rel=0.02)
        assert result.warnings[-1].line == row + 2


def test_a_bad_torque_is_left_out(measure):
    torque, angle = loop("lens")
    torque[700] = 999
    assert figures(measure(torque, angle)) == pytest.approx(known("lens"), rel=0.02)


@pytest.mark.parametrize("steps", [40, 200])
def test_noise_is_not_taken_for_an_offset(measure, steps):
    for seed in range(20):
        readings = loop("parallelogram", seed, (0.25, 0.1), ends=(0, 1, -1, 1), steps=steps)
        assert measure(*readings).conditions["torque_offset"].value == 0


@pytest.mark.parametrize("shape", SHAPES)
def test_a_counter_may_overflow_within_a_revolution(measure, shape):
    torque, angle = loop(shape, noise=(0, 0))
    counts = np.round(angle / 21600 * 2**22) % 2**16
    result = measure(torque, counts, f"torque [Nm],angle [{2**22} counts/rev]")
    assert figures(result) == pytest.approx(known(shape), rel=0.01)
