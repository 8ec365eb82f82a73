"""Glitches, drift, hum, bad channels and noise, each with the other steps off."""

import mne
import numpy as np
import pytest
from scipy import signal

from esr_core import clean_eeg, denoise
from tests.cleaning import eeg
from tests.cleaning.eeg import RATE, TEN_TWENTY, left

T, REST = eeg.times(), eeg.rest()
OFF = eeg.ONLY_ARTEFACTS | {"artefacts": None, "glitches": False, "repair_channels": False}


def only(data, labels=TEN_TWENTY, **step):
    return clean_eeg(data, RATE, labels=labels, **OFF | step)


def spline_error(truth, row):
    """That of MNE's spherical splines."""
    raw = mne.io.RawArray(truth.copy(), mne.create_info(TEN_TWENTY, RATE, "eeg"), verbose="error")
    raw.set_montage("spherical_1005").info["bads"] = [TEN_TWENTY[row]]
    rebuilt = raw.interpolate_bads(origin=(0, 0, 0), verbose="error").get_data()[row]
    return left(rebuilt, truth[row], truth[row])


def test_with_every_step_off_nothing_changes():
    data = REST + eeg.blinks(TEN_TWENTY, T) + 500
    np.testing.assert_array_equal(only(data).signal, data)


def test_glitches_are_mended_and_nothing_else():
    clean = REST + eeg.spikes(TEN_TWENTY, T) + eeg.pop(TEN_TWENTY, T) + eeg.muscle(TEN_TWENTY, T)
    data = clean.copy()
    data[:, 0], data[3, 1000], data[5, 2000:2002] = -6e4, 1e7, 900
    result = only(data, glitches=True)
    np.testing.assert_array_equal(result.signal != data, data != clean)
    assert np.abs(result.signal - clean).max() < 25
    assert [(e.onset, e.duration * RATE, e.channels[0]) for e in result.events[1:]] == [
        (5, 1, "F3"),
        (10, 2, "F4"),
    ]


def test_a_glitch_does_not_ring_through_the_filters():
    data = REST[:4] + 30 * np.sin(2 * np.pi * 50 * T)
    expected = clean_eeg(data, RATE, noise=False).signal
    data[1, 3000] += 1e6
    difference = np.abs(clean_eeg(data, RATE, noise=False).signal - expected)
    assert np.delete(difference, 3000, axis=1).max() < 2


def test_the_high_pass_is_scipys_and_does_not_ring_at_the_ends():
    result = only(REST + 6e4 - 300 * T, highpass=0.5)
    expected = signal.sosfiltfilt(signal.butter(4, 0.5, "highpass", fs=RATE, output="sos"), REST)
    middle = slice(10 * RATE, -10 * RATE)
    np.testing.assert_allclose(result.signal[:, middle], expected[:, middle], atol=0.01)
    assert np.abs(result.signal - REST).max() < 30
    assert result.summary == "Removed drift"


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_is_found_and_removed(mains):
    hum = np.outer(np.linspace(5, 40, 19), np.sin(2 * np.pi * mains * T))
    result = only(REST + hum, notch="auto")
    assert result.hum == mains and left(result.signal, REST, hum) < 0.03
    np.testing.assert_array_equal(only(REST, notch="auto").signal, REST)


def test_strong_hum_leaves_no_burst_where_samples_were_lost():
    hum = 400 * np.sin(2 * np.pi * 60 * (T + (T > 20) / RATE))
    error = only(REST[0] + hum, ["Fp1"], notch="auto").signal - REST[0]
    assert np.abs(error[np.abs(T - 20) > 0.06]).max() < 20


def test_a_record_shorter_than_the_high_pass_keeps_its_drift_and_says_so():
    result = clean_eeg(REST[0] + 50, 1e9, **OFF | {"highpass": 0.5})
    np.testing.assert_array_equal(result.signal, REST[0] + 50)
    assert result.warnings == ("Drift stays: a high-pass at 0.5 Hz takes 0.5 s without a break.",)


@pytest.mark.parametrize("labels", [TEN_TWENTY, None], ids=["by place", "by regression"])
def test_a_bad_channel_is_rebuilt(labels):
    data = REST + eeg.blinks(TEN_TWENTY, T)
    truth = data.copy()
    data[8] += np.random.default_rng(1).normal(0, 60, T.size)
    result = only(data, labels, repair_channels=True)
    assert result.bad_channels == (("C3",) if labels else ("8",))
    assert left(result.signal[8], truth[8], truth[8]) < 1.5 * spline_error(truth, 8) < 0.8
    np.testing.assert_array_equal(np.delete(result.signal, 8, 0), np.delete(data, 8, 0))


def test_a_channel_that_fails_for_a_third_of_the_time_is_bad_but_a_seizure_is_not():
    data = REST + eeg.seizure(TEN_TWENTY, T, start=25)
    data[3] += 300 * np.sign(np.sin(5 * T)) * (T < 14)
    assert only(data, repair_channels=True).bad_channels == ("F3",)


def test_a_flat_channel_may_be_the_reference_and_waits_to_be_marked():
    data = REST.copy()
    data[9] = 0
    result = only(data, repair_channels=True, artefacts="careful", highpass=0.5)
    assert not result.signal[9].any() and "Cz is flat" in result.warnings[0]
    marked = only(data, bad=["Cz"])
    assert marked.summary == "Repaired Cz"
    np.testing.assert_allclose(marked.signal, only(REST, bad=["Cz"]).signal, atol=0.2)


def test_marked_channels_are_rebuilt_as_well_as_by_spherical_splines():
    errors = [
        (left(only(REST, bad=[name]).signal[row], REST[row], REST[row]), spline_error(REST, row))
        for row, name in enumerate(TEN_TWENTY)
    ]
    ours, theirs = np.mean(errors, axis=0)
    assert ours < theirs


def test_the_noise_step_is_denoise_on_the_channels_together():
    noisy = REST[:6] + np.random.default_rng(2).normal(0, 5, (6, T.size))
    result = only(noisy, TEN_TWENTY[:6], noise=True)
    np.testing.assert_allclose(result.signal, denoise(noisy, joint=True).signal)
    assert left(result.signal, REST[:6], noisy - REST[:6]) < 0.65


def test_many_channels_lose_their_noise_nearly_as_well_as_with_the_blend():
    noise = np.random.default_rng(2).normal(0, 5, REST.shape)
    ours, blended = only(REST + noise, noise=True), denoise(REST + noise, joint=True)
    assert left(ours.signal, REST, noise) < 1.05 * left(blended.signal, REST, noise) < 0.65


@pytest.mark.parametrize("count", [1, 19])
def test_fast_waves_below_a_low_pass_filter_are_not_noise(count):
    filtered = signal.sosfiltfilt(signal.butter(8, 40, fs=RATE, output="sos"), REST[:count])
    cleaned = only(filtered, TEN_TWENTY[:count], notch=50, noise=True).signal
    fast = signal.butter(4, (20, 35), "bandpass", fs=RATE, output="sos")
    assert signal.sosfilt(fast, cleaned).var() > 0.97 * signal.sosfilt(fast, filtered).var()
