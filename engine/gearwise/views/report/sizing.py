"""The sizing report: one part's calculation, and all that belongs in the file with it."""

from __future__ import annotations

from collections import Counter

from gearwise.analysis.report import SizingReport
from gearwise.core.selection.outcome import ratings_of
from gearwise.core.units import System
from gearwise.views.calculation import work_out
from gearwise.views.report.caveats import caveats_of, finding, in_brief
from gearwise.views.report.cycle_plots import in_the_plane, over_time
from gearwise.views.report.equations import equations, is_by_segment
from gearwise.views.report.inputs import hashes_of, inputs_of
from gearwise.views.report.layout import render
from gearwise.views.wording import own_source


def sizing_page(report: SizingReport, system: System = "metric") -> str:
    job, first = report.job, report.choices[0]
    gearbox = first.part if first.kind == "gearbox" else None
    figures, lists = inputs_of(job, system)
    return render(
        "sizing",
        system,
        report=report,
        job=job,
        figures=figures,
        lists=lists,
        hashes=hashes_of(job),
        caveats=caveats_of(report, system),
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
