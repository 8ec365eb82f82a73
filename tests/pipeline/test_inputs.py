"""Any axis, pandas and MNE."""

import mne
import numpy as np
import pandas as pd
import pytest

from esr_core import EsrError, denoise
from esr_core.recordings import recording_from_arrays

EPOCHS = np.sin(np.arange(200) / 9) + np.random.default_rng(0).normal(0, 0.2, (2, 3, 200))
EXPECTED = np.array([[denoise(y).signal for y in epoch] for epoch in EPOCHS])
DATES = pd.date_range("2024-01-01", periods=200, name="day")


@pytest.mark.parametrize("axis", [0, 1, -2, 2])
def test_time_may_lie_on_any_axis(axis):
    y = np.moveaxis(EPOCHS, -1, axis)
    result = denoise(y, axis=axis, band=0.9)
    assert np.array_equal(result.signal, np.moveaxis(EXPECTED, -1, axis))
    assert np.array_equal(result.residual, y - result.signal)
    assert (result.lower.shape, result.sigma.shape) == (y.shape, (2, 3))
    assert np.array_equal(result.channels[1].channels[2].signal, EXPECTED[1, 2])


def test_a_tall_table_has_time_down_its_rows_and_comes_back_with_its_labels():
    table = pd.DataFrame(EPOCHS[0].T, DATES, ["a", "b", "a"])
    expected = pd.DataFrame(EXPECTED[0].T, DATES, table.columns)
    result = denoise(table)
    assert type(result.signal) is np.ndarray
    pd.testing.assert_frame_equal(result.to_pandas(), expected)
    pd.testing.assert_frame_equal(result.to_pandas("residual"), table - expected)
    pd.testing.assert_frame_equal(denoise(table.T).to_pandas(), expected.T)
    assert denoise(table, axis=1).sigma.shape == (200,)
    assert denoise(table, axis="columns").sigma.shape == (200,)
    assert np.array_equal(denoise(table, axis="index").signal, expected)


def test_a_recording_is_told_from_an_array():
    recording = recording_from_arrays(EPOCHS[0])
    for given in (recording, recording.channels[0]):
        with pytest.raises(EsrError, match=r"channels\[0\]\.samples"):
            denoise(given)


def test_a_series_keeps_its_name_and_its_missing_values():
    series = pd.Series(EPOCHS[0, 0], DATES, name="level", dtype="Float64")
    series.iloc[7] = pd.NA
    back = denoise(series).to_pandas()
    assert (back.name, back.index.equals(DATES)) == ("level", True)
    assert np.flatnonzero(back.isna()).tolist() == [7]


def test_warnings_name_the_column_or_the_epoch():
    table = pd.DataFrame({"live": EPOCHS[0, 0], "dead": 0})
    assert denoise(table).warnings[0].startswith("Channel dead: Nothing")
    assert (
        denoise(EPOCHS * [[[1]], [[0]]]).warnings[0].startswith("Channels (1, 0), (1, 1), (1, 2)")
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: denoise(EPOCHS, axis=3), "from -3 to 2"),
        (lambda: denoise(EPOCHS, axis="time"), "whole number"),
        (lambda: denoise(pd.DataFrame({"y": EPOCHS[0, 0], "who": "me"})), "Column 'who' must be"),
        (lambda: denoise(pd.DataFrame({"y": EPOCHS[0, 0], "day": DATES})), "set_index"),
        (lambda: denoise(pd.DataFrame()), "empty"),
        (lambda: denoise(EPOCHS).to_pandas(), "has 3"),
        (lambda: denoise(EPOCHS[0]).to_pandas("lower"), "signal, residual"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_cause(call, cause):
    with pytest.raises(EsrError, match=cause):
        call()


def test_one_line_denoises_mnes_epochs():
    epochs = mne.EpochsArray(1e-5 * EPOCHS, mne.create_info(3, 100, "eeg"), verbose=False)
    with pytest.raises(EsrError, match="apply_function"):
        denoise(epochs)
    epochs.apply_function(lambda data: denoise(data).signal, channel_wise=False)
    assert 1e5 * epochs.get_data() == pytest.approx(EXPECTED)
