"""On random catalogs, the search gives what trying every set through `select` gives."""

import math
import random
from decimal import ROUND_FLOOR, Context

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gearwise.machine.train import pareto, search
from support import job, write
from train.sets import plus, train, worst

SHOCK_FACTOR = 1.3  # Macron's, at the 1800 cycles an hour of these jobs
HEADERS = {
    "motor": "rated_torque [Nm],peak_torque [Nm],rated_speed [rpm],max_speed [rpm],"
    "inertia [kg*cm^2],shaft_diameter [mm],mass [kg]",
    "gearbox": "ratio,nominal_torque [Nm],acceleration_torque [Nm],emergency_torque [Nm],"
    "nominal_input_speed [rpm],max_input_speed [rpm],efficiency [%],inertia [kg*cm^2],"
    "backlash [arcmin],torsional_stiffness [Nm/arcmin],max_input_bore [mm],"
    "output_shaft_diameter [mm],mass [kg]",
    "coupling": "type,nominal_torque [Nm],max_speed [rpm],torsional_stiffness [Nm/arcmin],"
    "inertia [kg*cm^2],min_bore_1 [mm],max_bore_1 [mm],min_bore_2 [mm],max_bore_2 [mm],mass [kg]",
}


def motor(r):
    rated = round(r.uniform(1, 7), 2)
    speed, inertia = r.choice([2000, 4000, 6000]), round(r.uniform(0.5, 6), 2)
    return [
        rated,
        rated * r.choice([2, 4]),
        speed,
        6000,
        inertia,
        r.choice([11, 14, 19]),
        r.randint(2, 5),
    ]


def gearbox(r):
    nominal = r.choice([30, 45, 70, 120])
    torques = [nominal, nominal * 1.5, nominal * r.choice([1.6, 3])]
    bore = r.choice([14, 19, 24, 24, None])
    figures = [
        r.choice([90, 97]),
        round(r.uniform(0.1, 2), 2),
        r.choice([3, 5, 8]),
        r.randint(5, 30),
    ]
    return [
        r.choice([5, 8, 10, 16]),
        *torques,
        4000,
        r.choice([4000, 8000]),
        *figures,
        bore,
        16,
        nominal // 20 + r.randint(0, 2),
    ]


def coupling(r):
    rating, speed = r.choice([40, 100, 200, 400]), r.choice([5000, 5000, 5000, None])
    return [
        "bellows",
        rating,
        speed,
        r.randint(8, 90),
        r.choice([1, 3, 30, 300]),
        10,
        30,
        10,
        r.choice([18, 30, 30]),
        rating // 100 + r.randint(1, 2),
    ]


def catalog(engine, folder, kind, rows):
    lines = (",".join("" if c is None else str(c) for c in (n, *row)) for n, row in rows.items())
    write(folder / f"{kind}.csv", "\n".join([f"model,{HEADERS[kind]}", *lines]))
    manifest = {"format": 1, "id": kind, "kind": kind, "table": f"{kind}.csv"}
    return engine.catalog(write(folder / f"{kind}.toml", manifest))


def highest_limit(box):
    """Macron's peak check and our check of a jam, solved by hand and cut to four digits."""
    ratio, _, acceleration, emergency, _, _, efficiency, *_ = box
    exact = min(acceleration / SHOCK_FACTOR, emergency) / (ratio * efficiency / 100)
    return float(Context(4, ROUND_FLOOR).create_decimal(f"{exact:.10g}"))


def missing_checks(*candidates):
    """The motor's checks run with both parts, and count once."""
    lacking = ((one, c) for one in candidates for c in one.checks if c.status == "missing")
    own = {(None if c.id.startswith("motor_") else one, c.id) for one, c in lacking if not c.advice}
    return len(own)


