import numpy as np
import pytest
import pywt

from esr_core.teaching.waves import coefficient_wave, wave_centres, wavelet_shape
from esr_core.wavelets.transform import decompose

Y = np.random.default_rng(0).standard_normal(1024)


def test_a_haar_wave_is_a_step_up_and_a_step_down():
    wave = coefficient_wave(8, 1, 1, wavelet="haar", boundary="periodic")
    assert wave == pytest.approx([0, 0, 0, 0, 0.5, 0.5, -0.5, -0.5])


@pytest.mark.parametrize("boundary", ["periodic", "symmetric"])
@pytest.mark.parametrize("wavelet", ["haar", "db4", "db10", "sym8", "coif3"])
def test_a_coefficient_is_the_signal_times_its_wave_and_is_placed_at_its_middle(wavelet, boundary):
    transform = {"wavelet": wavelet, "boundary": boundary}
    for j in (6, 9):
        level = decompose(Y, **transform).details[j]
        k = level.size // 2
        wave = coefficient_wave(Y.size, j, k, **transform)
        assert wave @ Y == pytest.approx(level[k])
        middle = np.arange(Y.size) @ wave**2
        assert wave_centres(Y.size, j, level.size, **transform)[k] == pytest.approx(middle)


@pytest.mark.parametrize("wavelet", ["db4", "db10", "sym8"])
def test_the_shape_is_pywavelets_mother_wavelet(wavelet):
    t, psi = wavelet_shape(wavelet)
    _, expected, x = pywt.Wavelet(wavelet).wavefun(12)
    x -= np.average(x, weights=expected**2)
    assert psi == pytest.approx(np.interp(t, x, expected), abs=0.03)
    assert np.trapezoid(psi**2, t) == pytest.approx(1, abs=0.01)
