"""The verdict on each coupling behind each of many motors and gearboxes."""

from __future__ import annotations

import numpy as np

from gearwise.core.catalogs.model import Indices
from gearwise.core.formulas import ops
from gearwise.core.formulas.frame import Frame
from gearwise.core.jobs.model import Job
from gearwise.core.selection.binding import with_given
from gearwise.core.selection.catalog_set import RuleGroup
from gearwise.core.selection.tables import JobVariants, OneJob, PartTable, figure_of
from gearwise.machine.train.candidates import Motors, input_columns
from gearwise.machine.train.drives import LIMIT
from gearwise.machine.train.refusals import Doubts, Refusals, as_doubts
from gearwise.machine.train.rewriting import Figures, for_job, inputs_of, reader


class Couplings:
    """One group's couplings. They see a gearbox as its row is listed, as they do in `select`."""

    def __init__(
        self, job: Job, motors: Motors, gearboxes: PartTable, group: RuleGroup, refusals: Refusals
    ) -> None:
        procedure = group.procedure
        self._parts, self._refusals = group.parts, refusals
        names = inputs_of([procedure.verdict])
        self._motors = input_columns(job, "motor", motors.table, names)
        self._gearboxes = input_columns(job, "gearbox", gearboxes, names)
        behind_one = job.with_inputs({"gearbox.model": job.inputs.get("gearbox.model", "any")})
        self._job = with_given(behind_one, procedure.rule_sets)
        varied = self._motors | self._gearboxes | {LIMIT: np.array([np.nan])}
        rewrite, is_varied = for_job(self._job, varied, ops.job_input), reader(varied)
        self._verdict = rewrite(procedure.verdict)
        tests = [(step.id, rewrite(step.binding_status)) for step in procedure.binding]
        self._own = [(id, op) for id, op in tests if not is_varied(op)]
        self._shared = [(id, op) for id, op in tests if is_varied(op)]

    def alone(self, parts: Indices) -> Doubts:
        """Those of the checks that no motor or gearbox changes."""
        frame = Frame(OneJob(self._job), self._parts.take(parts))
        return np.asarray(self._refusals.doubts("coupling", frame, self._own)[0])

    def judge(self, motors: Indices, rows: Indices, limits: Figures, parts: Indices) -> Doubts:
        """A row for each motor with its gearbox's row and its limit, and a column for each part."""
        inputs = {name: figures[motors] for name, figures in self._motors.items()}
        inputs |= {name: figures[rows] for name, figures in self._gearboxes.items()}
        inputs[LIMIT] = np.fmin(limits, figure_of(self._job, LIMIT))
        frame = Frame(JobVariants(self._job, inputs), self._parts.take(parts))
        doubts = self._refusals.doubts("set", frame, self._own + self._shared)
        return np.maximum(doubts, as_doubts(frame(self._verdict)))
