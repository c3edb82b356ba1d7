"""The rules' operations, rewritten so that a search computes only what it varies."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

import numpy as np

from gearwise.core.formulas import ops
from gearwise.core.formulas.frame import Frame
from gearwise.core.formulas.ops import Op
from gearwise.core.jobs.model import Job
from gearwise.core.selection.tables import OneJob, PartTable


def nodes(*roots: Op) -> Iterator[Op]:
    """Each operation of some trees, once."""
    seen, stack = set(), list(roots)
    while stack:
        op = stack.pop()
        if op.key not in seen:
            seen.add(op.key)
            stack += op.args
            yield op


def inputs_of(roots: Iterable[Op]) -> set[str]:
    """The job inputs and part columns that some operations read."""
    return {op.value for op in nodes(*roots) if op.kind in ("job", "part")}


def is_costly(op: Op) -> bool:
    """Whether it runs over the cycle for each part."""
    return any(node.kind in ops.OVER_SEGMENTS and node.axes & ops.PART for node in nodes(op))


def reader(names: Iterable[str]) -> Callable[[Op], bool]:
    """A test of whether an operation reads any of these inputs or columns."""
    wanted = set(names)
    done: dict[bytes, bool] = {}

    def reads(op: Op) -> bool:
        if op.key not in done:
            is_leaf = op.kind in ("job", "part")
            done[op.key] = op.value in wanted if is_leaf else any(map(reads, op.args))
        return done[op.key]

    return reads


def substitution(replace: Callable[[Op], Op | None]) -> Callable[[Op], Op]:
    """A function that rebuilds an operation with the outermost parts that `replace` answers for."""
    done: dict[bytes, Op] = {}

    def visit(op: Op) -> Op:
        if op.key not in done:
            done[op.key] = replace(op) or (rebuild(op) if op.args else op)
        return done[op.key]

    def rebuild(op: Op) -> Op:
        if op.kind == "where" and (condition := visit(op.args[0])).kind == "const":
            return visit(op.args[1 if condition.value else 2])
        args = [visit(arg) for arg in op.args]
        if op.kind in ops.OVER_SEGMENTS:
            return ops.reduce(op.kind, *args)
        build = {"where": ops.where, "and": ops.both, "or": ops.either}.get(op.kind)
        return build(*args) if build else ops.apply(op.kind, *args)  # type: ignore[operator]

    return visit


def for_job(
    job: Job, varied: Mapping[str, Op], certain: Collection[str], own: Callable[[str], Op]
) -> Callable[[Op], Op]:
    """A function that works a job into an operation, but for the inputs that are `varied`.

    `varied` has what stands for each of those, and `certain` names the ones that are never unknown.
    `own` gives what stands for a column of the part.
    """
    frame, reads = Frame(OneJob(job), PartTable.of({})), reader(varied)
    known = {ops.job_input(name).key for name in certain}

    def replace(op: Op) -> Op | None:
        if op.kind == "part":
            return own(op.value)
        if not reads(op):
            return None if op.axes != ops.JOB else ops.const(np.asarray(frame(op))[()])
        if op.kind == "known" and op.args[0].key in known:
            return ops.TRUE
        return varied[op.value] if op.kind == "job" else None

    return substitution(replace)
