"""The accuracy of the job's chain, and each component's share."""

from __future__ import annotations

from gearwise.core.selection.reasons import listing
from gearwise.core.units import System
from gearwise.machine.accuracy.figures import ANGLES, Accuracy
from gearwise.views.report.layout import words
from gearwise.web.operations import accuracy_of
from gearwise.web.request import ApiRequest
from gearwise.web.workbench import blocks
from gearwise.web.workbench.blocks import Block, Inline
from gearwise.web.workbench.working import checks_table

_GISTS = {"worst_case_accuracy": "Worst-case error", "lost_motion": "Lost motion"}
_OF_EACH = ("stiffness", "backlash", "wind_up", "transmission_accuracy")


def chain_view(request: ApiRequest) -> Block:
    inputs = request.job.inputs
    if "accuracy" not in request.job.fields and not inputs.keys() & {
        "gearbox.model",
        "coupling.model",
    }:
        hint = "Name a gearbox or coupling model, or add components under Accuracy."
        return blocks.view("There is no chain to work out yet.", "", (), [blocks.line(hint)])
    accuracy, system = accuracy_of(request), request.system
    known = (n for n in _GISTS if accuracy.values[n].value is not None)
    name = next(known, "lost_motion")
    summary_line = f"{_GISTS[name]}: {accuracy.values[name].text(system)}."
    summary_line += (
        f" Limits: {accuracy.verdict}." if accuracy.verdict else " The job sets no limit."
    )
    shares: list[list[Inline]] = [
        [
            share.component.name,
            *(blocks.figure(share.values[name], system) for name in _OF_EACH),
            "–" if (lost := share.shares["lost_motion"]) is None else f"{100 * lost:.0f} %",
        ]
        for share in accuracy.components
    ]
    headers = ("Component", *map(words, _OF_EACH), "Share of lost motion")
    content = (
        checks_table("Limits", accuracy.checks, system),
        _whole(accuracy, system),
        blocks.table("Each component, as seen at the load", headers, shares, range(1, 6)),
        blocks.items("Notes", accuracy.notes),
    )
    tone = blocks.tone_of(accuracy.verdict) if accuracy.verdict else ""
    return blocks.view(summary_line, tone, accuracy.warnings, content)


def _whole(accuracy: Accuracy, system: System) -> Block | None:
    def row(name: str) -> list[Inline]:
        lacks, travel = accuracy.unknown.get(name), accuracy.values.get(f"{name}_travel")
        return [
            [words(name), blocks.aside(f"needs {listing(lacks)}" if lacks else "")],
            accuracy.values[name].text(system),
            blocks.figure(travel, system) if travel else "",
        ]

    rows = map(row, ("torque", "stiffness", *ANGLES))
    return blocks.table("The whole chain, at the load", (), rows, figures=(1, 2))
