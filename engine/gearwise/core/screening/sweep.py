"""A job with some of its keys given as columns of numbers, and no object for each row."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from gearwise.core.catalogs.model import Indices
from gearwise.core.errors import Faults, GearwiseError, input_error, quoted
from gearwise.core.files.document import dotted
from gearwise.core.files.lines import KeyPath
from gearwise.core.formulas.frame import EVERY_ROW, Rows
from gearwise.core.jobs.cycle import CYCLE_FIGURES, FORCES, SEGMENT_COLUMNS, Array, run_numbers
from gearwise.core.jobs.fields import input_units
from gearwise.core.jobs.model import Job
from gearwise.core.jobs.packing import HIGHEST_RATIO, LOWEST_RATIO
from gearwise.core.screening.batches import BATCH_SIZE, Columns, JobBatch, of_ratio
from gearwise.core.selection.binding import with_given
from gearwise.core.selection.catalog_set import CatalogSet, RuleGroup
from gearwise.core.selection.tables import OneJob, figure_of
from gearwise.core.units import Unit, parse_unit
from gearwise.machine.jobs import RISING, changed
from gearwise.machine.segments import ramp_columns, speeds_at_ends, split_at_zero

_HEADING = re.compile(
    r"(?:cycle\.segments\[(?P<segment>\d{1,6})\]\.(?P<column>[a-z_]+)(?:\[(?P<end>[01])\])?"
    r"|(?P<table>[a-z]+)\.(?P<key>\w+))\s*(?:\[(?P<unit>[^][]*)\])?"
)
_SEGMENT_KEYS = ("time", "speed", "torque", *FORCES)
#: These reach the rules only through figures that are derived from them, job by job.
_DERIVING = (*(f"load.{force}" for force in FORCES), "load.travel_per_angle", "load.holding_torque")
_AS_JOBS = "Give one job for each figure instead."


@attrs.frozen(eq=False)
class ColumnSweep:
    #: The job of the first row, which settles what all rows share.
    job: Job
    #: The varied keys, in SI.
    columns: Mapping[KeyPath, Array]
    count: int


def read_sweep(job: Job, vary: Mapping[str, ArrayLike]) -> ColumnSweep:
    """The rows that hold an extreme go through the job's own checks, and so vouch for the rest."""
    faults, written = Faults(), {}
    for heading, numbers in vary.items():
        with faults.caught(key=str(heading)):
            path, unit = _key(str(heading), job)
            if path in written:
                raise input_error(f"{dotted(path)} has two columns.", "Keep one.")
            written[path] = (_figures(numbers), unit)
    faults.raise_any()
    if len(counts := {len(figures) for figures, _ in written.values()}) != 1:
        raise input_error("The columns are not all of one length.", "Give each one figure a job.")

    def job_of(row: int) -> Job:
        texts = {path: f"{_plainly(f[row])} {unit}" for path, (f, unit) in written.items()}
        try:
            return changed(job, texts)
        except GearwiseError as error:
            in_row = (attrs.evolve(f, file=f"row {row}", line=None) for f in error.faults)
            raise GearwiseError(*in_row) from None

    first = job_of(0)
    columns = {path: _unit(path, unit).to_si(figures) for path, (figures, unit) in written.items()}
    for row in sorted(_extreme_rows(first, columns) - {0}):
        job_of(row)
    return ColumnSweep(first, columns, counts.pop())


def _plainly(figure: float) -> str:
    """With no exponent, which a shaft cannot have, and no digits that could be thousands."""
    return np.format_float_positional(figure, min_digits=4)


def _extreme_rows(job: Job, columns: Mapping[KeyPath, Array]) -> set[int]:
    gauges = list(columns.values())
    for table, *keys in RISING:
        low, high = (columns.get((table, k), job.inputs.get(f"{table}.{k}")) for k in keys)
        if low is not None and high is not None:
            gauges.append(np.atleast_1d(np.subtract(low, high)))
    return {int(row) for gauge in gauges for row in (gauge.argmin(), gauge.argmax())}


def _key(heading: str, job: Job) -> tuple[KeyPath, str]:
    match = _HEADING.fullmatch(heading.strip())
    if match is None:
        cure = "Write it like 'motor.peak_torque [Nm]' or 'cycle.segments[0].time [s]'."
        raise input_error(f"{quoted(heading)} is not a job's key with its unit.", cure)
    if "accuracy" in job.fields:
        raise input_error("A job with [accuracy] cannot be varied by columns.", _AS_JOBS)
    unit = match["unit"] or ""
    if match["table"]:
        name = f"{match['table']}.{match['key']}"
        is_pinned = name == "gearbox.ratio" and "gearbox.model" in job.inputs
        if not input_units().get(name) or name in _DERIVING or "accuracy" in name or is_pinned:
            raise input_error(f"'{name}' is not a figure that a column can vary.", _AS_JOBS)
        return (match["table"], match["key"]), unit
    path: KeyPath = ("cycle", "segments", int(match["segment"]), match["column"])
    speed = job.document.get((*path[:3], "speed"))
    if speed is None or match["column"] not in _SEGMENT_KEYS:
        cure = f"Name one of the job's typed segments, and one of {', '.join(_SEGMENT_KEYS)}."
        raise input_error(f"The job has no {dotted(path)}.", cure)
    if bool(match["end"]) != (match["column"] == "speed" and isinstance(speed, list)):
        raise input_error(
            "Only a ramp has two speeds.", "Write speed[0] or speed[1] for a ramp alone."
        )
    return ((*path, int(match["end"])) if match["end"] else path), unit


