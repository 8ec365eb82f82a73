"""Every page can be read: by anyone, in both themes, and from the back row."""

import pytest

from tests.browser.live import link_of, point_on, settle

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

# What is drawn last on each page.
PAGES = {
    "Explore": ".esr-explore .xtitle",
    "Learn": ".esr-lesson .xtitle",
    "Denoise": ".st-key-spectrum .xtitle",
    "Compare": ".st-key-compare_fits .xtitle",
}
# Colours in the midst of a change, or dimmed while they wait, are not the page's own.
AT_REST = """() =>
  document.querySelector(".stApp").dataset.testScriptState === "notRunning" &&
  !document.querySelector("[aria-busy=true], [data-stale=true]") &&
  document.getAnimations().every((each) => each.playState !== "running")"""
TICK_SIZE = """(plot) => {
  const text = plot.querySelector(".xtick text");
  return text && parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
}"""


def turn_to(page, name):
    page.get_by_test_id("stTopNavLink").filter(has_text=name).click()
    page.wait_for_selector(PAGES[name])
    page.wait_for_function(AT_REST)


def tick_size(plot):
    return plot.page.wait_for_function(TICK_SIZE, arg=plot.element_handle()).json_value()


def serious_faults(page):
    from axe_playwright_python.sync_playwright import Axe

    return [
        f"{fault['id']}: {node['html'][:150]}: {node['failureSummary']}"
        for fault in Axe().run(page).response["violations"]
        for node in fault["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


def test_axe_finds_no_serious_fault_on_any_page_in_either_theme(page):
    page.goto("/")
    faults = []
    for name in PAGES:
        turn_to(page, name)
        for theme in ("dark", "light"):
            page.emulate_media(color_scheme=theme)
            expect(page.locator(".stApp")).to_have_css("color-scheme", theme)
            page.wait_for_function(AT_REST)
            faults += [f"{name}, {theme}: {fault}" for fault in serious_faults(page)]
    assert not faults, "\n".join(faults)


def test_a_projector_magnifies_every_page_and_any_plot_can_fill_it(new_page):
    page = new_page(width=1920, height=1080)
    page.goto("/?projector=1&snr=2")
    assert link_of(page) == {"v": "1", "snr": "2", "projector": "1"}
    expect(page.locator("[data-slot=notices]")).to_be_hidden()

    for name in PAGES:
        if name != "Explore":
            turn_to(page, name)
        assert "projector=1" in page.evaluate("location.search"), name
        plot = page.locator(".esr-plot, .esr-viewer").first
        assert tick_size(plot) > 20, name
        plot.locator(".esr-enlarge").click()
        area = plot.locator(".main-svg").first
        page.wait_for_function(
            "(svg) => svg.getBoundingClientRect().width > 1500", arg=area.element_handle()
        )
        assert area.bounding_box()["height"] > 650, name
        if name == "Explore":
            expect(page.locator("[data-panel=signal]")).to_be_hidden()
            page.mouse.click(*point_on(page, "alpha", 0.2))
            page.wait_for_url(lambda url: "alpha_shift=" in url and "projector=1" in url)
        page.keyboard.press("Escape")
        expect(page.locator(".esr-enlarged")).to_have_count(0)

    page.get_by_role("button", name="Projector").click()
    turn_to(page, "Explore")
    settle(page)
    assert "projector" not in link_of(page)
    assert tick_size(page.locator(".esr-plot").first) == 13
