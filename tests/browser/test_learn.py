import pytest

from esr_core.dashboard.learn.texts import TEXTS
from tests.browser import live

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser


def test_a_lesson_moves_asks_and_can_be_linked(page):
    live.visit(page, "/learn?lesson=prior&v=1&d=2")
    assert live.exact(page, "δ(d)") == pytest.approx(0.41711482)  # From quadrature.
    live.track(page, "d").press("End")
    assert live.link_of(page) == {"lesson": "prior", "v": "1", "d": "8"}

    expect(page.get_by_role("button", name="Reveal")).to_be_disabled()
    page.get_by_text("About 5%").click()
    page.get_by_role("button", name="Reveal").click()
    expect(page.get_by_text("No: “More likely than not”.")).to_be_visible()
    assert live.link_of(page)["d"] == "8"

    page.get_by_text("2 Thresholds").click()
    expect(live.track(page, "eta")).to_be_visible()
    assert live.link_of(page) == {"lesson": "thresholds"}
    expect(page.locator("[data-slot=notices]")).to_be_hidden()


def test_a_figure_of_the_paper_is_one_click_from_explore(page):
    live.visit(page, "/?alpha=0.5")
    page.get_by_role("link", name="α family").click()
    expect(page.get_by_label("Exact β")).to_have_value("6")
    expect(page.get_by_label("Exact λ")).to_have_value("3")
    assert live.link_of(page) == {"lesson": "alpha-family"}
    page.go_back()
    expect(page.get_by_label("Exact α")).to_have_value("0.5")


def test_every_lesson_and_figure_fits_a_phone(new_page):
    page = live.visit(new_page(width=400, height=800), "/learn?lesson=nonsense")
    expect(page.get_by_text("There is no lesson called")).to_be_visible()
    for name, text in TEXTS.items():
        page.get_by_text(text.tab, exact=True).click()
        expect(page.locator(f".st-key-live-{name} .xtitle").first).to_be_visible()
        expect(page.locator("[data-slot=notices]:visible, .katex-error")).to_have_count(0)
        assert not live.overflows(page), name
