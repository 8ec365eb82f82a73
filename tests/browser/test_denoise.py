import csv
import re
import runpy
import shlex

import numpy as np
import pytest

from esr_core import Settings, denoise
from esr_core.cli.main import main
from esr_core.dashboard.denoise.examples import synthetic_eeg
from tests.browser.denoise import (
    PLOT,
    command,
    curve,
    download,
    drag_across,
    expect,
    open_with,
    prepared,
    settle,
    time_range,
    upload,
)
from tests.workbench.files import HALF_STEP, RATE, edf_samples, noisy_sine, write_edf

pytestmark = pytest.mark.browser


def test_a_slider_moves_the_download_and_back_and_reload_keep_to_the_link(page, tmp_path):
    source = write_edf(tmp_path / "night.edf", labels=("Cz", "O1", "Status"))
    open_with(page, source, "Cz")
    page.get_by_text("Noise only", exact=True).click()
    expect(command(page)).to_contain_text("esr denoise")
    page.get_by_role("combobox", name="Method").click()
    page.get_by_role("option", name="ESR", exact=True).click()
    knobs, before = page.locator(".esr-knobs"), edf_samples(source)
    expect(knobs).to_have_attribute("aria-busy", "false")
    expect(knobs.locator(".esr-plot-area")).to_be_in_viewport(ratio=1)
    knobs.get_by_role("slider", name="λ").fill("1")
    expect(command(page)).to_contain_text("lam_factor=2.718")
    knobs.get_by_label("Move").select_option("one")
    expect(knobs).to_have_attribute("aria-busy", "false")
    knobs.get_by_role("slider", name="β").fill("-0.5")
    expect(command(page)).to_contain_text("beta=")
    beta = denoise(before[0], method="esr").levels[-3].parameters["beta"] * np.exp(-0.5)
    expected = denoise(before[:2], method="esr", lam_factor=2.718, beta={-3: beta}).signal
    expect(knobs.locator("output").nth(1)).to_have_text(f"{beta:.4g}")

    output = prepared(page, tmp_path)
    expect(page.get_by_text("2 of 3 channels denoised, 0 samples clipped")).to_be_visible()
    after = edf_samples(output)
    assert output.name == "night_denoised.edf"
    np.testing.assert_allclose(after[:2], expected, atol=2 * HALF_STEP, rtol=0)
    np.testing.assert_allclose(after[0], curve(page, "denoised")[1], atol=HALF_STEP, rtol=0)
    np.testing.assert_array_equal(after[2], before[2])

    page.go_back()
    expect(command(page)).not_to_contain_text("beta=")
    expect(knobs.get_by_role("slider", name="β")).to_have_value("0")
    page.go_forward()
    expect(command(page)).to_contain_text("beta=")
    recipe, asked = command(page).inner_text(), []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    page.reload()
    expect(command(page)).to_contain_text("synthetic_eeg.edf")
    assert asked == ["beforeunload"]
    upload(page, source)
    expect(command(page)).to_have_text(recipe)


def test_eeg_opens_cleaned_and_the_users_choices_reach_the_file(page, tmp_path, monkeypatch):
    (source := tmp_path / "rest.edf").write_bytes(synthetic_eeg())
    open_with(page, source, "Fp1")
    verdict, bar = page.locator(".st-key-denoise-verdict"), page.locator(".esr-viewer-repair")
    expect(verdict).to_contain_text(
        re.compile("Removed 8 blinks.*50 Hz hum and drift; repaired P4")
    )
    blink, before = slice(280, 340), edf_samples(source)
    assert np.ptp(curve(page, "denoised")[1][blink]) < 0.5 * np.ptp(before[0, blink])
    page.locator(".esr-viewer .annotation", has_text="blink").first.click()
    expect(bar).to_contain_text(re.compile(r"blink at [01]\.\d s"))
    bar.get_by_label("Undo every blink").click()
    expect(verdict).not_to_contain_text("blink")
    bar.get_by_label("Redo every blink").click()
    expect(verdict).to_contain_text("8 blinks")
    page.get_by_label("Next repair").click()
    expect(bar).not_to_contain_text(re.compile(r"blink at [01]\.\d s"))
    page.get_by_label("Previous repair").click()
    expect(bar).to_contain_text(re.compile(r"blink at [01]\.\d s"))
    bar.get_by_label("Undo this").click()
    expect(verdict).to_contain_text("7 blinks")
    page.locator(".esr-viewer-labels").get_by_text("F3", exact=True).click()
    page.get_by_role("button", name="Mark F3 bad").click()
    expect(verdict).to_contain_text(re.compile("repaired (F3 and P4|P4 and F3)"))

    output = prepared(page, tmp_path)
    after, (times, drawn) = edf_samples(output), curve(page, "denoised")
    top = after[page.evaluate(f"{PLOT}.data[0].meta.channel")]
    np.testing.assert_allclose(top[np.rint(times * RATE).astype(int)], drawn, atol=0.01, rtol=0)
    assert np.ptp(after[0, blink]) > 0.8 * np.ptp(before[0, blink])
    verdict.get_by_role("button", name="Report").click()
    events = download(page, "Events (TSV)", tmp_path).read_text()
    assert (events.count("\tblink\t"), events.count("\tundone")) == (8, 1)
    assert "7 blinks" in download(page, "Report (HTML)", tmp_path).read_text(encoding="utf-8")

    content = output.read_bytes()
    monkeypatch.chdir(tmp_path)
    page.keyboard.press("Escape")
    words = shlex.split(command(page).inner_text())[1:]
    page.get_by_role("tab", name="Python").click()
    script = download(page, "Save denoise_recording.py", tmp_path)
    page.get_by_role("tab", name="Settings").click()
    settings = download(page, "Save esr_settings.json", tmp_path)
    for make_again in (
        lambda: main(words),
        lambda: main([*words[:4], "--settings", settings.name]),
        lambda: runpy.run_path(str(script)),
    ):
        output.unlink()
        make_again()
        assert output.read_bytes() == content


