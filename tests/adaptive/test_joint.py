"""Channels denoised together."""

import numpy as np
import pytest
from scipy.signal import butter, lfilter, sosfiltfilt

from esr_core import EsrError, denoise, donoho_johnstone
from esr_core.denoising import denoise_window
from esr_core.signals import FUNCTIONS

CHANNELS, N, POLE = 8, 8400, 0.9
GENERATOR = np.random.default_rng(0)
SOURCES = lfilter([1], [1, -POLE], GENERATOR.normal(size=(2, N)))
MAPS = GENERATOR.normal(size=(CHANNELS, 2)) / 3
TRUTH = MAPS @ SOURCES
WHITE = GENERATOR.normal(size=TRUTH.shape)
MIXINGS = {
    "independent": np.eye(CHANNELS),
    "unequal": np.diag(np.geomspace(0.5, 3, CHANNELS)),
    "correlated": np.linalg.cholesky(0.5 * np.eye(CHANNELS) + 0.5),
}


def error(truth, noise, **options):
    return np.mean((denoise(truth + noise, **options).signal - truth) ** 2)


@pytest.mark.parametrize("kind", MIXINGS)
def test_it_is_close_to_the_wiener_filter_that_knows_sources_and_noise(kind):
    mixing = MIXINGS[kind]
    power = np.abs(1 - POLE * np.exp(-2j * np.pi * np.fft.rfftfreq(N))) ** -2
    signal = power[:, None, None] * (MAPS @ MAPS.T)
    gains = signal @ np.linalg.inv(signal + mixing @ mixing.T)
    wiener = np.fft.irfft(np.einsum("fab,bf->af", gains, np.fft.rfft(TRUTH + mixing @ WHITE)))
    assert error(TRUTH, mixing @ WHITE, joint=True) < 1.2 * np.mean((wiener - TRUTH) ** 2)


def test_it_gains_with_an_average_reference():
    truth, noise = TRUTH - TRUTH.mean(axis=0), WHITE - WHITE.mean(axis=0)
    assert error(truth, noise, joint=True) < 0.8 * error(truth, noise)


def test_an_empty_top_octave_is_not_taken_for_an_absence_of_noise():
    truth, noise = sosfiltfilt(butter(4, 0.3, output="sos"), [TRUTH, WHITE])
    assert error(truth, noise, joint=True) < 0.95 * error(truth, noise)


def test_unrelated_channels_lose_under_a_tenth_of_a_decibel():
    truth = np.array([donoho_johnstone(name, 1024) for name in FUNCTIONS])
    noise = 3 * WHITE[:4, :1024]
    assert error(truth, noise, joint=True) < 1.023 * error(truth, noise)


def test_units_gaps_and_flat_channels():
    y = (TRUTH + WHITE)[:4, :1000]
    y[1, 100:300], y[2] = np.nan, 5.0
    units = np.array([[1e-6], [1], [1], [1e4]])
    result, scaled = denoise(y, joint=True), denoise(y * units, joint=True)
    assert np.array_equal(np.isnan(result.signal), np.isnan(y))
    assert (result.signal[2] == 5).all()
    assert scaled.signal / units == pytest.approx(result.signal, abs=1e-6, nan_ok=True)
    assert result.sigma == pytest.approx([1, 1, 0, 1], rel=0.15)
    assert len(result.channels[0].levels) == 10


def test_a_window_is_exactly_a_part_of_the_whole():
    y = np.tile((TRUTH + WHITE)[:2], 8)
    window = denoise_window(y, 33_000, 34_000, joint=True).signal
    assert np.array_equal(window, denoise(y, joint=True).signal[:, 33_000:34_000])


def test_epochs_are_joined_across_channels_only():
    epochs = (TRUTH + WHITE)[:3, :600].reshape(3, 2, 300).swapaxes(0, 1)
    assert np.array_equal(
        denoise(epochs, joint=True).signal[1], denoise(epochs[1], joint=True).signal
    )


@pytest.mark.parametrize("y", [WHITE[0, :200], WHITE[:1, :200], WHITE[:, :20]])
def test_one_channel_or_too_few_samples_are_denoised_apart(y):
    assert np.array_equal(denoise(y, joint=True).signal, denoise(y).signal)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "esr"}, "These have: adaptive"),
        ({"band": 0.9}, "combined with band"),
        ({"sigma": "varying"}, 'combined with sigma="varying"'),
        ({"joint": "yes"}, "True or False"),
    ],
)
def test_what_it_cannot_do_is_refused(options, cause):
    with pytest.raises(EsrError, match=cause):
        denoise(WHITE, **{"joint": True, **options})
