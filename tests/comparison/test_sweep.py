import pytest

from gearwise import GearwiseError
from gearwise.analysis.compare.sweep import sweep
from gearwise.analysis.compare.swept_input import parse_sweep
from gearwise.api.facade import inner
from support import job, write


@pytest.fixture
def swept(engine):
    def swept(data, text, rules="macron", maker_only=True):
        comparison = engine.compare(data, "apex-af", rules, maker_only=maker_only)
        return sweep(inner(comparison), *parse_sweep(text))

    return swept


def outline(track):
    return [(s.low, s.holds_low, s.maker_best and s.maker_best.model[:5]) for s in track.intervals]


def test_changes_lie_exactly_on_the_band_edges(swept):
    # 5 N·m × 10 × 0.97 × factor is within the 72 N·m of size 60 up to a factor of 1.48.
    macron, dutch = swept(job(), "cycles_per_hour=137:11111", ["macron", "dutch-ks"]).tracks
    assert outline(macron) == [(137, True, "AF060"), (2000, True, "AF075")]
    assert macron.intervals[1].causes == ("shock_factor 1.3 → 1.6", "peak_torque")
    assert outline(dutch)[1:] == [(2000, True, "AF075"), (10000, False, None)]
    assert dutch.intervals[2].maker_verdict == "not_recommended"


def test_an_edge_with_an_answer_of_its_own(swept):
    (track,) = swept(job(), "duty").tracks
    # 0.8 s of motion at 2000 cycles/h is a duty of 0.8 / 1.8.
    assert [(s.low, s.holds_low, s.modes) for s in track.intervals] == [
        (5, True, ("S5",)),
        (pytest.approx(100 * 0.8 / 1.8, rel=1e-9), True, ("S5",)),
        (60, True, ("S1+S5",)),
        (60, False, ("S1",)),
    ]


@pytest.mark.parametrize(
    ("text", "edge"),
    [
        ("motor.peak_torque", 72 / (10 * 1.3 * 0.97)),
        ("motor.torque_limit=30:40 lbf*in", None),
        ("cycle.segments[3].time=0.9:2", 1.0),
        ("cycle.segments[3].time=900ms:2s", 1000),
    ],
)
def test_any_key_of_the_job(swept, text, edge):
    (track,) = swept(job(), text).tracks
    assert [s.low for s in track.intervals[1:]] == ([pytest.approx(edge)] if edge else [])


def test_each_stretch_is_what_select_answers(engine, swept):
    def belt(mass):
        move = {"distance": "1 m", "time": "1 s", "pause": "1 s"}
        mechanism = {"type": "belt", "mass": f"{mass!r} kg", "diameter": "100 mm"}
        return {"mechanism": mechanism, "moves": [move], "gearbox": {"ratio": 5}} | {
            "load": {"acceleration_torque": "5 Nm"}
        }

    (track,) = swept(belt(50), "mechanism.mass=10:2000", "cgi", maker_only=False).tracks
    assert len(track.intervals) > 2
    for stretch in track.intervals:
        for mass in (stretch.low * (1 + 1e-7), stretch.high * (1 - 1e-7)):
            best = engine.select(belt(mass), "apex-af", "cgi").best
            assert (best and best.model) == (stretch.best and stretch.best.model)


def test_the_series_draw_each_step_upright(swept):
    (track,) = swept(job(), "cycles_per_hour=500:6000").to_dict()["sweep"]["tracks"]
    x, factor = track["samples"], track["series"]["shock_factor"]["values"]
    steps = [
        (x[k], x[k + 1], factor[k + 1]) for k in range(len(x) - 1) if factor[k] != factor[k + 1]
    ]
    printed = [(1000, 1.1), (1500, 1.3), (2000, 1.6), (3000, 2.0)]
    assert steps == [pytest.approx((edge, edge, value)) for edge, value in printed]
    required = track["series"]["part.acceleration_torque"]
    assert required == {"unit": "N*m", "values": pytest.approx([48.5 * f for f in factor])}


def test_a_default_range_keeps_to_what_is_possible(swept):
    axis = swept(job(motor={"rated_torque": "4 Nm"}), "motor.peak_torque").swept
    assert (axis.low, axis.high) == (4.5, 10)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("dutty", "Did you mean 'duty'"),
        ("duty=50", "not a range"),
        ("duty=50:120", "not possible"),
        ("duty=70:20", "empty"),
        ("cycles_per_hour=-5:100", "not possible"),
        ("motor.peak_torque=1kg:2kg", "a torque"),
        ("motor.inertia", "no figure"),
        ("gearbox.ratio", "one by one"),
        ("gearbox.ratio[0]", "one by one"),
        ("cycle.segments[9].time", "no figure of the job"),
    ],
)
def test_a_bad_sweep_is_refused(swept, text, words):
    with pytest.raises(GearwiseError, match=words):
        swept(job(), text)


def test_the_command(run):
    write("job.toml", job())
    result = run("compare", "job.toml", "--catalog", "apex-af", "--sweep", "cycles_per_hour")
    assert result.code == 0
    assert "[2000, 12000]" in result.out
    assert max(map(len, result.out.splitlines())) <= 80


def test_an_accuracy_limit_follows_the_swept_torque(engine, swept):
    def limited(torque):
        coupling = {"stiffness": "5 N*m/arcmin", "backlash": "0 arcmin"}
        limits = {"max_lost_motion": "15 arcmin", "components": [coupling]}
        return job(accuracy=limits | {"torque": f"{torque!r} Nm"})

    (track,) = swept(limited(10), "accuracy.torque=5:70").tracks
    assert len(track.intervals) > 2
    for stretch in track.intervals:
        middle = limited((stretch.low + stretch.high) / 2)
        best = engine.select(middle, "apex-af", "macron", maker_only=True).best
        assert (best and best.model) == (stretch.best and stretch.best.model)
