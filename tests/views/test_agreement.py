"""For one job and part, every view gives the verdict and the numbers of the JSON."""

import math
import re

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from starlette.testclient import TestClient

import gearwise
from gearwise.web.app import create_app
from report.report_reading import read_page
from support import job

MODELS = ["AF042-010", "AF060-010", "AF075-010", "AF100-010"]
CATALOG = "apex-af"


@st.composite
def jobs(draw):
    torque = draw(st.floats(5, 150).map(lambda x: round(x, 2)))
    tables = draw(
        st.sampled_from(
            [
                {},
                {"accuracy": {"max_lost_motion": "7 arcmin"}},
                {"gearbox": {"max_backlash": "3 arcmin"}},
                {"load": {"inertia": "0.02 kg*m^2"}, "motor": {"inertia": "1 kg*cm^2"}},
            ]
        )
    )
    peak = draw(st.sampled_from([None, 1.1, 1.5, 3]))
    return job(
        rpm=draw(st.integers(50, 700)),
        torques=(torque, torque / 4, -torque / 2),
        peak=peak and round(peak * torque / 10, 3),
        **tables,
    )


def percent(share):
    return f"{min(math.ceil(round(share * 100, 7)), 999)} %"  # more reads ">999 %"


def cells_in_text(text, start):
    """The line of a terminal's or a Markdown table that begins with a name."""
    lines = (" ".join(re.sub(r"[\\|*]", " ", line).split()) for line in text.splitlines())
    return next(line for line in lines if line.startswith(f"{start} "))


def words(drawn):
    """All the text of the workbench's JSON."""
    if isinstance(drawn, dict):
        return drawn["text"]
    return drawn if isinstance(drawn, str) else " ".join(map(words, drawn))


def workbench_rows(view):
    tables = (block for block in view["blocks"] if block["type"] == "table")
    return [" ".join(words(row).split()) for table in tables for row in table["rows"]]


def assert_shows(row, check):
    """The figures of a row are the check's, rounded; its utilization is rounded up."""
    *figures, share = re.findall(r"(?<![\w^])-?\d[\d.]*(?:e-?\d+)?(?: %)?", row)[-3:]
    assert share == percent(check["utilization"]), row
    assert [float(figure.removesuffix(" %")) for figure in figures] == pytest.approx(
        [check["demand"]["value"], check["limit"]["value"]], rel=5e-4
    ), row
    assert row.endswith(check["status"].replace("_", " ")), row


@pytest.fixture(scope="module")
def client(engine):
    return TestClient(create_app(engine), base_url="http://localhost")


@settings(max_examples=15, phases=[Phase.generate])
@given(jobs(), st.sampled_from(MODELS))
def test_all_views_agree(engine, client, data, model):
    selection = engine.select(data, CATALOG)
    (part,) = (c for c in selection.to_dict()["candidates"] if c["model"] == model)
    verdict = part["verdict"].replace("_", " ")

    explanation, report = (
        engine.explain(data, model, CATALOG),
        engine.report(data, CATALOG, model=model),
    )
    query = f"catalog={CATALOG}&model={model}"
    screening = engine.screen([data], CATALOG)
    at = screening.models.index(model)
    assert {
        explanation.candidates[0].verdict,
        report.verdict,
        screening.verdict_names[screening.verdicts[0, at]],
        client.post(f"/api/explain?{query}", json=data).json()["candidates"][0]["verdict"],
    } == {part["verdict"]}

    listed = client.post(f"/_workbench/views/select?catalog={CATALOG}&all=true", json=data).json()
    page = read_page(gearwise.render(selection, "html", everything=True))
    for row in (
        cells_in_text(gearwise.render(selection, everything=True), model),
        cells_in_text(gearwise.render(selection, "markdown", everything=True), model),
        " ".join(page.row(model)),
        next(row for row in workbench_rows(listed) if row.startswith(model)),
    ):
        assert verdict in row
        assert part["utilization"] is None or percent(part["utilization"]) in row

    terminal, markdown = (gearwise.render(explanation, form) for form in ("text", "markdown"))
    pages = [read_page(gearwise.render(result, "html")) for result in (explanation, report)]
    rows = workbench_rows(client.post(f"/_workbench/views/explain?{query}", json=data).json())
    checks = [c for c in part["checks"] if c["utilization"] is not None and not c["advice"]]
    assert checks
    for check in checks:
        assert_shows(cells_in_text(terminal, check["id"]), check)
        assert_shows(cells_in_text(markdown, check["title"]), check)
        assert_shows(next(row for row in rows if row.startswith(check["title"])), check)
        for page in pages:
            assert_shows(" ".join(page.row(check["title"])), check)