def test_a_files_own_x_is_drawn_zoomed_and_exported(new_page, tmp_path):
    page = new_page(timezone_id="Asia/Tokyo")
    x = np.arange(700.0, 400, -1)
    peak = 50 * np.exp(-(((x - 550) / 8) ** 2)) + np.random.default_rng(0).normal(size=x.size)
    days = np.datetime64("2020-01-01") + np.arange(x.size)
    for name, heading, axis in ("a.csv", "Wavelength (nm)", x), ("b.csv", "date", days):
        rows = (f"{at},{y:.3f}\n" for at, y in zip(axis, peak, strict=True))
        (tmp_path / name).write_text("".join([f"{heading},light\n", *rows]))
    page.goto("/denoise?example=ecg")
    upload(page, tmp_path / "a.csv", tmp_path / "b.csv")
    expect(page.locator(".esr-viewer .xtitle")).to_have_text("Wavelength (nm)")
    expect(page.get_by_role("combobox", name="Save as")).to_have_value(re.compile("own format"))
    settle(page)
    places, values = curve(page, "denoised")
    assert places[values.argmax()] == pytest.approx(550, abs=2)
    drag_across(page, 0.4, 0.6)
    page.wait_for_function(f"{PLOT}.data[0].x.length < 100")
    assert time_range(page) == pytest.approx([580, 520], abs=5)

    page.get_by_role("combobox", name="Recording on show").click()
    page.get_by_role("option", name="b.csv").click()
    expect(page.locator(".esr-viewer .xtitle")).to_have_text("date")
    settle(page)
    with download(page, "Download signals as CSV", tmp_path).open(encoding="utf-8-sig") as file:
        first = list(csv.reader(file))[1]
    assert first[1].startswith("2020-01-01 00:00:00")
    assert float(first[2]) == pytest.approx(peak[0], abs=1e-3)
    drag_across(page, 0.4, 0.6)
    page.wait_for_function(f"{PLOT}.data[0].x.length < 100")
    assert "2020-02" < time_range(page)[0] < time_range(page)[1] < "2020-08"


def test_the_zoom_and_the_upload_outlast_new_settings_and_another_page(page, new_page, tmp_path):
    source = write_edf(tmp_path / "long.edf", labels=("Cz",), seconds=300)
    open_with(page, source, "Cz", "?cleaning=null")
    page.get_by_label("Next page").click()
    settle(page)
    drag_across(page, 0.38, 0.42)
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
    source = write_edf(tmp_path / "[a](b) <img src=x> `c`.edf", labels=labels, note=note)
    open_with(page, source, labels[0], "?cleaning=null")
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
    source.write_text("\n".join(["resp", *rows[:900], "oops", *rows[901:]]))
    page.goto("/denoise?v=1&cleaning=null")
    upload(page, source)
    expect(page.get_by_test_id("stAlert").first).to_contain_text("oops")
    page.get_by_test_id("stRadio").get_by_text("missing", exact=True).click()
    rate = page.get_by_role("spinbutton", name="Sampling rate in Hz")
    rate.fill("256")
    rate.press("Enter")
    expect(page.get_by_text("Hum at 50 Hz")).to_be_visible()
    page.wait_for_function(f"{PLOT}?.layout?.xaxis.range[1] == 8")

    settings = Settings(method="sure", notch=50, reading={"rate": 128, "bad_cells": "missing"})
    (tmp_path / "s.json").write_text(settings.to_json())
    page.get_by_role("button", name="More", exact=True).click()
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(
        tmp_path / "s.json"
    )
    expect(command(page)).to_contain_text(
        "--method sure --notch 50 --rate 128.0 --bad-cells missing"
    )
