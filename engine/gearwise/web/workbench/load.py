"""The load alone: its lines to plot, and its figures."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import attrs

from gearwise.core.jobs.motion import Motion
from gearwise.core.selection.ranking import Candidate
from gearwise.core.units import System, Unit, in_system, parse_unit, symbol
from gearwise.machine.polylines import polylines
from gearwise.views.report.cycle_plots import output_ratings
from gearwise.web.request import ApiRequest
from gearwise.web.workbench.blocks import Block

#: About three for each pixel across a plot.
_CORNERS = 1500
_FIGURES = {
    "duty": "Duty",
    "cycles_per_hour": "Cycle rate",
    "top_speed": "Top speed",
    "mean_torque": "Mean torque",
    "rms_torque": "RMS torque",
    "top_torque": "Peak torque",
    "load_inertia": "Load inertia",
}


def cycle_blocks(request: ApiRequest, best: Candidate | None) -> Iterator[Block]:
    job, system = request.job, request.system
    if job.motion is None:
        return
    yield _plots(job.motion, best, system)
    # These figures need no model, and `cycle` would not find one of the user's own catalogs.
    inputs = {name: value for name, value in job.inputs.items() if not name.endswith(".model")}
    load = request.engine.cycle(attrs.evolve(job, inputs=inputs)).values
    known = (name for name in _FIGURES if load[name].value is not None)
    yield {"type": "figures", "pairs": [(_FIGURES[n], load[n].text(system)) for n in known]}


def _plots(motion: Motion, best: Candidate | None, system: System) -> Block:
    lines = polylines(motion, _CORNERS)
    second, rpm, torque = (in_system(parse_unit(u), system) for u in ("s", "rpm", "N*m"))
    ratings = output_ratings(best) if best and best.listed.catalog.kind == "gearbox" else {}
    return {
        "type": "plots",
        "time": _series("Time", lines.time, second),
        "speed": _series("Speed", lines.speed, rpm),
        "torque": _series("Torque", lines.torque, torque),
        # Lines between the corners that are left of a long cycle would cut across its path.
        "isThinned": len(lines.time) < 2 * len(motion.cycle),
        "rated": best.model if best and ratings else "",
        "ratings": [
            {"name": name, "speed": _figure(n, rpm), "torque": _figure(t, torque)}
            for name, (n, t) in ratings.items()
        ],
    }


def _figure(si: float, unit: Unit) -> float | None:
    return float(f"{unit.from_si(si):.6g}") if math.isfinite(si) else None


def _series(name: str, si: Iterable[float], unit: Unit) -> Block:
    return {"name": name, "unit": symbol(unit), "values": [_figure(x, unit) for x in si]}
