import os
import subprocess
import sys

import mne
import numpy as np
import pandas as pd
import pytest
import pywt

from esr_core import EsrError, Undo, add_noise, clean_eeg, clean_raw, donoho_johnstone
from esr_core.cleaning import Cleaner, Cleaning, looks_like_eeg, places
from esr_core.cleaning.sites import Montage
from tests.cleaning import eeg
from tests.cleaning.eeg import RATE, TEN_TWENTY, left, of_kind, only_artefacts

T, REST = eeg.times(), eeg.rest()
BLINKS, POP = eeg.blinks(TEN_TWENTY, T), eeg.pop(TEN_TWENTY, T)
DATA = REST + BLINKS + POP


def test_it_repeats_itself_scales_with_the_unit_and_leaves_its_input():
    data = DATA[::2] + 20 * np.sin(2 * np.pi * 50 * T)
    data.flags.writeable = False
    first, again, volts = (
        clean_eeg(x, RATE, labels=TEN_TWENTY[::2]) for x in (data, data, data / 1e6)
    )
    np.testing.assert_array_equal(first.signal, again.signal)
    np.testing.assert_allclose(volts.signal * 1e6, first.signal, atol=1e-3)
    assert volts.events == first.events != ()


def test_gaps_stay_where_they_are_and_the_rest_is_cleaned():
    data = DATA + 5000
    data[:, 1700:2100] = data[4, 3000:3700] = data[12] = data[2, ::501] = np.nan
    data[:, 5700:6000] = 0
    result = clean_eeg(data, RATE, labels=TEN_TWENTY, noise=False)
    np.testing.assert_array_equal(np.isnan(result.signal), np.isnan(data))
    assert not np.nan_to_num(result.signal[:, 5700:6000]).any()
    known = ~np.isnan(data) & (data != 0)
    assert len(of_kind(result, "blink")) == 6
    assert left(result.signal[known], REST[known], (BLINKS + POP)[known]) < 0.35


