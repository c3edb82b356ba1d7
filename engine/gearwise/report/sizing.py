"""The sizing report: one part's calculation, and all that belongs in the file with it."""

from __future__ import annotations

from collections import Counter

from gearwise.report.caveats import caveats_of, finding, in_brief
from gearwise.report.cycle_plots import in_the_plane, over_time
from gearwise.report.dossier import Dossier
from gearwise.report.equations import equations, is_by_segment
from gearwise.report.inputs import hashes_of, inputs_of
from gearwise.report.layout import render
from gearwise.selection.outcome import ratings_of
from gearwise.selection.wording import own_source
from gearwise.selection.working import work_out
from gearwise.units import System


def sizing_page(dossier: Dossier, system: System = "metric") -> str:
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
        equations=equations,
        is_by_segment=is_by_segment,
        own_source=own_source,
        finding=finding,
        in_brief=in_brief,
        ratings_of=ratings_of,
        work_out=work_out,
    )
