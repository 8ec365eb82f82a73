import pytest

from esr_core.dashboard.learn.texts import LESSONS, TEXTS
from tests.browser import live

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser


def menu(page):
    return page.get_by_role("combobox", name="Lesson", exact=True)


def wait_for(page, name):
    expect(page.locator(f".st-key-live-{name} [aria-busy=false] .xtitle").first).to_be_visible()


def reveal(page):
    page.locator(".esr-question input").first.check()
    page.get_by_role("button", name="Reveal").click()
    live.settle(page)


def test_a_lesson_moves_asks_and_can_be_linked(page):
    live.visit(page, "/learn?lesson=prior&v=1&d=2")
    assert live.exact(page, "δ(d)") == pytest.approx(0.41711482)  # From quadrature.
    live.track(page, "d").press("End")
    assert live.link_of(page) == {"lesson": "prior", "v": "1", "d": "8"}

    expect(page.get_by_role("button", name="Reveal")).to_be_disabled()
    reveal(page)
    expect(page.get_by_text("No, the answer is “Over half”.")).to_be_visible()
    assert live.link_of(page)["d"] == "2"

    menu(page).select_option("wavelet")
    wait_for(page, "wavelet")
    assert live.link_of(page) == {"lesson": "wavelet"}
    page.get_by_role("radio", name="Pick").check()
    rows = page.locator("[data-panel=coefficients] canvas")
    expect(rows).to_be_visible()
    live.settle(page)
    box = rows.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] * 0.08)
    expect(page.get_by_text("The wave of level 0")).to_be_visible()

    menu(page).select_option("paper-boxplots")
    page.wait_for_url("**/compare*")


def test_a_figure_of_the_paper_is_one_click_from_explore(page):
    link = live.visit(page, "/?alpha=0.5").get_by_role("link", name="α family")
    height = "document.querySelector('.esr-live').offsetHeight"
    before = page.evaluate(height)
    link.scroll_into_view_if_needed()
    page.wait_for_selector("[data-panel=wavelet]")
    assert page.evaluate(height) == before, "Plots that come late must not move the link."
    link.click()
    expect(page.get_by_label("Exact β")).to_have_value("6")
    expect(page.get_by_label("Exact λ")).to_have_value("3")
    assert live.link_of(page) == {"lesson": "alpha-family"}
    page.go_back()
    expect(page.get_by_label("Exact α")).to_have_value("0.5")


def test_every_lesson_and_figure_fits_a_phone(new_page):
    page = live.visit(new_page(width=390, height=844), "/learn?lesson=nonsense")
    expect(page.get_by_text("There is no lesson called")).to_be_visible()
    for name in TEXTS:
        menu(page).select_option(name)
        wait_for(page, name)
        expect(page.locator("[data-slot=notices]:visible, .katex-error")).to_have_count(0)
        assert not live.overflows(page), name
        assert page.locator(".esr-menu").bounding_box()["height"] < 60
        assert TEXTS[name].opening.items() <= live.link_of(page).items()
        if name in LESSONS:
            asked = page.locator(f".st-key-question-{name} .esr-question").bounding_box()
            assert asked["y"] < page.locator(".esr-live").bounding_box()["y"]


def test_a_clicker_steps_through_lessons_that_fill_a_projector(new_page):
    page = live.visit(new_page(width=1920, height=1080), "/learn?projector=1")
    live.track(page, "place").press("ArrowRight")
    assert live.link_of(page)["place"] == "77"
    page.keyboard.press("PageDown")
    wait_for(page, "sparsity")
    reveal(page)
    screen = page.get_by_test_id("stMain")
    assert screen.evaluate("(main) => main.scrollHeight - main.clientHeight") == 0
    picture = page.locator(".esr-live").bounding_box()
    assert picture["y"] + picture["height"] > 1030 and picture["x"] + picture["width"] > 1860
    page.keyboard.press("ArrowRight")
    wait_for(page, "thresholds")
    page.keyboard.press("PageUp")
    wait_for(page, "sparsity")
    assert live.link_of(page).items() >= {"lesson": "sparsity", "projector": "1", "k": "32"}.items()


def test_a_saved_lesson_works_from_a_file_with_no_network(page, browser, tmp_path):
    live.visit(page, "/learn?lesson=levels&v=1&signal=blocks")
    live.track(page, "ell").press("End")
    saved = live.exact(page, "Denoised MSE")
    with page.expect_download() as waiting:
        page.get_by_role("link", name="Save as HTML").click()
    file = tmp_path / waiting.value.suggested_filename
    waiting.value.save_as(file)
    live.track(page, "gamma").press("Home")
    lowest = live.exact(page, "Denoised MSE")

    with browser.new_context(offline=True) as context:
        copy, faults = context.new_page(), []
        copy.on("pageerror", lambda error: faults.append(error))
        copy.on("request", lambda asked: asked.url[:4] == "http" and faults.append(asked.url))
        live.visit(copy, file.as_uri())
        expect(copy.get_by_role("heading")).to_have_text(TEXTS["levels"].title)
        expect(copy.locator("math").first).to_be_visible()
        assert live.exact(copy, "Denoised MSE") == saved
        for name in ("beta", "ell", "gamma"):
            before = live.drawings(copy)
            copy.mouse.move(*live.point_on(copy, name, 0.4))
            copy.mouse.down()
            expect(live.readout(copy, "Denoised MSE")).to_contain_text("≈")
            assert live.drawings(copy) != before
            copy.mouse.up()
            live.settle(copy)
        live.track(copy, "gamma").press("Home")
        assert live.exact(copy, "Denoised MSE") == lowest
        live.track(copy, "gamma").press("ArrowRight")
        expect(copy.get_by_label("Exact γ")).to_have_value("0.3536")
        reveal(copy)
        expect(copy.get_by_label("Exact β")).to_have_value("8.1")
        expect(copy.get_by_label("Signal", exact=True)).to_have_value("doppler")
        assert not faults