def test_other_organs_and_triggers_come_back_as_they_are():
    others = np.vstack([3 * BLINKS[:3] + 100, np.arange(T.size) // 500])
    labels = [*TEN_TWENTY, "EEG LOC-REF", "ECG", "Chin EMG", "STI 014"]
    result = clean_eeg(np.vstack([DATA, others]), RATE, labels=labels, noise=False)
    np.testing.assert_array_equal(result.signal[19:], others)
    assert len(of_kind(result, "blink")) == 6


def test_an_undo_puts_back_one_repair_a_kind_or_a_channel():
    done = only_artefacts(DATA, TEN_TWENTY)
    second = of_kind(done, "blink")[1]
    one = only_artefacts(DATA, TEN_TWENTY, undo=[second])
    near = np.abs(T - eeg.BLINKS[1]) < 2
    assert one.undone == (second,) and len(one.events) == len(done.events) - 1
    np.testing.assert_allclose(one.signal[:, near], DATA[:, near], atol=1e-9)
    np.testing.assert_array_equal(one.signal[:, T > 10], done.signal[:, T > 10])
    every = only_artefacts(DATA, TEN_TWENTY, undo=[Undo(kind="blink"), {"kind": "electrode"}])
    np.testing.assert_allclose(every.signal, DATA, atol=1e-9)
    channel = only_artefacts(DATA, TEN_TWENTY, undo=[Undo(channel="Fp1")])
    np.testing.assert_allclose(channel.signal[0], DATA[0], atol=1e-9)
    np.testing.assert_array_equal(channel.signal[1:], done.signal[1:])


def test_blocks_leave_no_seam_and_any_window_is_the_whole(monkeypatch):
    monkeypatch.setattr(places, "_BLOCK_SECONDS", 30)
    t, labels = eeg.times(seconds=90), TEN_TWENTY[::2]
    rest, peaks = eeg.rest(labels, seconds=90), np.arange(3, 88, 4.5)
    dirt = eeg.blinks(labels, t, peaks) + eeg.muscle(labels, t, at=60, site="C3")
    data = rest + dirt + 1000 + 20 * t
    data[6] += np.random.default_rng(3).normal(0, 80, t.size)
    cleaner = Cleaner(
        lambda a, b: data[:, a:b], [(0.0, 0, t.size)], RATE, labels, Cleaning(noise=False)
    )
    whole = cleaner.whole()
    assert whole.summary == "Removed 19 blinks, 1 muscle burst and drift; repaired P7"
    assert of_kind(whole, "channel")[0].duration == 90
    error = np.delete(whole.signal - rest, 6, axis=0)
    assert np.abs(np.diff(error[:, 29 * RATE : 31 * RATE])).max() < 5
    for start, stop in [(0, 50), (5990, 6010), (11_000, 13_000), (17_990, 18_000)]:
        np.testing.assert_array_equal(
            cleaner.window(start, stop).signal, whole.signal[:, start:stop]
        )
    assert cleaner.window(0, t.size).events == whole.events


@pytest.mark.parametrize(
    ("data", "rate", "words"),
    [
        (DATA[:, :600], RATE, "it takes 8 s"),
        (DATA[:, :400], RATE, "it takes 8 s"),
        (DATA[0], None, "needs the sampling rate"),
        (DATA[0], 20, "20 Hz is too low"),
        (np.tile(pywt.data.ecg()[:1000], 8), 360, "beats like a heart"),
        (np.sin(7 * T) + np.sin(2 * T), RATE, "too smooth"),
        (np.random.default_rng(0).normal(size=T.size), RATE, "does not fall"),
    ],
)
def test_what_cannot_be_cleaned_as_eeg_gets_the_other_steps(data, rate, words):
    result = clean_eeg(data + 1000, rate)
    assert [words in warning for warning in result.warnings] == [True]
    assert result.signal.shape == data.shape and not of_kind(result, "blink")
    assert (abs(result.signal.mean()) < 100) == (rate is not None)


@pytest.mark.parametrize(
    "data", [np.zeros((3, 4000)), np.full((2, 4000), np.nan), [1.0], np.ones((8, 9))]
)
def test_signals_with_nothing_in_them(data):
    result = clean_eeg(data, RATE, labels=TEN_TWENTY[: len(data)], highpass=None)
    np.testing.assert_array_equal(result.signal, data)


def test_copies_of_one_channel_are_cleaned_alike():
    result = only_artefacts(np.tile(DATA[0], (8, 1)), None)
    assert np.ptp(result.signal, axis=0).max() < 1e-6
    assert left(result.signal[0], REST[0], BLINKS[0]) < 0.45


def test_only_eeg_is_cleaned_unasked():
    noise = np.random.default_rng(0).normal(0, 8, T.size)
    assert looks_like_eeg(DATA, RATE, list(map(str, range(19))))
    assert looks_like_eeg(noise[None], RATE, ["EEG Fp1-REF"])
    for y in (add_noise(donoho_johnstone("doppler", 8192), 3), 30 * np.sin(20 * np.pi * T) + noise):
        assert not looks_like_eeg(y[None], RATE, ["force"])
    assert not looks_like_eeg(np.array([noise, noise]), RATE, ["C1", "C2"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"data": DATA.T}, "transpose"),
        ({"data": DATA[None]}, "shape"),
        ({"data": [0, np.inf, 1]}, "Sample 1 of channel 0 is infinite"),
        ({"rate": 0}, "above 0"),
        ({"labels": ["a"]}, "1 labels for 19"),
        ({"artefacts": "all"}, "careful, strong"),
        ({"highpass": 150}, "high-pass at 150"),
        ({"notch": 55}, "50, 60"),
        ({"bad": ["T9"]}, "T9"),
        ({"undo": [{"kind": "sneeze"}]}, "sneeze"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(EsrError, match=cause):
        clean_eeg(**{"data": DATA, "rate": RATE} | arguments)


def test_sites_are_where_mne_has_them_however_they_are_spelled():
    names = [*TEN_TWENTY, "AF3", "AF8", "FC5", "CP2", "PO7", "TP9", "FT10", "Oz", "Fpz", "Iz"]
    apart = Montage.of(names).places - [eeg.positions()[name] for name in names]
    assert np.linalg.norm(apart, axis=1).max() < 0.1
    spelled = Montage.of(["EEG FP1-REF", "Fp1.", "eeg t3-le", "T7-A1", "EEG.AF3", "Pulse"])
    np.testing.assert_array_equal(
        spelled.places, Montage.of(["Fp1", "Fp1", "T7", "T7", "AF3", ""]).places
    )
    assert not spelled.is_bipolar


def test_mne_gets_annotations_that_reject_no_epoch():
    info = mne.create_info([*TEN_TWENTY, "Pulse"], RATE, ["eeg"] * 19 + ["misc"])
    raw = mne.io.RawArray(np.vstack([DATA, DATA[0]]) / 1e6, info, first_samp=1234, verbose="error")
    cleaned = clean_raw(raw.set_meas_date(0), noise=False)
    expected = clean_eeg(DATA / 1e6, RATE, labels=TEN_TWENTY, noise=False)
    np.testing.assert_array_equal(cleaned.get_data(), np.vstack([expected.signal, DATA[0] / 1e6]))
    np.testing.assert_array_equal(raw.get_data()[:19], DATA / 1e6)
    onsets = cleaned.annotations.onset - cleaned.first_time
    np.testing.assert_allclose(onsets, [event.onset for event in expected.events])
    assert len(mne.make_fixed_length_epochs(cleaned, 2, preload=True, verbose="error")) == 20


def test_a_result_shows_itself_and_keeps_labels_as_text():
    result = clean_eeg(DATA[:2] + 900, RATE, labels=["<b>Fp1", "Fp2"], noise=False)
    assert "Removed 6 blinks" in result._repr_html_() and "<b>Fp1" not in result._repr_html_()
    assert {trace.name for trace in result.plot(seconds=5).data} >= {"Cleaned"}


def test_mne_and_pandas_objects_are_taken_or_sent_the_right_way():
    raw = mne.io.RawArray(DATA, mne.create_info(TEN_TWENTY, RATE, "eeg"), verbose="error")
    with pytest.raises(EsrError, match="clean_raw"):
        clean_eeg(raw, RATE)
    with pytest.raises(EsrError, match="before cutting epochs"):
        clean_raw(mne.make_fixed_length_epochs(raw, verbose="error"))
    with pytest.raises(EsrError, match="labels"):
        clean_raw(raw, labels=TEN_TWENTY)
    table = pd.DataFrame(DATA[:2], index=TEN_TWENTY[:2])
    assert only_artefacts(table, None).labels == ("Fp1", "Fp2")


def test_the_number_of_threads_changes_no_bit_and_is_left_as_it_was():
    script = """
import hashlib, scipy.linalg, threadpoolctl
from tests.cleaning.test_eeg import *
before = threadpoolctl.threadpool_info()
signal = clean_eeg(np.tile(DATA, 4), RATE, labels=TEN_TWENTY).signal
assert threadpoolctl.threadpool_info() == before
print(hashlib.sha256(signal).hexdigest())
"""
    one, two = (
        subprocess.check_output(
            [sys.executable, "-c", script],
            env=os.environ | {"OPENBLAS_NUM_THREADS": count, "OMP_NUM_THREADS": count},
        )
        for count in "12"
    )
    assert one == two
