import numpy as np
import pytest
from scipy.signal import welch

from esr_core.cleaning.spectra import band_shares, rhythm_warnings, spectrum
from tests.workbench.files import RATE, noisy_sine


def shares(before, after):
    bands = band_shares(spectrum(before, RATE), spectrum(after, RATE))
    return {band.name: band for band in bands}


@pytest.mark.parametrize(("rate", "size"), [(256, 512), (173.61, 347), (10, 128)])
def test_the_spectrum_is_scipys(rate, size):
    y = 5000 + np.random.default_rng(0).normal(size=6000).cumsum()
    steps, root_hann = np.arange(size), np.sin(np.pi * np.arange(size) / size)

    def detrend(frame):
        return frame - np.polyval(np.polyfit(steps, frame, 1, w=root_hann), steps)

    frequencies, density = welch(
        y, rate, nperseg=size, detrend=lambda frames: np.apply_along_axis(detrend, -1, frames)
    )
    ours = spectrum(y, rate)
    np.testing.assert_allclose(ours.frequencies, frequencies)
    np.testing.assert_allclose(ours.density, density, rtol=1e-7, atol=1e-18)


def test_frames_cross_neither_a_gap_nor_a_break():
    y = np.random.default_rng(0).normal(size=30_000)
    y[10_100:] += 1e6
    y[20_000] = np.nan
    power = spectrum(y, RATE, breaks=[10_100])
    assert power.density.sum() * power.frequencies[1] == pytest.approx(1, rel=0.05)


def test_a_scrap_has_no_spectrum():
    assert spectrum(np.ones(5), RATE) is None
    assert spectrum(np.full(900, np.nan), RATE) is None


def test_a_band_keeps_the_square_of_its_gain():
    gains = {2: 1.0, 6: 0.9, 10: 0.5, 20: 0.3, 40: 0.0}
    parts = {hertz: noisy_sine(30, hertz=hertz, noise=0) for hertz in gains}
    bands = shares(sum(parts.values()), sum(gains[hertz] * parts[hertz] for hertz in gains))
    assert list(bands) == ["delta", "theta", "alpha", "beta", "gamma"]
    assert [band.kept for band in bands.values()] == pytest.approx(
        [1, 0.81, 0.25, 0.09, 0], abs=0.002
    )


def test_removing_noise_and_hum_eats_no_rhythm():
    before = noisy_sine(30) + noisy_sine(30, hertz=50, amplitude=3000, noise=0)
    bands = shares(before, noisy_sine(30, noise=0))
    assert bands["beta"].kept < 0.01
    assert rhythm_warnings(list(bands.values())) == ()


@pytest.mark.parametrize(("hertz", "name"), [(2, "delta"), (10, "alpha"), (40, "gamma")])
def test_a_weakened_rhythm_is_named(hertz, name):
    bands = shares(noisy_sine(30, hertz=hertz), noisy_sine(30, hertz=hertz, amplitude=22, noise=0))
    assert bands[name].rhythm_kept == pytest.approx((22 / 30) ** 2, abs=0.02)
    (warning,) = rhythm_warnings(list(bands.values()))
    assert f": {name} activity" in warning


def test_bands_stop_at_what_the_rate_can_hold():
    power = spectrum(np.random.default_rng(0).normal(size=2000), 40)
    assert [(band.name, band.high) for band in band_shares(power, power)][-1] == ("beta", 20)
