from pathlib import Path

from report_reading import read_page

from support import job, write


def test_compare_writes_its_sweep_and_keeps_files(run):
    write("job.toml", job())
    args = ("compare", "job.toml", "--catalog", "apex-ab", "--rules", "macron", "--json", "-o")
    result = run(*args, "page.html", "--sweep", "cycles_per_hour")
    assert (result.code, result.json()["sweep"]["unit"]) == (0, "1/h")
    assert read_page(Path("page.html").read_text("utf-8")).by_id("sweep").of_class("plot")
    assert run(*args, "page.html").code == 2
    assert run(*args, "job.toml", "--force").code == 2
    assert run(*args, "page.html", "--force").code == 0
    assert read_page(Path("page.html").read_text("utf-8")).by_id("sweep") is None


def test_audit_writes_a_page(run):
    run("audit", "apex-ab", "-o", "page.html")
    assert read_page(Path("page.html").read_text("utf-8")).all("h1")[0].text == "apex-ab"
    assert run("audit", "apex-ab", "-o", "page.html").code == 2


def test_measure_writes_a_page_but_not_over_its_table(run):
    rows = (f"{10 * k},{k + k % 90 / 90_000}" for k in range(400))
    write("run.csv", "\n".join(["input [deg],output [deg]", *rows]))
    args = ("measure", "transmission", "run.csv", "--ratio", "10", "-o")
    assert run(*args, "page.html").code == 0
    assert read_page(Path("page.html").read_text("utf-8")).of_class("plot")
    assert run(*args, "run.csv", "--force").code == 2
