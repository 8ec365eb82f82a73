"""A result is no worse than its input, or a warning names the cause and a remedy that works."""

from itertools import product

import numpy as np
import pytest
import pywt
from scipy.signal import butter, lfilter, sosfiltfilt

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.signals import FUNCTIONS

N = 1024
DOPPLER = donoho_johnstone("doppler", N)
WHITE = np.random.default_rng(0).normal(size=N)
TIME = np.arange(N) / N
RATES = 2 + 60 * np.exp(-((TIME - 0.5) ** 2) / 0.03)


def ratio(truth, y, **options):
    return np.mean((denoise(y, **options).signal - truth) ** 2) / np.mean((y - truth) ** 2)


@pytest.mark.parametrize(
    ("truth", "y", "cause"),
    [
        (DOPPLER, DOPPLER + WHITE * np.repeat([1, 3], N // 2), "changes over time"),
        (DOPPLER, DOPPLER + WHITE * np.exp(-((TIME - 0.5) ** 2) / 0.01), "changes over time"),
        (DOPPLER, DOPPLER + WHITE * (1 + 5 * (abs(TIME - 0.6) < 0.04)), "changes over time"),
        (DOPPLER, DOPPLER + np.random.default_rng(0).standard_t(3, N), "outliers"),
        (DOPPLER, DOPPLER + WHITE + 10 * (np.arange(N) % 97 == 50), "outliers"),
        (RATES, np.random.default_rng(0).poisson(RATES), "counts"),
    ],
    ids=["step", "silence", "burst", "heavy tails", "outliers", "counts"],
)
def test_the_remedy_for_uneven_noise_works_and_ends_the_warning(truth, y, cause):
    result = denoise(y)
    (warning,) = result.warnings
    assert cause in warning
    assert 'sigma="varying"' in warning
    assert result.remedy == {"sigma": "varying"}
    assert ratio(truth, y, **result.remedy) < 0.7 * ratio(truth, y)
    assert not denoise(y, **result.remedy).warnings


@pytest.mark.parametrize(
    "noise",
    [lfilter([1], [1, -0.7], WHITE), np.fft.irfft(np.fft.rfft(WHITE) * 9 / np.sqrt(range(1, 514)))],
    ids=["AR(1)", "pink"],
)
def test_coloured_noise_is_named(noise):
    y = DOPPLER + noise
    assert 'coloured, sigma="per-level"' in denoise(y).warnings[0]
    assert ratio(DOPPLER, y, sigma="per-level") < 0.9 * ratio(DOPPLER, y)
    assert not denoise(y, sigma="per-level").warnings


@pytest.mark.parametrize(
    ("truth", "snr"), [(pywt.data.demo_signal("Riemann", N).real, 30), (WHITE.cumsum(), 100)]
)
def test_a_rough_signal_is_named_and_no_option_is_urged(truth, snr):
    y = add_noise(truth, snr, seed=1)
    result = denoise(y)
    assert "rough" in result.warnings[0]
    assert result.remedy == {}
    assert ratio(truth, y, strength=0.2) < 1.1


def test_a_long_random_walk_is_not_only_called_clean():
    truth = np.random.default_rng(1).normal(size=16384).cumsum() + 40 * np.sin(np.arange(16384) / 9)
    y = add_noise(truth, 300)
    (warning,) = denoise(y).warnings
    assert warning.startswith("Almost nothing")
    assert "rough" in warning
    assert ratio(truth, y, strength=0.2) < 1.1 < ratio(truth, y)


@pytest.mark.parametrize("edge", [0.03, 0.1, 0.3])
def test_a_clean_smooth_signal_that_passes_for_filtered_noise_is_named(edge):
    white = np.random.default_rng(1).normal(size=8000)
    truth = sosfiltfilt(butter(6, edge, output="sos"), white)
    y = add_noise(truth, 300)
    (warning,) = denoise(y).warnings
    assert "low-pass" in warning
    assert 'sigma="mad"' in warning
    # With the widest band, the signal's skirt still lies above the noise in the top octave.
    assert ratio(truth, y, sigma="mad") < (1 if edge < 0.3 else ratio(truth, y) / 100)


@pytest.mark.parametrize(("name", "n"), [("bumps", 128), ("doppler", 256)])
def test_no_option_is_urged_where_fast_signal_may_pass_for_uneven_noise(name, n):
    results = [denoise(add_noise(donoho_johnstone(name, n), 30, seed=seed)) for seed in range(4)]
    said = [warning for result in results for warning in result.warnings if "varying" in warning]
    assert said
    assert all("fast signal" in warning for warning in said)
    assert not any(result.remedy for result in results)


def test_a_method_that_removes_signal_says_so():
    truth = donoho_johnstone("bumps", N)
    y = add_noise(truth, 30)
    result = denoise(y, method="esr")
    assert "worse than the input" in result.warnings[0]
    assert ratio(truth, y, **result.remedy) < 1 < ratio(truth, y, method="esr")


def test_short_signals_are_mended_or_warned_of():
    blocks = donoho_johnstone("blocks", 32)
    assert ratio(blocks, add_noise(blocks, 10)) < 1
    for name, n, snr in product(FUNCTIONS, (16, 32, 64), (3, 30)):
        truth = donoho_johnstone(name, n)
        y = add_noise(truth, snr)
        assert ratio(truth, y) < 1.1 or "few samples" in denoise(y).warnings[0]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_sigma_per_level_steps_round_a_sparse_signal(name):
    truth = donoho_johnstone(name, N)
    assert ratio(truth, add_noise(truth, 30), sigma="per-level") < 0.3


@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_false_alarms_in_the_papers_cells_or_at_a_high_snr(name):
    for n, snr in [*product((512, 1024, 2048), (0.2, 1, 3)), (1024, 30), (2048, 100)]:
        assert not denoise(add_noise(donoho_johnstone(name, n), snr)).warnings, (n, snr)


def test_a_chirp_is_not_changing_noise():
    assert not denoise(add_noise(pywt.data.demo_signal("QuadChirp", N).real, 7)).warnings


def test_channels_with_one_cause_share_one_warning():
    y = np.array([np.roll(WHITE, 99 * k) * np.repeat([1, 4], N // 2) for k in range(8)] + [WHITE])
    result = denoise(y)
    (warning,) = result.warnings
    assert warning.startswith("Channels 0, 1, 2, 3, 4, 5 and 2 more: The noise changes")
    assert result.remedy == result.channels[7].remedy == {"sigma": "varying"}
    assert result.channels[8].remedy == {}
