"""The workbench in Chromium: from an empty page to a report."""

import re

import pytest

from support import job, write
from web.bench_support import expect
from web.samples import PARTS, RULES, recording

pytestmark = pytest.mark.slow

TABS = ("Selection", "Calculation", "Makers", "Train", "Accuracy", "Audit")


def use_own_files(bench, parts=PARTS, rules=RULES):
    bench.drop({"parts.csv": parts, "plain.toml": rules})
    expect(bench.notice).to_contain_text("only gearbox catalog")
    bench.page.get_by_label("Only the maker's checks").check()
    bench.settle()


def test_from_an_empty_page_to_a_report_by_keyboard_alone(bench, run):
    keys = bench.page.keyboard

    def tab_to(target):
        for _ in range(120):
            if target.evaluate("element => element === document.activeElement"):
                return
            keys.press("Tab")
        pytest.fail(f"The keyboard does not reach {target}.")

    def enter(label, text):
        tab_to(bench.field(label))
        keys.type(text)

    enter("Name", "Feeder")
    tab_to(bench.field("None"))
    keys.press("ArrowRight")
    for label, text in {"Time": "1 s", "Speed": "200 rpm", "Torque": "30 Nm"}.items():
        enter(f"Segment 1: {label}", text)
    tab_to(bench.button("Add segment"))
    keys.press("Enter")
    for text in ("3 s", "0 rpm", "", "0 Nm"):
        keys.type(text)
        keys.press("Tab")
    for table, label, text in (("motor", "Peak torque", "4 Nm"), ("gearbox", "Ratio", "10")):
        tab_to(bench.page.locator(f"[data-key={table}] > summary"))
        keys.press("Enter")
        enter(f"{table.capitalize()}: {label}", text)
    bench.settle()
    expect(bench.answer).to_contain_text("Duty25 %")

    with bench.page.expect_download() as saving:
        keys.press("Control+s")
    printed = run("select", saving.value.path(), "--json").json()
    best = printed["candidates"][0]
    assert (printed["job"], best["verdict"]) == ("Feeder", "pass")
    expect(bench.summary_line).to_contain_text(f"Best: {best['model']}")

    tab_to(bench.button(best["model"]))
    keys.press("Enter")
    expect(bench.answer).to_contain_text("The maker's checks")
    expect(bench.summary_line).to_contain_text(f"{best['model']}, from")
    assert bench.answer.locator("math mfrac").first.bounding_box()["height"] > 20
    bench.page.get_by_role("tab", name="Calculation").press("ArrowLeft")
    expect(bench.answer).to_contain_text("Best of each series")
    with bench.page.expect_download() as reporting:
        bench.button("Download report").press("Enter")
    assert reporting.value.suggested_filename == "job-report.html"
    report = reporting.value.path().read_text("utf-8")
    assert "Feeder" in report
    assert best["model"] in report


def test_plots_and_list_follow_the_typing_in_either_units(bench):
    bench.open(job())
    use_own_files(bench)
    assert bench.column("Best of each series") == ["L"]
    line = bench.answer.locator("polyline.torque")
    before = line.get_attribute("points")
    bench.field("Segment 2: Torque").fill("25 Nm")
    bench.field("Motor: Peak torque").fill("3 Nm")
    bench.settle()
    assert line.get_attribute("points") != before
    assert bench.column("Best of each series") == ["S"]
    assert bench.column("Best of each series", 5) == ["75 %"]
    bench.field("Units of the results").select_option("imperial")
    bench.settle()
    expect(bench.answer).to_contain_text("Peak torque354 lbf·in")
    expect(bench.answer.get_by_role("img").nth(1)).to_contain_text("Torque [lbf·in]")
    expect(bench.field("Segment 2: Torque")).to_have_value("25 Nm")


