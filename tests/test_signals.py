import numpy as np
import pytest
import pywt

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


def test_bad_arguments_are_named():
    with pytest.raises(EsrError, match="bumps, blocks"):
        donoho_johnstone("humps", 64)
    with pytest.raises(EsrError, match="whole number"):
        donoho_johnstone("bumps", 6.5)
    with pytest.raises(EsrError, match="snr"):
        add_noise([1, 2], 0)