def every_set(engine, data, rows, catalogs, peak):
    for m, (*_, rotor, _, motor_mass) in rows["motor"].items():
        for g, box in rows["gearbox"].items():
            pair, limit = plus(data, {"motor": {"model": m}, "gearbox": {"model": g}}), None
            if engine.select(pair, catalogs).candidates[0].verdict == "fail":
                limit = highest_limit(box)
                pair = plus(pair, {"motor": {"torque_limit": f"{limit} Nm"}})
            (first,) = engine.select(pair, catalogs).candidates
            if first.verdict == "fail":
                continue
            for second in engine.select(pair, catalogs, kind="coupling").candidates:
                row = rows["coupling"][second.model]
                whole = plus(pair, {"coupling": {"model": second.model}})
                (first,) = engine.select(whole, catalogs).candidates
                load = float(data["load"]["inertia"].split()[0]) + row[4]
                inertia = (box[7] + load / box[0] ** 2) / rotor
                lost = box[8] + peak / box[9] + peak / row[3]
                counts = (motor_mass + box[-1] + row[-1], round(inertia, 9), round(lost, 9))
                if worst(first, second) != "fail":
                    yield missing_checks(first, second), counts, (m, g, second.model), limit


def beats(a, b):
    asks_no_more = a[0] <= b[0] and (a[3] is None or b[3] is not None)
    as_good = all(x <= y for x, y in zip(a[1], b[1], strict=True))
    return (
        asks_no_more
        and as_good
        and (a[0], a[1], a[3] is not None, a[2]) < (b[0], b[1], b[3] is not None, b[2])
    )


def test_the_answer_is_that_of_brute_force(engine, tmp_path, monkeypatch):
    kinds = set()
    for seed in range(12):
        r = random.Random(seed)
        makers = {"motor": (motor, 4), "gearbox": (gearbox, 7), "coupling": (coupling, 6)}
        rows = {
            k: {f"{k}{n}": make(r) for n in range(count)} for k, (make, count) in makers.items()
        }
        catalogs = [catalog(engine, tmp_path, kind, own) for kind, own in rows.items()]
        peak = r.choice([20, 30, 45])
        load = {
            "inertia": f"{r.choice([50, 400, 2000])} kg*cm^2",
            "shaft": r.choice(["16 mm", "20 mm"]),
        }
        data = job(
            rpm=r.choice([150, 300]), torques=(peak, 10, -15), peak=None, ratio=None, load=load
        )
        if seed % 3 == 0:
            data["accuracy"] = {"max_lost_motion": f"{r.randint(7, 11)} arcmin"}
        # Small batches make the search prune from the second pair on.
        monkeypatch.setattr(search, "_FIRST_BATCH", 1 if seed % 2 else 500)
        sets = list(every_set(engine, data, rows, catalogs, peak))
        best = sorted(b for b in sets if not any(beats(a, b) for a in sets))
        best = best[: sum(not incomplete for incomplete, *_ in best) + 10]
        found = train(engine, data, catalogs).sets
        assert [
            (
                missing_checks(*s.candidates),
                pytest.approx((s.mass.value, s.inertia_ratio.value, s.lost_motion.value)),
                tuple(s.models.values()),
                s.torque_limit and s.torque_limit.value,
            )
            for s in found
        ] == best, seed
        kinds |= {(s.verdict, s.torque_limit is not None) for s in found}
    assert len(kinds) == 4


COUNTS = st.lists(st.tuples(*[st.sampled_from([0, 1, 2, 3, 4, math.inf])] * 3), max_size=40)


@given(COUNTS, COUNTS, st.booleans())
def test_what_is_beaten(points, rivals, by_equals):
    def array(rows):
        return np.array(rows, dtype=float).reshape(-1, 3)

    expected = [
        any(all(np.less_equal(rival, point)) and (by_equals or rival != point) for rival in rivals)
        for point in points
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pareto, "_BLOCK", 5)
        assert pareto.beaten(array(points), array(rivals), by_equals=by_equals).tolist() == expected
