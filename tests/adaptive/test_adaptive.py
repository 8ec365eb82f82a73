"""The adaptive method as a user meets it."""

import numpy as np
import pytest
from scipy import signal

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.denoising import denoise_window

RATE = 256


def white(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def sine(n, hertz=10):
    return np.sin(2 * np.pi * hertz * np.arange(n) / RATE)


def butterworth(y, order, band, kind="low"):
    return signal.sosfiltfilt(signal.butter(order, band, kind, fs=RATE, output="sos"), y)


def gain_db(truth, noise, **options):
    return 10 * np.log10(
        np.mean(noise**2) / np.mean((denoise(truth + noise, **options).signal - truth) ** 2)
    )


@pytest.mark.parametrize(
    ("name", "snr", "best_published"),
    [("bumps", 1, 15.085), ("blocks", 3, 1.941), ("doppler", 1, 4.482), ("heavisine", 3, 0.352)],
)
def test_it_beats_the_best_published_amse_by_a_fifth(name, snr, best_published):
    truth = donoho_johnstone(name, 1024)
    fits = denoise(add_noise(np.tile(truth, (12, 1)), snr)).signal
    assert np.mean((fits - truth) ** 2) < 0.8 * best_published


@pytest.mark.parametrize("snr", [0.5, 1, 3])
def test_it_is_close_to_the_wiener_filter_where_that_is_optimal(snr):
    n, pole = 30000, 0.95
    truth = signal.lfilter([1], [1, -pole], white(n, 1))
    noise = truth.std() / snr * white(n)
    power = np.abs(1 - pole * np.exp(-2j * np.pi * np.fft.rfftfreq(n))) ** -2
    wiener = np.fft.irfft(np.fft.rfft(truth + noise) * power / (power + noise.var()))
    best = 10 * np.log10(noise.var() / np.mean((wiener - truth) ** 2))
    assert gain_db(truth, noise, sigma=noise.std()) > best - 0.15


@pytest.mark.parametrize("n", [3000, 20000])
def test_volts_microvolts_and_counts_agree(n):
    counts = np.round(40 * add_noise(donoho_johnstone("doppler", n), 2)).astype(np.int16)
    expected = denoise(counts)
    microvolts = denoise(0.1 * counts + 60000)
    volts = denoise((1e-7 * counts).astype(np.float32))
    assert np.abs((microvolts.signal - 60000) * 10 - expected.signal).max() < 1e-4 * expected.sigma
    assert np.abs(volts.signal * 1e7 - expected.signal).max() < 1e-3 * expected.sigma
    assert volts.sigma * 1e7 == pytest.approx(expected.sigma, rel=1e-5)


def test_a_shift_only_shifts_the_result():
    y = add_noise(donoho_johnstone("blocks", 1000), 3)
    fit = denoise(y, boundary="periodic", sigma=2.3).signal
    shifted = denoise(np.roll(y, 37), boundary="periodic", sigma=2.3).signal
    assert np.roll(shifted, -37) == pytest.approx(fit, abs=1e-8)


LOW_PASSES = {
    "gentle": lambda y: signal.sosfilt(signal.butter(2, 40, fs=RATE, output="sos"), y),
    "zero-phase": lambda y: butterworth(y, 4, 40),
    "band-pass": lambda y: butterworth(y, 4, [1, 40], "band"),
    "fir": lambda y: signal.lfilter(signal.firwin(101, 40, fs=RATE), 1, y),
    "brick wall": lambda y: np.fft.irfft(np.fft.rfft(y) * (np.fft.rfftfreq(y.size, 1 / RATE) < 40)),
}


@pytest.mark.parametrize("kind", LOW_PASSES)
@pytest.mark.parametrize("seconds", [8, 60])
@pytest.mark.parametrize("amplitude", [0.5, 5])
def test_a_sine_in_low_passed_noise_gains_3_db(kind, seconds, amplitude):
    n = seconds * RATE
    assert gain_db(amplitude * sine(n), LOW_PASSES[kind](white(n))) > 3


def test_rounding_to_counts_does_not_hide_the_filter():
    truth = 5 * sine(5000)
    assert gain_db(truth, np.round(truth + 5 * butterworth(white(5000), 4, 40)) - truth) > 3


def test_the_papers_method_says_why_it_cannot_see_low_passed_noise():
    result = denoise(
        sine(4096) + LOW_PASSES["brick wall"](white(4096)), method="esr", boundary="periodic"
    )
    assert "low-pass" in result.warnings[0]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda y: y + 50 * sine(y.size, 60) + 9 * sine(y.size, 120),
        lambda y: y + 200 * (white(y.size, 1) > 2.5),
        lambda y: np.clip(y + 100 * sine(y.size, 0.2), -40, 40),
        lambda y: np.where(np.arange(y.size) % 5000 < 4000, 0, y),
        lambda y: y + np.arange(y.size),
    ],
    ids=["hum", "spikes", "clipping", "dropouts", "drift"],
)
def test_the_noise_estimate_is_not_fooled(spoil):
    assert denoise(spoil(white(20000))).sigma == pytest.approx(1, rel=0.07)


