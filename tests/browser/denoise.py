"""Driving the Denoise page."""

import re

import numpy as np
import pytest

expect = pytest.importorskip("playwright.sync_api").expect

PLOT = "document.querySelector('.esr-viewer-plot')"


def settle(page):
    expect(page.locator(".esr-viewer")).to_have_attribute("aria-busy", "false")


def upload(page, path, *more):
    page.locator(".st-key-denoise-upload input[type=file]").first.set_input_files([path, *more])
    expect(page.locator(".st-key-denoise-heading")).to_contain_text(path.suffix)
    expect(page.get_by_role("button", name="Close th")).to_be_visible()


def open_with(page, path, first_label, link=""):
    page.goto(f"/denoise{link}")
    expect(page.get_by_text("Synthetic: made by the code")).to_be_visible()
    settle(page)
    upload(page, path)
    expect(command(page)).to_contain_text(path.name)
    expect(page.locator(".esr-viewer-labels b").first).to_have_text(first_label)
    settle(page)


def curve(page, kind):
    """The times and values that the first row draws."""
    points = (
        f"{PLOT}.data.filter(t => t.meta.kind == '{kind}').map(t => [[...t.x], [...t.customdata]])"
    )
    return np.array(page.evaluate(points)[0])


def time_range(page):
    return page.evaluate(f"{PLOT}.layout.xaxis.range")


def drag_across(page, start, stop):
    """Between two shares of the plot's width."""
    page.wait_for_function(f"{PLOT}.layout.width == {PLOT}.clientWidth")
    box = page.locator(".esr-viewer-plot").bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + stop * box["width"], box["y"] + 150, steps=3)
    page.mouse.up()


def download(page, name, folder):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=name).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def prepared(page, folder):
    page.get_by_role("button", name="Prepare download").click()
    return download(page, re.compile(r"Download (despite the warning )?\("), folder)


def command(page):
    return page.locator("code.language-bash")
