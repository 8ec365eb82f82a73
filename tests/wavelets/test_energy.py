import numpy as np
import pytest

from esr_core.wavelets.energy import coefficient_variances, sample_variances
from esr_core.wavelets.transform import BOUNDARIES, decompose

VARIANCE = 1 + 8 * np.sin(np.pi * np.arange(256) / 256) ** 2


@pytest.mark.parametrize(("wavelet", "tolerance"), [("haar", 1e-12), ("sym8", 0.1), ("db10", 0.2)])
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_against_the_squared_matrix_of_the_transform(wavelet, tolerance, boundary):
    matrix = decompose(np.eye(256), wavelet=wavelet, boundary=boundary)
    data = decompose(VARIANCE, wavelet=wavelet, boundary=boundary)
    found = coefficient_variances(data, VARIANCE)
    for j in (6, 7):
        exact = VARIANCE @ matrix.details[j] ** 2
        assert found[j][14:-14] == pytest.approx(exact[14:-14], rel=tolerance)

    only_finest = [0 * d for d in found[:-1]] + found[-1:]
    spread = sample_variances(data, 0 * data.smooth, only_finest)
    exact = matrix.finest**2 @ found[-1]
    # The ripple between even and odd samples is left out on purpose.
    pairs = [each[32:-32].reshape(-1, 2).sum(axis=1) for each in (spread, exact)]
    assert pairs[0] == pytest.approx(pairs[1], rel=tolerance)
