import numpy as np
import pytest

from esr_core.cleaning.mains import notch
from esr_core.recordings import recording_from_arrays
from esr_core.workbench.hum import hum_in


def waves(rate, mains, seconds=10):
    """A brain-like signal on a large drifting offset, and hum with a harmonic if that fits."""
    t = np.arange(round(rate * seconds)) / rate
    signal = 60_000 + 40 * t + 20 * np.sin(2 * np.pi * 10 * t + 1) + 30 * np.sin(2 * np.pi * 2 * t)
    hum = 100 * np.sin(2 * np.pi * mains * t + 0.7)
    if 2 * mains < rate / 2 - 1:
        hum += 30 * np.sin(4 * np.pi * mains * t)
    return signal, hum


@pytest.mark.parametrize(
    ("rate", "mains"), [(128, 60), (160, 60), (173.61, 50), (250, 50), (512, 60), (5000, 50)]
)
def test_hum_goes_right_up_to_the_ends_and_nothing_is_delayed(rate, mains):
    signal, hum = waves(rate, mains)
    error = np.abs(notch(signal + hum, rate, mains) - signal)
    assert error.max() < 2
    assert error[round(rate) : -round(rate)].max() < 0.05


def test_mains_a_little_off_its_frequency_goes_too():
    signal, hum = waves(256, 50.05)
    error = np.abs(notch(signal + hum, 256, 50) - signal)
    assert error[256:-256].max() < 1
    assert error.max() < 13


def test_gaps_and_flat_stretches_stay_and_cause_no_ringing():
    signal, hum = waves(256, 50, seconds=20)
    y = signal + hum
    y[:40] = y[700:1900] = y[2500:2503] = y[3000:4000:97] = np.nan
    y[4400:4600] = 0
    kept = np.isnan(y) | (y == 0)
    result = notch(y, 256, 50)
    np.testing.assert_array_equal(result[kept], y[kept])
    assert np.abs(result - signal)[~kept].max() < 2


@pytest.mark.parametrize(
    "y", [[], [1.0], [np.nan] * 600, [5.0] * 600, [np.nan] * 600 + [2.0]], ids=range(5)
)
def test_signals_with_no_room_for_hum_come_back(y):
    np.testing.assert_allclose(notch(np.array(y), 256, 50), y)


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_is_found_on_any_channel(mains):
    rows = np.random.default_rng(1).normal(0, 10, (3, 256 * 30))
    rows[2] += 5 * np.sin(2 * np.pi * mains * np.arange(rows.shape[1]) / 256)
    hum = hum_in(recording_from_arrays(rows, rate=256))
    # The line's 12.5 µV² over a bandwidth of 0.75 Hz, against 100 µV² over 128 Hz.
    assert hum.frequency == mains
    assert hum.decibels == pytest.approx(10 * np.log10(1 + 12.5 / 0.75 / (100 / 128)), abs=1.5)


@pytest.mark.parametrize(
    ("rate", "size"), [(256, 256), (256, 1024), (256, 20_000), (100, 3000), (None, 999)]
)
def test_noise_has_no_hum(rate, size):
    rows = np.random.default_rng(size).normal(size=(8, size))
    assert hum_in(recording_from_arrays(rows, rate=rate)) is None


def test_no_notch_is_suggested_that_the_rate_cannot_hold():
    y = np.random.default_rng(0).normal(size=3000) + np.tile([5, -5], 1500)
    assert hum_in(recording_from_arrays(y, rate=100)) is None
