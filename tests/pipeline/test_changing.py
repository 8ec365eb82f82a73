"""`sigma="varying"`."""

import numpy as np
import pytest
from scipy.signal import chirp

from esr_core import denoise, donoho_johnstone
from esr_core.denoising import denoise_rows, denoise_window
from esr_core.methods import METHODS

TRUTH = donoho_johnstone("doppler", 1024)
TIME = np.arange(TRUTH.size) / TRUTH.size
WHITE = np.random.default_rng(0).normal(size=TRUTH.size)
SDS = {
    "swell": 1 + 4 * np.sin(np.pi * TIME) ** 2,
    "step": np.where(TIME < 0.5, 1.0, 3.0),
    "rise": 6 * np.exp(3 * (TIME - 1)),
    "burst": 1 + 5.0 * (abs(TIME - 0.6) < 0.05),
}


def error(truth, noise, **options):
    return np.mean((denoise(truth + noise, **options).signal - truth) ** 2) / np.mean(noise**2)


@pytest.mark.parametrize("shape", SDS)
def test_it_follows_the_noise_and_removes_it(shape):
    sd = SDS[shape]
    result = denoise(TRUTH + sd * WHITE, sigma="varying")
    assert np.median(abs(np.log(result.local_sigma / sd))) < 0.15
    assert result.sigma == pytest.approx(np.sqrt(np.mean(result.local_sigma**2)))
    assert error(TRUTH, sd * WHITE, sigma="varying") < 0.08


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gains_by_it(method):
    noise = SDS["step"] * WHITE
    assert error(TRUTH, noise, method=method, sigma="varying") < error(TRUTH, noise, method=method)


def test_a_level_reports_the_scale_of_its_coefficients():
    level = denoise(TRUTH + SDS["step"] * WHITE, method="esr", sigma="varying").levels[-1]
    assert level.after == pytest.approx(level.scale * level.rule(level.before / level.scale))
    assert (level.sigma * level.scale)[[100, 400]] == pytest.approx([1, 3], rel=0.25)


def test_a_fast_chirp_is_not_taken_for_noise():
    truth = 10 * chirp(TIME, 0, 1, 500)
    assert error(truth, WHITE, sigma="varying") < 0.5


@pytest.mark.parametrize("method", ["adaptive", "esr"])
@pytest.mark.filterwarnings("error")
def test_gaps_strength_rows_and_noiseless_input(method):
    options = {"method": method, "sigma": "varying"}
    y = TRUTH + SDS["step"] * WHITE
    result = denoise(y, **options)
    assert denoise(y, strength=2, **options).local_sigma == pytest.approx(2 * result.local_sigma)
    assert denoise_rows(np.array([y, -y]), **options)[1] == pytest.approx(-result.signal)
    y[300:400] = np.nan
    assert np.array_equal(np.isnan(denoise(y, **options).local_sigma), np.isnan(y))
    for clean in (TIME, 1.0 * (np.arange(30) == 9), WHITE[:8]):
        assert np.isfinite(denoise(clean, band=0.9, **options).upper).all()


def test_blocks_follow_a_long_signal_and_windows_agree():
    n = 66_000
    sd = 1 + 4.0 * (np.arange(n) // 7000 % 2)
    truth, noise = 5 * np.sin(np.arange(n) / 200), sd * np.random.default_rng(1).normal(size=n)
    whole = denoise(truth + noise, sigma="varying", band=0.9)
    assert np.mean((whole.signal - truth) ** 2) < 0.01 * noise.var()
    assert np.quantile(abs(np.log(whole.local_sigma / sd)), 0.95) < 0.2
    window = denoise_window(truth + noise, 40_000, 41_000, sigma="varying", band=0.9)
    for name in ("signal", "lower", "local_sigma"):
        assert np.array_equal(getattr(window, name), getattr(whole, name)[40_000:41_000])