def test_a_click_explains_a_candidate_and_its_remedy_can_be_applied(bench):
    bench.open(job())
    use_own_files(bench)
    bench.button("S").click()
    expect(bench.summary_line).to_have_text("S, from parts: fail")
    assert bench.column("The maker's checks", 1) == ["50 N·m"]
    assert "Calculation of the gearbox: S" in bench.download("Download report")[1]
    bench.button("Apply: motor.torque_limit = 4 N*m").click()
    expect(bench.summary_line).to_have_text("S, from parts: pass")
    expect(bench.field("Motor: Torque limit")).to_have_value("4 N*m")
    bench.field("Gearbox: Ratio").fill("5")
    expect(bench.summary_line).to_have_text("S is not of the ratio or type that the job asks for.")


def test_an_answer_to_an_earlier_job_is_never_current(bench):
    bench.open(job())
    use_own_files(bench)
    bench.page.route("**/views/select*", lambda route: held.append(route))
    held, torque = [], bench.field("Motor: Peak torque")
    with bench.page.expect_request("**/views/select*"):
        torque.fill("3 Nm")  # S passes
    expect(bench.summary_line).to_have_text("Calculating…")
    bench.button(re.compile("^Apply")).click()
    expect(bench.field("Motor: Torque limit")).to_have_value("")
    torque.fill("9 Nm")  # nothing does
    with bench.page.expect_request("**/views/select*"):
        held.pop().continue_()
    assert bench.answer.get_attribute("data-state") == "pending"
    assert bench.summary_line.inner_text() == "Calculating…"
    held.pop().continue_()
    expect(bench.summary_line).to_have_text("Nothing passes. (2 fail)")


def test_a_server_that_is_gone_shows_no_result_and_can_be_tried_again(bench):
    bench.open(job())
    bench.page.route("**/views/*", lambda route: route.abort())
    bench.field("Name").fill("Offline")
    bench.settle("faulty")
    expect(bench.faults).to_contain_text("The server does not answer.")
    bench.page.unroute("**/views/*")
    bench.button("Try again").click()
    bench.settle()


def test_a_mechanism_with_its_moves(bench):
    bench.field("Mechanism").check()
    bench.field("Mechanism: Type").select_option("table")
    expect(bench.field("Mechanism: Lead")).to_have_count(0)
    expect(bench.field("Move 1: Distance")).to_have_attribute("placeholder", "deg")
    typed = {"Distance": "180 deg", "Time": "1 s", "Pause": "1 s"}
    for label, text in typed.items():
        bench.field(f"Move 1: {label}").fill(text)
    bench.field("Move 1: Law").select_option("triangle")
    bench.field("Mechanism: Inertia").fill("1 kg*m^2")
    bench.button("Move 1: duplicate").click()
    bench.field("Move 2: Distance").fill("-90 deg")
    bench.button("Move 2: move up").click()
    bench.settle()
    # Half a turn in 1 s, as a triangle: 60 rpm at the top, reached at 4π rad/s².
    expect(bench.answer).to_contain_text("Top speed60 rpm")
    expect(bench.answer).to_contain_text("Peak torque12.57 N·m")
    assert [move["distance"] for move in bench.saved()["moves"]] == ["-90 deg", "180 deg"]


def test_a_recording_whose_columns_are_ambiguous(bench):
    bench.open(job())
    bench.drop({"log.csv": recording("time [s],vel,torque 1 [Nm],torque 2 [Nm]", (20, 35))})
    bench.settle("faulty")
    expect(bench.page.locator('[data-key="cycle.trace.torque"]')).to_contain_text("Several columns")
    bench.field("Recorded torque: Column").select_option(label="4: torque 2 [Nm]")
    bench.field("Recorded speed: Unit").fill("rpm")
    bench.settle()
    expect(bench.answer).to_contain_text("Peak torque35 N·m")
    bench.reload()
    expect(bench.answer).to_contain_text("Peak torque35 N·m")
    bench.field("Segments").check()
    assert bench.saved() == job()


def test_a_job_finds_its_recording_by_the_files_name(bench):
    recorded = job() | {"cycle": {"trace": {"file": "logs/x.csv", "torque": {"scale": 2}}}}
    bench.open(recorded, "faulty")
    expect(bench.field("Recording: File")).to_have_attribute("aria-invalid", "true")
    with bench.page.expect_file_chooser() as choosing:
        bench.button("Choose recording…").click()
    choosing.value.set_files({"name": "x.csv", "mimeType": "", "buffer": recording().encode()})
    expect(bench.answer).to_contain_text("Peak torque40 N·m")
    assert bench.saved() == recorded


