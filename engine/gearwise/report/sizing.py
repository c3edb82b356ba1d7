"""The sizing report: one part's calculation, and all that belongs in the file with it."""

from __future__ import annotations

from collections import Counter

from gearwise.engine import Catalogs, Engine
from gearwise.formulas.notation import Node, as_text
from gearwise.jobs.load import JobLike
from gearwise.report.caveats import caveats_of, finding, in_brief
from gearwise.report.cycle_plots import in_the_plane, over_time
from gearwise.report.dossier import Dossier, compile_dossier
from gearwise.report.inputs import hashes_of, inputs_of
from gearwise.report.layout import render
from gearwise.selection.outcome import ratings_of
from gearwise.selection.planner import RulesLike
from gearwise.selection.working import Line, work_out
from gearwise.units import System


def sizing_page(
    engine: Engine,
    job: JobLike,
    model: str | None = None,
    catalogs: Catalogs = None,
    rules: RulesLike | None = None,
    maker_only: bool = False,
    system: System = "metric",
    *,
    kind: str | None = None,
) -> str:
    """The report on `model`, or else on the best part or, if none passes, the nearest to it."""
    dossier = compile_dossier(engine, job, model, catalogs, rules, maker_only, kind)
    return dossier_page(dossier, system)


def dossier_page(dossier: Dossier, system: System = "metric") -> str:
    job, first = dossier.job, dossier.choices[0]
    gearbox = first.part if first.kind == "gearbox" else None
    figures, lists = inputs_of(job, system)
    return render(
        "sizing",
        system,
        dossier=dossier,
        job=job,
        figures=figures,
        lists=lists,
        hashes=hashes_of(job),
        caveats=caveats_of(dossier, system),
        time_plot=job.motion and over_time(job.motion, system),
        plane_plot=job.motion and gearbox and in_the_plane(job.motion, gearbox, system),
        tally=lambda selection: Counter(c.verdict for c in selection.candidates),
        equations=_equations,
        finding=finding,
        in_brief=in_brief,
        ratings_of=ratings_of,
        work_out=work_out,
    )


def _equations(line: Line) -> list[Node]:
    """A check with names and with numbers; or a value's steps as one equation. None repeats."""
    steps = [node for node in (line.formula, line.numbers) if node]
    if line.result in ("yes", "no"):  # only a comparison of figures is worth a step
        steps = [n for n in steps if n.kind != "quantity" and "?" not in as_text(n)]
    if line.check is None and not line.result.endswith(("segment)", "segments")):
        steps.append(Node("quantity", text=line.result))
    distinct = list({as_text(node).strip("'"): node for node in steps}.values())
    if line.check is not None:
        return distinct
    name = Node("name", text=line.entry.id, symbol=line.symbol)
    return [Node("==", (name, *distinct))]
