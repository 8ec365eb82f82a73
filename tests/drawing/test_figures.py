"""Plots and summaries of the library's objects."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from esr_core import EsrError, add_noise, denoise, donoho_johnstone, read_recording, risk_curves
from esr_core.drawing import palette
from esr_core.drawing.spectra import spectra_figure
from esr_core.drawing.stacks import Row, stack_figure
from esr_core.drawing.summary import summary_html
from esr_core.recordings import recording_from_arrays
from tests.recordings.files import edf, timekeeping

NOISY = add_noise(donoho_johnstone("blocks", 256), 3)
MARKUP = "<img src=x onerror=alert(1)>"


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def test_a_result_is_drawn_over_its_input_and_within_its_band():
    result = denoise(NOISY, method="esr", band=0.9)
    drawn = traces(result.plot())
    assert drawn["Original"].y == pytest.approx(NOISY)
    assert np.array_equal(drawn["Denoised"].y, result.signal)
    assert drawn["Denoised"].line.color == palette.DENOISED
    assert np.array_equal(drawn["Band"].y[:-1], [*result.upper, *result.lower[::-1]])
    assert f"{result.sigma:.4g}" in result._repr_html_()


@pytest.mark.parametrize(
    ("index", "ends", "title", "kind"),
    [
        (pd.Index(800.0 - np.arange(256), name="nm"), [800, 545], "nm", None),
        (pd.timedelta_range(0, periods=256, freq="500ms"), [0, 127.5], "Time (s)", None),
        (pd.date_range("1970-01-02", periods=256, tz="CET"), [864e5, 256 * 864e5], "", "date"),
        (pd.Index(np.arange(256) % 7), [0, 255], "Sample", None),
        (pd.Index([f"{n:03}" for n in range(256)]), [0, 255], "Sample", None),
    ],
)
def test_a_pandas_result_is_drawn_along_its_index(index, ends, title, kind):
    for given in (pd.Series(NOISY, index), pd.DataFrame({"a": NOISY, "b": NOISY}, index)):
        figure = denoise(given, method="esr", band=0.9).plot()
        assert list(figure.data[-1].x[[0, -1]]) == ends
        assert {np.nanmax(trace.x) for trace in figure.data} == {max(ends)}
        assert (figure.layout.xaxis.title.text, figure.layout.xaxis.type) == (title, kind)


def test_a_long_signal_is_thinned_but_keeps_its_spike_in_place():
    y = np.random.default_rng(0).standard_normal(100_000)
    y[77_777] = 50
    original = traces(denoise(y, method="universal").plot())["Original"]
    assert len(original.y) < 10_000
    assert original.y.max() == pytest.approx(50)
    assert original.x[original.y.argmax()] == pytest.approx(77_777, abs=25)


def test_many_channels_are_stacked_along_their_own_time_axis():
    columns = NOISY[:, None] + np.arange(40)
    figure = denoise(columns, method="esr", axis=0).plot()
    assert figure.layout.title.text == "The first 32 of 40 channels"
    originals = [trace.customdata for trace in figure.data if trace.name == "Original"]
    assert np.transpose(originals) == pytest.approx(columns[:, :32])


@pytest.mark.parametrize("y", [np.zeros(64), np.r_[NOISY[:99], np.nan, NOISY[100:]]])
def test_flat_and_broken_signals_can_be_looked_at(y):
    for result in denoise(y, method="esr"), denoise([y, y], method="esr"):
        assert np.isnan(result.plot().data[-1].y).sum() == np.isnan(y).sum()
        assert "Denoised signal" in result._repr_html_()


def test_a_level_shows_its_rule_and_its_parameters():
    level = denoise(NOISY, method="esr", beta=12.5).levels[5]
    drawn = traces(level.plot())
    assert np.array_equal(drawn["Coefficients"].y, level.after)
    assert drawn["Rule"].y == pytest.approx(level.rule(drawn["Rule"].x))
    assert "β: <b>12.5</b>" in level._repr_html_()


def test_risk_curves_are_drawn_in_order():
    curves = risk_curves([2, 0, 1], 0.9, 6, 1)
    drawn = traces(curves.plot())
    assert drawn["Risk"].x.tolist() == [0, 1, 2]
    assert drawn["Variance"].y.tolist() == curves.variance[[1, 2, 0]].tolist()
    assert f"{curves.risk.max():.4g}" in curves._repr_html_()
    with pytest.raises(EsrError, match="at least 2"):
        risk_curves(1, 0.9, 6, 1).plot()


def test_a_recording_shows_the_stretch_and_channels_asked_for():
    samples = np.random.default_rng(0).standard_normal((2, 10_000))
    recording = recording_from_arrays(samples, rate=100, labels=["Fp1", MARKUP], unit="uV")
    assert [trace.x.size for trace in recording.plot().data] == [1000, 1000]
    figure = recording.plot(MARKUP, start=20, seconds=1)
    assert np.array_equal(figure.data[0].customdata, samples[1, 2000:2100])
    assert "<img" not in figure.data[0].hovertemplate + figure.layout.yaxis.ticktext[0]
    assert "&lt;img" in recording._repr_html_() and "100 s" in recording._repr_html_()
    with pytest.raises(EsrError, match="from 0 to below 100"):
        recording.plot(start=100)


def test_a_recordings_line_breaks_at_a_gap():
    recording = read_recording(edf(notes=timekeeping([0, 1, 2, 7, 8]), reserved="EDF+D"))
    line = recording.plot().data[0]
    assert line.x[np.isnan(line.y)].tolist() == [7]
    with pytest.raises(EsrError, match="Nothing was recorded from 4 to 5"):
        recording.plot(start=4, seconds=1)


def test_rows_of_one_unit_share_a_scale_and_only_spans_in_view_are_marked():
    x, wave = np.arange(100.0), np.sin(np.arange(100))
    rows = [Row("a", x, wave, unit="µV"), Row("b", x, 3 * wave, unit="µV"), Row("c", x, 1e6 * wave)]
    figure = stack_figure(rows, x="t", spans=[(-5, 5, MARKUP), (200, 201, "later")])
    a, b, c = (np.ptp(trace.y) for trace in figure.data)
    assert b == pytest.approx(3 * a, rel=1e-5) and 0.5 < c < 1
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(0, 5)]
    assert figure.layout.annotations[0].text.startswith("&lt;img")


def test_spectra_are_in_decibels_without_the_mean():
    power = np.arange(4.0), np.array([5, 100, 0.1, 0])
    original = traces(spectra_figure(power, power))["Original"]
    assert original.y == pytest.approx([20, -10, np.nan], nan_ok=True)


def test_a_summary_is_short_and_its_words_stay_text():
    many = {"table": [{MARKUP: MARKUP}] * 100, "warnings": [MARKUP] * 100}
    html = summary_html(MARKUP, {MARKUP: MARKUP, "Absent": None}, **many)
    assert "<img" not in html and "Absent" not in html
    assert html.count("<tr>") == 13 and "not shown: 88" in html and "not shown: 95" in html


def test_plotly_is_loaded_only_to_draw():
    script = (
        "import sys, esr_core; esr_core.denoise(range(64)).levels[0].risk_curves([0, 1]);"
        "esr_core.read_recording; sys.exit('plotly' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