@pytest.mark.parametrize("amplitude", [4, 30])
@pytest.mark.parametrize(("n", "sweeps"), [(1024, 1), (4096, 1), (40960, 40)])
def test_a_chirp_over_the_whole_band_is_not_taken_for_noise(n, sweeps, amplitude):
    time = np.arange(n // sweeps)
    truth = amplitude * np.tile(signal.chirp(time, 0, time.size, 0.5), sweeps)
    assert denoise(truth + white(n)).sigma == pytest.approx(1, rel=0.2)
    assert gain_db(truth, white(n)) > 1


def test_band_limited_signal_in_white_noise_is_not_taken_for_filtered_noise():
    assert denoise(10 * butterworth(white(20000, 1), 8, 30) + white(20000)).sigma == pytest.approx(
        1, rel=0.05
    )


@pytest.mark.parametrize("n", [512, 2560, 30000])
@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_clean_alpha_rhythm_keeps_its_power(n, noise):
    waxing = sine(n) * (1 + 0.7 * sine(n, 0.3))
    for rhythm in (sine(n), waxing, butterworth(white(n, 1), 4, [8, 13], "band")):
        fit = denoise(rhythm + noise * rhythm.std() * white(n)).signal
        assert fit.var() > 0.95 * rhythm.var()


@pytest.mark.parametrize("n", [2000, 30000])
@pytest.mark.parametrize("rise", [10, 1e3, 1e6])
def test_drift_makes_no_artefact_at_the_ends(n, rise):
    drift = np.linspace(0, rise, n)
    errors = np.abs(denoise(drift + white(n)).signal - drift)
    assert np.sqrt(np.mean(errors[np.r_[:50, -50:0]] ** 2)) < 0.25


def test_sigma_per_level_follows_coloured_noise():
    n = 30000
    pink = np.fft.irfft(np.fft.rfft(white(n)) / np.sqrt(np.arange(n // 2 + 1) + 50))
    noise = pink / pink.std()
    truth = sine(n) * (sine(n, 0.1) > 0)
    assert gain_db(truth, noise, sigma="per-level") > gain_db(truth, noise) + 2
    sigmas = [level.sigma for level in denoise(truth + noise, sigma="per-level").levels]
    assert sigmas[-3] / sigmas[-1] == pytest.approx(2, rel=0.1)


def test_blocks_leave_no_seams_and_windows_agree(monkeypatch):
    n = 150_001
    truth = 5 * sine(n, 0.5) + 3 * sine(n)
    y = truth + white(n)
    y[70_000:71_000] = np.nan
    fit = denoise(y).signal
    errors = fit - truth
    for seam in (50_001, 100_002):
        near = errors[seam - 400 : seam + 400]
        assert near.std() < 1.5 * np.nanstd(errors)
        assert np.abs(np.diff(near)).max() < 5 * np.nanstd(np.diff(errors))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    for start, stop in [(0, 10), (49_900, 50_100), (60_000, 99_800), (149_000, n), (5, 5)]:
        window = denoise_window(y, start, stop).signal
        assert np.array_equal(window, fit[start:stop], equal_nan=True)