def test_the_tabs_show_what_the_commands_find(bench, run):
    bench.example("Belt")
    file = write("belt.toml", bench.saved())
    bench.tab("Makers")
    picks = {a["rules"]: a["maker_best"] for a in run("compare", file, "--json").json()["answers"]}
    columns = (bench.column("Smallest part that passes", index) for index in (0, 2))
    shown = {rules.rstrip("†"): model for rules, model in zip(*columns, strict=True)}
    assert shown.keys() == picks.keys()
    assert shown["cgi"] == picks["cgi"]["model"]

    bench.tab("Train")
    first = run("train", file, "--json").json()["sets"][0]
    expect(bench.summary_line).to_contain_text(
        f"{first['gearbox']['model']} + {first['coupling']['model']}"
    )
    bench.button(re.compile("^Use")).first.click()
    expect(bench.field("Coupling: Model")).to_have_value(first["changes"]["coupling"]["model"])
    bench.tab("Accuracy")
    expect(bench.answer).to_contain_text(f"Lost motion{first['lost_motion']['value']:.4g} arcmin")

    bench.tab("Audit", "idle")
    bench.page.get_by_label("to audit").select_option(label=audit_label(bench, "Rules gam:"))
    bench.settle()
    findings = run("audit", "gam", "--json").json()["findings"]
    expect(bench.answer).to_contain_text(next(f for f in findings if f["witness"])["message"])


def audit_label(bench, start):
    return next(t for t in bench.page.locator("#subject option").all_inner_texts() if start in t)


def test_markup_stays_text_everywhere(bench):
    markup = "<img src=x onerror=alert(1)></title><script>alert(2)</script>"
    rules = RULES.replace('"Plain"', f'"R{markup}"').replace('"Peak"', f'"C{markup}"')
    rules += f'[values.twice]\nsymbol = "<i>"\nformula = "2"\ntitle = "V{markup}"\n'
    rules += '[checks.twice]\nrequire = "twice > 1"\n'
    components = [{"name": f"A{markup}", "stiffness": "9 Nm/arcmin"}]
    bench.open(job(name=f"J{markup}", accuracy={"components": components}))
    use_own_files(bench, PARTS.replace("L,", f"M{markup},"), rules)
    assert bench.page.title() == f"J{markup} – Gearwise"
    foreign = bench.page.locator("body :is(img, script, i)")
    for tab, starts in zip(TABS, ("M", "RCV", "M", "M", "A", ""), strict=True):
        bench.tab(tab, "idle" if tab == "Audit" else "current")
        for start in starts:
            expect(bench.answer).to_contain_text(start + markup)
        expect(foreign).to_have_count(0)
    assert f"R{markup}" in audit_label(bench, "plain.toml")

    report = bench.page.context.new_page()
    report.set_content(bench.download("Download report")[1])
    for start in "JMRC":
        expect(report.locator("body")).to_contain_text(start + markup)
    expect(report.locator("img, script")).to_have_count(0)

    bench.tab("Selection")
    bench.drop({f"F{markup}.toml": {markup: markup}})
    expect(bench.notice).to_contain_text(f"F{markup}")
    expect(bench.faults).to_contain_text(markup)
    expect(foreign).to_have_count(0)


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (1024, 768), (768, 1024)])
def test_job_and_result_are_in_sight_without_scrolling_sideways(bench, width, height):
    bench.page.set_viewport_size({"width": width, "height": height})
    bench.example("Segments")
    for part in (
        bench.field("Segment 4: Torque"),
        bench.summary_line,
        bench.button("Download report"),
    ):
        expect(part).to_be_in_viewport(ratio=1)
    for tab in TABS[:2]:
        bench.tab(tab)
        panes = bench.page.locator("html, #editor, #panel, .sheet, #answer > .scrolls")
        assert max(panes.evaluate_all("all => all.map(e => e.scrollWidth - e.clientWidth)")) <= 1
