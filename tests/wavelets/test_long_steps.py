import numpy as np
import pytest
import pywt

from esr_core import denoise
from esr_core.wavelets import long_steps


@pytest.mark.parametrize("wavelet", ["haar", "db2", "db10", "sym7", "coif17", "dmey"])
@pytest.mark.parametrize("n", [2**15, 2**15 + 1, 2**16 - 1, 200_002])
def test_steps_are_those_of_pywavelets(wavelet, n):
    rng = np.random.default_rng(n)
    y = rng.normal(size=2 * n)[::2]
    smooth, detail = pywt.dwt(y, wavelet)
    np.testing.assert_allclose(long_steps.split(y, wavelet), (smooth, detail), rtol=0, atol=1e-13)
    after = rng.normal(size=detail.size)
    expected = pywt.idwt(smooth, after - detail, wavelet)
    merged = long_steps.merge(smooth, detail, after, wavelet)
    np.testing.assert_allclose(merged, expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize("method", ["esr", "adaptive"])
def test_the_number_of_threads_changes_no_bit(method, monkeypatch):
    y = np.random.default_rng(0).normal(size=300_001).cumsum()
    threaded = denoise(y, method=method).signal
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    np.testing.assert_array_equal(denoise(y, method=method).signal, threaded)
