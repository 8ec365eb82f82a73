import re
from pathlib import Path

import numpy as np
import pytest
import streamlit

from esr_core import add_noise, denoise, donoho_johnstone
from tests.browser import live

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

TRUTH = donoho_johnstone("doppler", 2048)


def fit(**by_hand):
    y = add_noise(TRUTH, 3, seed=1)
    return denoise(y, method="esr", boundary="periodic", **by_hand).signal


def mse_for(link):
    by_hand = {name: float(link[name]) for name in ("alpha", "beta", "lam") if name in link}
    return pytest.approx(np.mean((fit(**by_hand) - TRUTH) ** 2))


def test_plots_follow_a_drag_and_are_exact_on_release(page):
    live.visit(page)
    for part in page.locator("[data-slot=plots] .esr-plot, .esr-slider").all():
        expect(part).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("from the paper's formula, per level")).to_have_count(3)
    ranges = "[...document.querySelectorAll('.js-plotly-plot')].map((p) => p.layout.yaxis.range)"

    for name in ("alpha", "lam", "beta"):
        before, axes = live.drawings(page), page.evaluate(ranges)
        page.mouse.move(*live.point_on(page, name, 0.6))
        page.mouse.down()
        page.mouse.move(*live.point_on(page, name, 0.4), steps=4)
        expect(live.readout(page, "Denoised MSE")).to_contain_text("≈")
        assert all(a != b for a, b in zip(before, live.drawings(page), strict=True))
        assert page.evaluate(ranges)[:3] == axes[:3]
        page.evaluate(
            "async () => { for (let i = 8; i--; ) await new Promise(requestAnimationFrame) }"
        )
        during = float(live.readout(page, "Denoised MSE").locator("b").inner_text()[1:])
        page.mouse.up()
        assert live.exact(page, "Denoised MSE") == mse_for(live.link_of(page))
        assert during == pytest.approx(live.exact(page, "Denoised MSE"), rel=0.15)

    expect(page.get_by_text("set by hand")).to_have_count(3)
    by_hand = {name: float(value) for name, value in live.link_of(page).items() if name != "v"}
    assert live.series(page, "signal")["Denoised"] == pytest.approx(fit(**by_hand), abs=1e-9)
    assert b"Squared bias" in live.download(page, "risk", "SVG")
    assert live.download(page, "rule", "PNG").startswith(b"\x89PNG")


def test_keyboard_exact_values_and_a_shared_link(page, new_page):
    live.visit(page, "/?v=1&alpha=0.5")
    page.get_by_role("slider", name="α chance of a zero").press("ArrowRight")
    assert 0.5 < float(live.link_of(page)["alpha"]) < 0.55
    page.get_by_role("button", name="Pin curves").click()
    pinned = live.exact(page, "Pinned")
    for typed in ("0.75", "-1"):
        page.get_by_label("Exact λ").fill(typed)
        page.keyboard.press("Enter")
        assert live.link_of(page)["lam"] == "0.75"
    page.get_by_label("Use the formula for α").click()
    page.get_by_label("Hard", exact=True).check()
    assert "alpha" not in live.link_of(page)

    student = live.visit(new_page(), page.evaluate("location.href") + "&snr=<b>loud</b>")
    expect(student.locator("[data-slot=notices]")).to_contain_text("<b>loud</b>")
    assert live.link_of(student) == live.link_of(page)
    assert live.exact(student, "Denoised MSE") == mse_for({"lam": 0.75})
    assert live.exact(student, "Pinned") == pinned


def test_plots_are_drawn_before_plotly_arrives(page):
    page.route("**/esr/plotly.js", lambda route: None)
    page.goto("/")
    expect(page.locator("[data-panel=rule]")).to_contain_text("−20020−20020Observed coefficient d")
    before = live.drawings(page)
    live.track(page, "beta").press("Home")
    expect(page).to_have_url(re.compile("beta="))
    assert all(a != b for a, b in zip(before, live.drawings(page), strict=True))


