import numpy as np
import pytest

from esr_core.dashboard.compare.presets import OPENING_STUDY
from esr_core.study import Case, plan_study, read_results, run_study

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser


def button(page, name):
    return page.get_by_role("button", name=name)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_test_id("stDownloadButton").get_by_text(name).click()
    return started.value.path()


def pill(page, name):
    return page.locator(".st-key-compare_controls").get_by_text(name, exact=True)


def type_number(page, label, value):
    box = page.get_by_role("spinbutton", name=label, exact=True)
    box.fill(str(value))
    box.press("Enter")


def plot(page, key):
    return page.locator(f".st-key-{key} .esr-plot-area")


def test_it_opens_on_a_study_whose_table_plots_and_files_agree_with_the_library(page):
    page.goto("/compare")
    expected = run_study(OPENING_STUDY)
    expect(page.get_by_text("One replication's fits")).to_be_visible()
    best = [expected.best(case) for case in expected.cases]
    expect(page.locator(".esr-amse .best")).to_have_count(len(best))
    shown = page.locator(".esr-amse .best").all_inner_texts()
    assert sorted(text.split()[1] for text in shown) == sorted(
        f"{expected.amse(r):.3f}" for r in best
    )

    saved = read_results(download(page, "CSV"))
    assert saved.study == OPENING_STUDY
    assert all(np.allclose(saved.mse[run], mse) for run, mse in expected.mse.items())
    assert download(page, "LaTeX").read_text().count(r"\textbf") == len(best)

    page.locator(".st-key-compare_results").get_by_text("Doppler", exact=True).click()
    type_number(page, "Replication", 3)
    runs = expected.runs(Case("doppler", 512, 1))
    expect(page.get_by_text(f"{runs[0].label}: MSE {expected.mse[runs[0]][2]:.3g}")).to_be_visible()
    lines = plot(page, "amse-by-snr").evaluate("area => area.data.map(trace => trace.y[1])")
    assert lines == pytest.approx([expected.amse(run) for run in runs])
    expect(plot(page, "mse").locator("path.box")).to_have_count(len(runs))
    expect(plot(page, "differences").locator(".trace")).to_have_count(len(runs))


def test_a_study_is_capped_fills_in_stops_and_resumes(page):
    page.goto("/compare")
    page.get_by_role("combobox", name="Noise").click()
    page.get_by_role("option", name="Correlated").click()
    expect(page.locator("code").first).to_contain_text("--noise correlated")
    for name in ("LOGISTIC", "4096"):
        pill(page, name).click()
        expect(page.locator("code").first).to_contain_text(name.lower())
    type_number(page, "Replications", 1000)
    warning = page.get_by_text("too much work for a shared server")
    expect(button(page, "Run study")).to_be_disabled()
    allowed = int(warning.inner_text().split("at most ")[1].split()[0])
    type_number(page, "Replications", allowed)
    button(page, "Run study").click()

    expect(button(page, "Stop").last).to_be_visible()
    expect(page.locator(".esr-amse .best")).to_have_count(12)
    page.locator(".st-key-compare_status").get_by_text("Stop", exact=True).click()
    expect(page.get_by_text("Stopped at")).to_be_visible()
    saved = read_results(download(page, "CSV"))
    assert 2 <= saved.study.replications < allowed
    case = {"functions": "blocks", "sizes": 4096, "snrs": 1}
    first = run_study(plan_study(methods="cv", **case, replications=2, noise="correlated"))
    [(run, mse)] = first.mse.items()
    assert saved.mse[run][:2] == pytest.approx(mse)

    button(page, "Resume").click()
    page.locator(".st-key-compare_status").get_by_text("Stop", exact=True).click()
    expect(button(page, "Resume")).to_be_visible()


def test_on_a_phone_nothing_overflows_and_an_empty_choice_is_explained(new_page):
    page = new_page(width=400, color_scheme="dark")
    page.goto("/compare")
    expect(page.locator(".st-key-compare_fits .main-svg").first).to_be_attached()
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    pill(page, "512").click()
    expect(page.get_by_text("Choose at least one n.")).to_be_visible()
    expect(button(page, "Run study")).to_be_disabled()


def test_a_link_opens_the_study_of_the_papers_box_plots(page):
    page.goto("/compare?preset=paper-boxplots")
    expect(page.locator(".esr-amse tbody tr")).to_have_count(12)
    expect(page.locator("code").first).to_contain_text("--n 512 --snr 0.2 --replications 300")
    expect(plot(page, "mse").locator("path.box")).to_have_count(12)
    page.goto("/compare?preset=nonsense")
    expect(page.get_by_text("names no known study")).to_be_visible()
