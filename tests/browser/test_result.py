"""The result page and what it hands out, on one simulated test opened as a saved file."""

import csv
import io
import json
import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import pycore
from pycore.files import saved
from pycore.scoring.assessment import assess
from pycore.simulation.examples import example_test
from pycore.simulation.people import TRAINED

NAME = "=1+1 <img src=x> ../Ліна"
NOTES = "<script>alert(1)</script> & coffee"
TEST = replace(example_test("untrained"), person=NAME, notes=NOTES)


@pytest.fixture(scope="module")
def page(module_visitor):
    page = module_visitor().open()
    show(page, TEST)
    return page


def show(page, test):
    page.get_by_role("button", name="CardioReserve home").click()
    page.get_by_role("button", name="Open a recording").click()
    file = {"name": f"a{saved.SUFFIX}", "mimeType": "", "buffer": saved.dump(test)}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.locator(".result-lead")).to_be_visible()


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value


def test_the_page_leads_with_what_the_library_computes(page):
    truth = assess(TEST)
    expect(page.locator(".result-dial strong")).to_contain_text(f"{truth.recovered.percent:.0f}")
    expect(page.locator(".result-lead .badge")).to_have_text("Unsatisfactory")
    expect(page.get_by_role("row", name="(η)")).to_contain_text(f"{truth.published.eta:.3f}")
    expect(page.get_by_text("Simulated: not a real heart")).to_be_visible()
    expect(page.get_by_text(re.compile(r"39\s% inadequate"))).to_be_visible()


@pytest.mark.parametrize(
    ("tab", "figures"), [("All values", 1), ("Heartbeat", 7), ("ECG", 2), ("Verdicts", 1)]
)
def test_each_tab_draws_fits_a_phone_and_is_accessible(page, assert_accessible, tab, figures):
    page.set_viewport_size({"width": 360, "height": 740})
    page.get_by_role("button", name=tab, exact=True).press("Enter")
    expect(page.locator("bokeh-plot > *")).to_have_count(figures)
    expect(page.get_by_role("button", name=tab, exact=True)).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert_accessible(page)


def test_the_report_is_one_self_contained_page_and_text_stays_text(page, browser):
    expect(page.locator(".result-facts")).to_contain_text(NAME)
    report = download(page, "Save report")
    assert not re.search(r"[<>/=]", report.suggested_filename)
    reader = browser.new_page()
    reader.set_content(report.path().read_text(encoding="utf-8"))
    expect(reader.locator("header")).to_contain_text(NAME)
    expect(reader.locator(".notes")).to_have_text(NOTES)
    expect(reader.locator("script, img, link, [href], [src]")).to_have_count(0)
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", reader.pdf(format=paper))) == 1
    reader.close()


def test_exports_hold_the_same_test(page, tmp_path):
    rest_bpm = assess(TEST).stages["rest"].values["hr"]
    whole = saved.load(download(page, "Whole test").path().read_bytes())
    assert assess(whole).stages["rest"].values["hr"] == rest_bpm
    values = json.loads(download(page, "Values (JSON)").path().read_bytes())
    assert values["stages"]["rest"]["values"]["hr"] == pytest.approx(rest_bpm)
    text = download(page, "Values (CSV)").path().read_text(encoding="utf-8-sig")
    row = next(row for row in csv.DictReader(io.StringIO(text)) if "hr" in row.values())
    assert float(row["rest"]) == pytest.approx(rest_bpm, rel=1e-4)
    for label in ("Intervals for Kubios", "ECG (EDF+)"):
        again = pycore.read(download(page, label).path())
        assert again.duration_s == pytest.approx(TEST.recordings[0].duration_s, abs=6)


def test_a_test_without_a_load_shows_no_number_and_no_verdict(page, assert_accessible):
    rest = TEST.recordings[0].between(0, TEST.marks.load_start_s)
    show(page, replace(TEST, recordings=(rest, rest, rest)))
    expect(page.locator(".result-lead")).to_contain_text("No verdict")
    expect(page.locator(".result-dial")).to_have_count(0)
    expect(page.locator(".badge", has_text=re.compile("atisfactory|dequate"))).to_have_count(0)
    figures = page.get_by_text("Published reserve rules")
    expect(figures).to_be_hidden()
    page.get_by_text("Show the figures anyway").click()
    expect(figures).to_be_visible()
    page.emulate_media(color_scheme="dark")
    assert_accessible(page)


def test_a_satisfactory_verdict_does_not_hide_a_low_number(page):
    show(page, example_test(replace(TRAINED, recovered=0.35, strain_recovered=0.35)))
    expect(page.locator(".result-lead .badge")).to_have_text("Satisfactory")
    expect(page.locator(".result-lead")).to_contain_text("most of the load’s effect was still")


def test_an_irregular_rhythm_opens_on_its_ecg(page):
    show(page, example_test(replace(TRAINED, premature_share=0.25)))
    expect(page.locator(".result-lead")).to_contain_text("too irregular")
    expect(page.get_by_text(re.compile("Early or unusual, left out: [1-9]"))).to_be_visible()
    expect(page.get_by_role("button", name="Verdicts")).to_have_count(0)


def test_the_browsers_back_leads_home_and_home_is_accessible(page, assert_accessible):
    page.get_by_role("button", name="CardioReserve home").click()
    page.get_by_role("button", name="How it works").click()
    assert_accessible(page)
    page.go_back()
    expect(page.get_by_role("heading", level=1)).to_have_text("How well does your heart recover?")
    assert_accessible(page)