def _figures(numbers: ArrayLike) -> Array:
    try:
        figures: Array = np.ma.array(numbers, dtype=np.float64, copy=True).filled(np.nan)
    except (TypeError, ValueError):
        raise input_error("This is not a column of numbers.", "Put the unit in the key.") from None
    if figures.ndim != 1 or not len(figures) or not np.isfinite(figures).all():
        raise input_error(
            "This is not a column of finite numbers.", "Give one figure for each job."
        )
    return figures


def _unit(path: KeyPath, text: str) -> Unit:
    if path == ("cycle", "cycles_per_hour") and not text:
        return parse_unit("1/h")
    is_segment = len(path) > 2
    usual = parse_unit(SEGMENT_COLUMNS[str(path[3])]) if is_segment else input_units()[dotted(path)]
    return parse_unit(text, usual)


@attrs.frozen(eq=False)
class _SweepBatch:
    """Its table holds what varies. All else is the first row's job."""

    places: Indices
    catalog_set: CatalogSet
    table: Columns
    job: Job
    pin: int | None

    def admitted(self, group: RuleGroup, rows: Rows, variants: Indices) -> NDArray[np.bool_] | None:
        if self.pin is not None:
            return np.asarray(group.row[variants] == self.pin)
        if group.procedure.rules.selects == "gearbox":
            return of_ratio(
                map(self.table.column, (LOWEST_RATIO, HIGHEST_RATIO)), group, rows, variants
            )
        of_type = group.admitted(self.job)
        return None if of_type is None else of_type[variants]

    def jobs(self, group: RuleGroup) -> Columns:
        job = with_given(self.job, group.procedure.rule_sets)
        names = (*job.inputs, *(f"cycle.{name}" for name in CYCLE_FIGURES))
        shared = {name: np.float64(figure_of(job, name)) for name in names}
        return attrs.evolve(self.table, figures={**shared, **self.table.figures})


def sweep_batches(
    sweep: ColumnSweep, catalog_set: CatalogSet, completed: Job, pin: int | None
) -> Iterator[JobBatch]:
    """`completed` is the sweep's job, with the figures of the models that it names."""
    for start in range(0, sweep.count, BATCH_SIZE):
        columns = {
            path: figures[start : start + BATCH_SIZE] for path, figures in sweep.columns.items()
        }
        count = min(BATCH_SIZE, sweep.count - start)
        figures = {dotted(path): f[:, None] for path, f in columns.items() if len(path) == 2}
        ratios = (figures["gearbox.ratio"],) * 2 if "gearbox.ratio" in figures else sweep.job.ratios
        figures[LOWEST_RATIO], figures[HIGHEST_RATIO] = map(np.asarray, ratios or (0, math.inf))
        block = OneJob(sweep.job).cycles[0][1][..., None]
        if any(len(path) > 2 for path in columns):
            block, figures["cycle.on_time"] = _cycles(sweep.job, columns, count)
        table = Columns(count, figures, [(EVERY_ROW, block)])
        yield _SweepBatch(np.arange(start, start + count), catalog_set, table, completed, pin)


def _cycles(job: Job, columns: Mapping[KeyPath, Array], count: int) -> tuple[Array, Array]:
    """Each row's block and on-time. Speeds keep their signs, so all rows have the same moves."""
    assert job.cycle is not None
    segments = job.fields["cycle"]["segments"]
    block = np.repeat(job.cycle.block[..., None], count, axis=2)
    rows = dict(zip(SEGMENT_COLUMNS, block, strict=True))
    piece = 0
    for index, ends in enumerate(speeds_at_ends(segments)):
        own: dict[Any, Array] = {p[3:]: f for p, f in columns.items() if p[2:3] == (index,)}
        start, end = (own.get(("speed", k), own.get(("speed",), ends[k])) for k in (0, 1))
        if np.any(np.sign(start) != np.sign(ends[0])) or np.any(np.sign(end) != np.sign(ends[1])):
            key = dotted(("cycle", "segments", index, "speed"))
            raise input_error("A varied speed must keep its sign, or stay zero.", _AS_JOBS, key=key)
        ramp: tuple[Any, Any, Any] = (own.get(("time",), segments[index]["time"]), start, end)
        for half in split_at_zero(*ramp) if ends[0] * ends[1] < 0 else [ramp]:
            loads = {name: own[(name,)] for name in ("torque", *FORCES) if (name,) in own}
            for name, figures in (ramp_columns(*half) | loads).items():
                rows[name][piece] = figures
            piece += 1
    moving = job.cycle["moving"] > 0
    on_time = np.full((len(moving), count), math.inf if moving.all() else 0.0)
    if not moving.all():
        np.add.at(on_time, run_numbers(moving)[moving], rows["time"][moving])
    return block[..., None], on_time.max(axis=0)[:, None]
