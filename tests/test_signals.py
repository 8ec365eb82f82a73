import numpy as np
import pytest
import pywt
from scipy import signal, stats

from esr_core import EsrError, add_noise, donoho_johnstone
from esr_core.signals import FUNCTIONS


@pytest.mark.parametrize("name", FUNCTIONS)
def test_original_variants_are_wavelabs(name):
    expected = pywt.data.demo_signal(name, 1024)
    expected *= 7 / expected.std(ddof=1)
    assert donoho_johnstone(name, 1024, variant="original") == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # R: sapply(wavethresh::DJ.EX(512), function(f) f[c(51, 128, 206, 400)])
        ("blocks", [0.00000000, 1.82472674, -4.37934418, 15.32770465]),
        ("bumps", [33.61838768, 58.18335276, 35.29930707, 30.07835346]),
        ("heavisine", [8.94144241, 0.00000000, -13.57461895, -3.60362329]),
        ("doppler", [5.99833520, 9.27855121, 7.14232948, 7.99707376]),
    ],
)
def test_default_variants_are_wavethreshs(name, expected):
    assert donoho_johnstone(name, 512)[[50, 127, 205, 399]] == pytest.approx(expected, abs=1e-7)


def test_noise_has_the_sd_that_the_snr_asks_for_and_follows_the_seed():
    truth = donoho_johnstone("blocks", 2**16)
    noisy = add_noise(truth, 0.2, seed=3)
    assert (noisy - truth).std() == pytest.approx(35, rel=0.01)
    assert np.array_equal(noisy, add_noise(truth, 0.2, seed=3))
    assert not np.array_equal(noisy, add_noise(truth, 0.2, seed=4))


def noise_of(kind, shape, seed=0):
    wave = np.broadcast_to(np.sin(np.arange(shape[-1])), shape)
    return (add_noise(wave, 1, seed=seed, kind=kind) - wave) / wave.std(axis=-1, ddof=1).mean()


def test_heavy_tailed_noise_is_students_t_with_unit_variance():
    law = stats.t(3, scale=1 / stats.t(3).std())
    assert stats.kstest(noise_of("heavy-tailed", (50_000,)), law.cdf).statistic < 0.007


@pytest.mark.parametrize("n", [2, 50, 1000])
def test_correlated_noise_is_a_stationary_autoregression(n):
    shocks = np.random.default_rng(4).standard_normal((3, n))
    shocks[:, 1:] *= np.sqrt(1 - 0.7**2)
    expected = signal.lfilter([1], [1, -0.7], shocks)
    assert noise_of("correlated", (3, n), seed=4) == pytest.approx(expected, abs=1e-12)


def test_changing_noise_swells_fivefold_and_keeps_the_snr():
    sd = noise_of("changing", (20_000, 16)).std(axis=0)
    assert sd[7] / sd[15] == pytest.approx(5, rel=0.03)
    assert np.mean(sd**2) == pytest.approx(1, rel=0.01)


def test_bad_arguments_are_named():
    with pytest.raises(EsrError, match="bumps, blocks"):
        donoho_johnstone("humps", 64)
    with pytest.raises(EsrError, match="whole number"):
        donoho_johnstone("bumps", 6.5)
    with pytest.raises(EsrError, match="snr"):
        add_noise([1, 2], 0)
    with pytest.raises(EsrError, match="heavy-tailed, correlated"):
        add_noise([1, 2], 1, kind="pink")
