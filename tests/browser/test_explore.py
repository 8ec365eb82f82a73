import re
from pathlib import Path

import numpy as np
import pytest
import streamlit

from esr_core import add_noise, denoise, donoho_johnstone
from tests.browser import denoise as workbench
from tests.browser import live

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

TRUTH = donoho_johnstone("doppler", 2048)


def fit(**by_hand):
    y = add_noise(TRUTH, 3, seed=1)
    return denoise(y, method="esr", boundary="periodic", **by_hand).signal


def options_of(link):
    names = ("alpha", "beta", "lam")
    return {name: float(value) for name, value in link.items() if name.startswith(names)}


def mse_for(link):
    return pytest.approx(np.mean((fit(**options_of(link)) - TRUTH) ** 2))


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

    by_hand = options_of(live.link_of(page))
    assert set(by_hand) == {"alpha_shift", "beta_factor", "lam_factor"}
    score = live.readout(page, "Denoised MSE").locator("b").inner_text()
    expect(page.locator(".esr-unseen[role=status]")).to_contain_text(f"Denoised MSE {score}")
    assert live.series(page, "signal")["Denoised"] == pytest.approx(fit(**by_hand), abs=1e-9)
    saved = live.download(page, "risk", "SVG").decode()
    assert "Squared bias" in saved
    assert f"β = {page.get_by_label('Exact β').input_value()}," in saved
    assert live.download(page, "rule", "PNG").startswith(b"\x89PNG")

    del by_hand["beta_factor"]
    page.go_back()
    expect(page.get_by_text("from the paper's formula, per level")).to_have_count(1)
    assert live.exact(page, "Denoised MSE") == mse_for(by_hand)
    before = live.exact(page, "Denoised MSE")
    live.track(page, "beta").press("ArrowLeft")
    assert before < live.exact(page, "Denoised MSE") < 1.05 * before
    live.track(page, "beta").press("ArrowRight")
    assert options_of(live.link_of(page)) == by_hand


def test_keyboard_exact_values_and_a_shared_link(page, new_page):
    live.visit(page, "/?v=1&alpha=0.5")
    page.get_by_role("slider", name="α chance of a zero").press("ArrowRight")
    assert 0.5 < float(live.link_of(page)["alpha"]) < 0.55
    page.get_by_role("button", name="Pin curves").click()
    pinned = live.exact(page, "Pinned")
    page.get_by_label("Name of Pinned").fill("<i>Mine")
    page.keyboard.press("Enter")
    page.get_by_text("More settings").click()
    page.get_by_label("Sliders move").select_option("all")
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
    assert live.exact(student, "<i>Mine") == pinned


def test_plots_are_drawn_before_plotly_arrives(page):
    held = []
    page.route("**/esr/plotly.js", lambda route: held.append(route))
    page.goto("/")
    expect(page.locator("[data-panel=rule]")).to_contain_text("−20020−20020Observed coefficient d")
    before = live.drawings(page)
    live.track(page, "beta").press("Home")
    expect(page).to_have_url(re.compile("beta_factor="))
    assert all(a != b for a, b in zip(before, live.drawings(page), strict=True))
    held[0].continue_()
    live.settle(page)


def test_a_static_file_is_the_same_from_memory(page):
    script = re.search(r"static/js/index[^\"]+", page.request.get("/").text())[0]
    on_disk = (Path(streamlit.__file__).parent / "static" / script).read_bytes()
    assert [page.request.get(script).body() for _ in range(2)] == [on_disk] * 2


def test_closer_looks(page):
    live.visit(page)
    page.locator("[data-slot=view-plots]").scroll_into_view_if_needed()
    assert len(live.series(page, "coefficients-after")["Level 6"]) == 64
    # Level 3 of 11, which is drawn from the top.
    stems = page.locator("[data-panel=coefficients-before] canvas").bounding_box()
    page.mouse.click(stems["x"] + stems["width"] / 2, stems["y"] + stems["height"] * 3.6 / 11.2)
    expect(page).to_have_url(re.compile("level=3&k="))
    expect(page.locator("[data-panel=signal] .esr-legend")).to_contain_text("Its wave")
    expect(page.locator("[data-panel=wave]")).to_contain_text("Level 3, place")

    page.get_by_label("Posterior", exact=True).check()
    page.get_by_label("Exact d").fill("0")
    page.keyboard.press("Enter")
    assert live.exact(page, "δ(d)") == 0
    assert live.exact(page, "P(θ = 0 | d)") > 0.99

    page.get_by_label("MSE map").check()
    cells = page.locator("[data-panel=mse-map] .nsewdrag")
    cells.hover(position={"x": 280, "y": 90})
    shown = float(page.locator(".hovertext").text_content().split("MSE ")[1])
    cells.click(position={"x": 280, "y": 90})
    expect(page).to_have_url(re.compile("alpha_shift=.*lam_factor="))
    assert live.exact(page, "Denoised MSE") == pytest.approx(shown, rel=0.005)

    clicked = live.link_of(page)
    page.wait_for_selector(".esr-live:not(.esr-late-due)")
    page.locator("[data-panel=mse-map] .esr-stage").press("ArrowRight")
    said = float(page.locator("[data-panel=mse-map] .esr-cursor").inner_text().split("MSE ")[1])
    page.keyboard.press("Enter")
    assert live.exact(page, "Denoised MSE") == pytest.approx(said, rel=0.005)
    assert live.link_of(page)["lam_factor"] == clicked["lam_factor"]
    assert float(live.link_of(page).get("alpha_shift", 0)) > float(clicked["alpha_shift"])


