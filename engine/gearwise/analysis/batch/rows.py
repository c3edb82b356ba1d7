"""A row of a table as a job, with a way back from each of its keys to the cell."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from gearwise.analysis.batch.cells import read_cell
from gearwise.analysis.batch.columns import PHASES, SHORT_FORM, JobColumn
from gearwise.core.errors import Fault, Faults, GearwiseError
from gearwise.core.files.document import Document, dotted
from gearwise.core.files.lines import KeyPath
from gearwise.core.files.tables import Table
from gearwise.core.jobs.fields import ROTARY
from gearwise.core.jobs.model import Job
from gearwise.core.units import split_quantity
from gearwise.machine.jobs import read_job

_SEGMENTS = ("cycle", "segments")
_TYPE = ("mechanism", "type")


@attrs.define(eq=False)
class RowJob:
    table: Table
    columns: Sequence[JobColumn]
    row: int
    #: Where the path of a recording starts; None if none may be opened.
    folder: Path | None
    name: str = attrs.field(init=False)
    #: The column of each key of the job, once it is loaded.
    _origins: dict[str, JobColumn] = attrs.field(init=False, factory=dict)

    @property
    def file(self) -> str:
        return self.table.file

    @property
    def line(self) -> int:
        return self.table.lines[self.row]

    @name.default
    def _unnamed(self) -> str:
        return f"line {self.line}"

    def load(self) -> Job:
        """Its faults come with their keys in the job: `place` gives them their cells."""
        faults = Faults()
        values = self._read(faults)
        self.name = values.setdefault(("name",), self.name)
        origins = {column.path: column for column in self.columns}
        if not faults:
            self._unfold_move(values, origins, faults)
        faults.raise_any()
        closed = _closed_up(values, [*values, *origins])
        self._origins = {dotted(closed[p]): column for p, column in origins.items() if p in closed}
        data = _nested({closed[path]: value for path, value in values.items()})
        return read_job(Document(data, folder=self.folder))

    def place(self, fault: Fault) -> Fault:
        if fault.file:  # a cell's own, or a recording's
            return fault
        key = fault.key or ""
        column = self._origins.get(key) or self._origins.get(key.rpartition("[")[0])
        if column is None:
            return attrs.evolve(fault, file=self.file, line=self.line)
        return attrs.evolve(fault, **self.table.place(column.header, self.row))

    def _read(self, faults: Faults) -> dict[KeyPath, Any]:
        values: dict[KeyPath, Any] = {}
        for column in sorted(self.columns, key=lambda column: column.path != _TYPE):
            try:
                value = read_cell(self.table, column, self.row, values.get(_TYPE) in ROTARY)
            except GearwiseError as error:
                place = self.table.place(column.header, self.row)
                faults.extend(attrs.evolve(fault, **place) for fault in error.faults)
            else:
                values |= {} if value is None else {column.path: value}
        return values

    def _unfold_move(
        self, values: dict[KeyPath, Any], origins: dict[KeyPath, JobColumn], faults: Faults
    ) -> None:
        """Replace the short form with the segments that it stands for."""
        move = {name: values.pop((name,)) for name in SHORT_FORM if (name,) in values}
        if not move:
            return

        def refuse(name: str, message: str, cure: str) -> None:
            column = origins.get((name,))
            place = self.table.place(column.header, self.row) if column else {"key": name}
            faults.append(Fault(message, cure, **place))

        if any(path[:2] == _SEGMENTS for path in values):
            refuse(next(iter(move)), "The row gives its cycle as segments too.", "Keep one.")
        lasts = {p: split_quantity(move.get(f"{p}_time", "1"))[0] != 0 for p in PHASES}
        phases = [p for p in PHASES if lasts[p] or p in ("accelerate", "decelerate")]
        move.setdefault("pause_torque", "0 N*m")
        for name in ("speed", *(f"{p}_{key}" for p in phases for key in ("time", "torque"))):
            if name not in move:
                refuse(name, f"The move has no {name}.", "Give it. A run or a pause may last 0 s.")
        if faults:
            return
        top, rest = move["speed"], "0 rpm"
        speeds = dict(zip(PHASES, ([rest, top], top, [top, rest], rest), strict=True))
        for index, phase in enumerate(phases):
            names = {"time": f"{phase}_time", "speed": "speed", "torque": f"{phase}_torque"}
            for key, name in names.items():
                values[*_SEGMENTS, index, key] = speeds[phase] if key == "speed" else move[name]
                if (name,) in origins:
                    origins[*_SEGMENTS, index, key] = origins[name,]


def _closed_up(values: dict[KeyPath, Any], paths: Sequence[KeyPath]) -> dict[KeyPath, KeyPath]:
    """Each path, once the entries of lists that the row leaves empty are taken out."""
    used: dict[KeyPath, set[int]] = {}
    for path in values:
        for depth, step in enumerate(path):
            if isinstance(step, int):
                used.setdefault(path[:depth], set()).add(step)
    ranks = {key: {old: new for new, old in enumerate(sorted(own))} for key, own in used.items()}
    closed = {}
    for path in paths:
        steps = [
            ranks.get(path[:depth], {}).get(step) if isinstance(step, int) else step
            for depth, step in enumerate(path)
        ]
        if None not in steps:
            closed[path] = tuple(step for step in steps if step is not None)
    return closed


def _nested(values: dict[KeyPath, Any]) -> dict[str, Any]:
    root: dict[Any, Any] = {}
    for path, value in values.items():
        table = root
        for step in path[:-1]:
            table = table.setdefault(step, {})
        table[path[-1]] = value

    def listed(node: Any) -> Any:
        if not isinstance(node, dict):
            return node
        if 0 in node:
            return [listed(node[index]) for index in range(len(node))]
        return {key: listed(value) for key, value in node.items()}

    return dict(listed(root))
