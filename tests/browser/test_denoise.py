import csv
import re

import numpy as np
import pytest

from esr_core import Settings, denoise
from esr_core.cli.main import main
from tests.workbench.files import HALF_STEP, RATE, edf_samples, noisy_sine, write_edf

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

PLOT = "document.querySelector('.esr-viewer-plot')"


def settle(page):
    expect(page.locator(".esr-viewer")).to_have_attribute("aria-busy", "false")


def upload(page, path):
    page.locator(".st-key-denoise-upload input[type=file]").first.set_input_files(path)
    expect(page.locator(".st-key-denoise-heading")).to_contain_text(path.suffix)
    expect(page.get_by_role("button", name="Close this file")).to_be_visible()


def open_with(page, path, first_label):
    page.goto("/denoise")
    expect(page.get_by_text("Synthetic: made by the code")).to_be_visible()
    settle(page)
    upload(page, path)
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


def download(page, name, folder):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=name).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def test_the_download_is_what_the_preview_and_the_command_line_give(page, tmp_path, monkeypatch):
    source = write_edf(tmp_path / "night.edf", labels=("Cz", "O1", "Status"))
    open_with(page, source, "Cz")
    before, (_, preview) = edf_samples(source), curve(page, "denoised")
    page.get_by_role("button", name="Prepare download (2 channels)").click()
    output = download(page, re.compile(r"Download \("), tmp_path)
    expect(page.get_by_text("2 of 3 channels denoised, 0 samples clipped")).to_be_visible()

    after = edf_samples(output)
    assert output.name == "night_denoised.edf"
    np.testing.assert_allclose(after[:2], denoise(before[:2]).signal, atol=HALF_STEP, rtol=0)
    np.testing.assert_allclose(after[0], preview, atol=HALF_STEP, rtol=0)
    np.testing.assert_array_equal(after[2], before[2])

    content = output.read_bytes()
    output.unlink()
    monkeypatch.chdir(tmp_path)
    assert main(page.locator("code.language-bash").inner_text().split()[1:]) == 0
    assert output.read_bytes() == content


def test_the_zoom_and_the_upload_outlast_new_settings_and_another_page(page, new_page, tmp_path):
    source = write_edf(tmp_path / "long.edf", labels=("Cz",), seconds=300)
    open_with(page, source, "Cz")
    page.get_by_label("Next page").click()
    settle(page)
    box = page.locator(".esr-viewer-plot").bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + 330, box["y"] + 150, steps=3)
    page.mouse.up()
    page.wait_for_function(f"{PLOT}.data[0].x.length < 150")
    zoom, (times, values) = time_range(page), curve(page, "original")
    assert 13 < zoom[0] < zoom[1] < 15
    numbers, samples = np.rint(times * RATE).astype(int), edf_samples(source)[0]
    assert (np.diff(numbers) == 1).all()
    np.testing.assert_allclose(values, samples[numbers], atol=1e-4)

    first = curve(page, "denoised")[1]
    page.get_by_text("The paper's EEG analysis").click()
    page.wait_for_function(f"{PLOT}.data[1].customdata[0] != {first[0]}")
    expected = denoise(samples[: 2**15], method="esr", boundary="periodic")
    expect(page.locator(".st-key-denoise-paper")).to_contain_text(
        f"{expected.levels[14].parameters['beta']:.5g}"
    )
    assert time_range(page) == zoom

    page.get_by_role("link", name="Learn").click()
    expect(page.locator(".esr-viewer")).to_have_count(0)
    page.get_by_role("link", name="Denoise").click()
    settle(page)
    assert time_range(page) == zoom
    np.testing.assert_allclose(curve(page, "denoised")[1], expected.signal[numbers], atol=1e-4)

    stranger = new_page()
    stranger.goto("/denoise")
    expect(stranger.locator(".st-key-denoise-heading")).to_contain_text("synthetic_eeg.edf")


def test_labels_annotations_and_names_stay_text(page, tmp_path):
    labels = ("<b>x</b> **y**", "=1+1 %{x} $a$")
    note = '<a href="/z">go</a> $b$'
    source = write_edf(tmp_path / "[a](b) <img src=x> :red[c].edf", labels=labels, note=note)
    open_with(page, source, labels[0])
    heading = page.locator(".st-key-denoise-heading h3")
    assert heading.inner_text().replace("\u2060", "") == source.name
    expect(page.locator(".st-key-denoise-effect")).to_contain_text(labels[0])
    expect(page.locator(".esr-viewer .annotation-text")).to_have_text(note)
    expect(page.locator(".st-key-denoise-page img, .esr-viewer a")).to_have_count(0)
    with download(page, "Download signals as CSV", tmp_path).open(encoding="utf-8-sig") as file:
        series = {row[0] for row in csv.reader(file)}
    assert {f"{labels[0]}, original (µV)", f"'{labels[1]}, denoised (µV)"} <= series


def test_the_page_asks_what_a_table_leaves_open_and_takes_a_settings_file(page, tmp_path):
    rows = [f"{value:.2f}" for value in noisy_sine() + noisy_sine(hertz=50, noise=0)]
    source = tmp_path / "table.csv"
    source.write_text("\n".join(["Cz", *rows[:900], "oops", *rows[901:]]))
    page.goto("/denoise")
    upload(page, source)
    expect(page.get_by_test_id("stAlert").first).to_contain_text("oops")
    page.get_by_test_id("stRadio").get_by_text("missing", exact=True).click()
    rate = page.get_by_role("spinbutton", name="Sampling rate in Hz")
    rate.fill("256")
    rate.press("Enter")
    expect(page.get_by_text("Hum found: try 50 Hz")).to_be_visible()
    page.wait_for_function(f"{PLOT}?.layout?.xaxis.range[1] == 8")

    settings = Settings(method="sure", notch=50, reading={"rate": 128, "bad_cells": "missing"})
    (tmp_path / "s.json").write_text(settings.to_json())
    page.get_by_role("button", name="More", exact=True).click()
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(
        tmp_path / "s.json"
    )
    command = page.locator("code.language-bash")
    expect(command).to_contain_text("--method sure --notch 50 --rate 128.0 --bad-cells missing")