def test_a_static_file_is_the_same_from_memory(page):
    script = re.search(r"static/js/index[^\"]+", page.request.get("/").text())[0]
    on_disk = (Path(streamlit.__file__).parent / "static" / script).read_bytes()
    assert [page.request.get(script).body() for _ in range(2)] == [on_disk] * 2


def test_closer_looks(page):
    live.visit(page)
    page.locator("[data-slot=view-plots]").scroll_into_view_if_needed()
    assert len(live.series(page, "coefficients-after")["Level 6"]) == 64

    page.get_by_label("Posterior", exact=True).check()
    page.get_by_label("Exact d").fill("0")
    page.keyboard.press("Enter")
    assert live.exact(page, "δ(d)") == 0
    assert live.exact(page, "P(θ = 0 | d)") > 0.99

    page.get_by_label("MSE map").check()
    cells = page.locator("[data-panel=mse-map] .nsewdrag")
    cells.hover(position={"x": 420, "y": 150})
    shown = float(page.locator(".hovertext").text_content().split("MSE ")[1])
    cells.click(position={"x": 420, "y": 150})
    expect(page).to_have_url(re.compile("alpha=.*lam="))
    assert live.exact(page, "Denoised MSE") == pytest.approx(shown, rel=0.005)


def test_on_a_phone_in_the_dark(new_page):
    page = live.visit(new_page(width=400, height=800, has_touch=True, color_scheme="dark"))
    assert not live.overflows(page)
    page.locator("[data-panel=signal]").evaluate("(plot) => plot.scrollIntoView({block: 'center'})")
    expect(live.track(page, "alpha")).to_be_in_viewport()
    touch = page.context.new_cdp_session(page)
    for kind, fraction in (("touchStart", 0.56), ("touchMove", 0.4), ("touchMove", 0.25)):
        point = dict(zip("xy", live.point_on(page, "alpha", fraction), strict=True))
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(live.readout(page, "Denoised MSE")).to_contain_text("≈")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page).to_have_url(re.compile("alpha="))
    assert live.exact(page, "Denoised MSE") == mse_for(live.link_of(page))

    plot = page.locator(".js-plotly-plot").first
    paper = "(plot) => plot.layout.template.layout.paper_bgcolor"
    assert plot.evaluate(paper) == "#12161c"
    page.emulate_media(color_scheme="light")
    expect(plot.locator(".main-svg").first).to_have_css("background-color", "rgb(253, 252, 250)")
    page.set_viewport_size({"width": 700, "height": 800})
    expect(plot.locator(".main-svg").first).to_have_attribute("width", re.compile(r"^6\d\d$"))


def test_an_upload_is_denoised_and_survives_a_change_of_page(page):
    y, label = add_noise(TRUTH[:700], 3, seed=2), "=<i>Cz</i>"
    rows = "".join(f"{i / 100},0,{value!r}\n" for i, value in enumerate(y.tolist()))
    live.visit(page, "/?beta=5")
    page.get_by_role("button", name="Upload a signal").click()
    for content, said in ((b"", "empty"), (f"time,flat,{label}\n{rows}".encode(), "Channel of")):
        file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": content}
        page.locator("input[type=file]").set_input_files(file)
        expect(page.get_by_role("dialog")).to_contain_text(said)
    page.get_by_role("dialog").get_by_role("combobox").click()
    page.get_by_role("option", name=label).click()
    page.get_by_role("button", name="Explore this signal").click()
    title = page.get_by_text(f"{label}: no known truth, so no MSE")
    expect(title).to_be_visible()
    assert live.link_of(page) == {"v": "1", "signal": "upload", "boundary": "symmetric"}

    page.get_by_role("link", name="Learn").click()
    expect(page.get_by_role("heading", name="A signal is sparse")).to_be_visible()
    page.get_by_role("link", name="Explore").click()
    expect(title).to_be_visible()
    assert live.series(page, "signal")["Denoised"] == pytest.approx(denoise(y, method="esr").signal)