def test_on_a_phone_in_the_dark(new_page):
    page = live.visit(new_page(width=390, height=844, has_touch=True, color_scheme="dark"))
    assert not live.overflows(page)
    expect(page.locator("[data-slot=sliders]")).to_be_in_viewport(ratio=1)
    signal, sliders = (
        page.locator(part).bounding_box() for part in ("[data-panel=signal]", "[data-slot=sliders]")
    )
    assert 0 < signal["y"] < sliders["y"] - signal["height"]
    touch = page.context.new_cdp_session(page)
    for kind, fraction in (("touchStart", 0.56), ("touchMove", 0.4), ("touchMove", 0.25)):
        point = dict(zip("xy", live.point_on(page, "alpha", fraction), strict=True))
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(live.readout(page, "Denoised MSE")).to_contain_text("≈")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page).to_have_url(re.compile("alpha_shift="))
    assert live.exact(page, "Denoised MSE") == mse_for(live.link_of(page))

    plot = page.locator(".js-plotly-plot").first
    paper = "(plot) => plot.layout.template.layout.paper_bgcolor"
    assert plot.evaluate(paper) == "#12161c"
    page.emulate_media(color_scheme="light")
    expect(plot.locator(".main-svg").first).to_have_css("background-color", "rgb(253, 252, 250)")
    page.set_viewport_size({"width": 700, "height": 800})
    expect(plot.locator(".main-svg").first).to_have_attribute("width", re.compile(r"^6\d\d$"))


def test_from_an_upload_through_a_slider_to_both_downloads(new_page, tmp_path):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    y, label = add_noise(TRUTH, 3, seed=2), "=<i>Cz</i>"
    rows = "".join(f"0,{value!r}\n" for value in y.tolist())
    live.visit(page, "/?beta=5&alpha_shift=3&lam_factor=9")
    page.get_by_role("button", name="Upload a signal").click()
    dialog = page.get_by_role("dialog")
    for content, said in ((b"", "empty"), (f"flat,{label}\n{rows}".encode(), "Channel of")):
        file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": content}
        page.locator("input[type=file]").set_input_files(file)
        expect(page.get_by_role("dialog").filter(has_text=said)).to_have_count(1)
        # The box that was used stays beside its successor until the run has ended.
        page.wait_for_selector("[data-test-script-state=notRunning]")
        expect(page.locator("input[type=file]")).to_have_count(1)
    dialog.get_by_placeholder("Your answer").fill("100")
    page.keyboard.press("Enter")
    expect(dialog.get_by_placeholder("Your answer")).to_have_count(0)
    dialog.get_by_role("combobox", name="Channel of").click()
    page.get_by_role("option", name=label).click()
    page.get_by_role("button", name="Explore this signal").click()
    title = page.get_by_text(f"{label}: no known truth")
    expect(title).to_be_visible()
    expect(dialog).to_have_count(0)
    assert not options_of(live.link_of(page))

    page.wait_for_selector("[data-panel=overview] .nsewdrag")
    whole = page.locator("[data-panel=overview] canvas").bounding_box()
    page.mouse.move(whole["x"] + 0.25 * whole["width"], whole["y"] + 10)
    page.mouse.down()
    page.mouse.move(whole["x"] + 0.6 * whole["width"], whole["y"] + 10, steps=3)
    page.mouse.up()
    expect(page).to_have_url(re.compile("start="))
    live.track(page, "lam").press("PageUp")
    link = live.link_of(page)
    start, length = int(link["start"]), int(link["length"])
    assert (start, length) == pytest.approx((512, 717), abs=6)
    stretch = np.arange(start, start + length)
    expected = denoise(y[stretch], method="esr", lam_factor=float(link["lam_factor"])).signal

    page.get_by_role("link", name="Learn").click()
    expect(page.locator(".esr-lesson")).to_be_visible()
    page.get_by_role("link", name="Explore").click()
    expect(title).to_be_visible()
    page.get_by_role("button", name="Export").click()
    table = workbench.download(page, "Download the table", tmp_path)
    found = np.loadtxt(table, delimiter=",", skiprows=1, encoding="utf-8")
    assert found == pytest.approx(np.c_[stretch / 100, y[stretch], expected])
    page.get_by_role("button", name="Copy as Python").click()
    page.wait_for_selector("[data-action=script][data-label]")
    assert "'mine.csv', rate=100" in page.evaluate("navigator.clipboard.readText()")

    page.get_by_role("button", name="Apply to the whole file").click()
    workbench.settle(page)
    found = np.loadtxt(workbench.prepared(page, tmp_path), delimiter=",", skiprows=1)
    # The stretch has one level fewer, so its level j is the whole's level j + 1.
    alpha = {j - 10: 1 - 1 / (j + 1) ** 2 for j in range(10)}
    expected = denoise(y, method="esr", alpha=alpha, lam_factor=float(link["lam_factor"])).signal
    assert found[:, 1] == pytest.approx(expected, abs=1e-4)
