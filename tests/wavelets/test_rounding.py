"""Coarsely rounded data are smoothed, and exact steps are not."""

import numpy as np
import pytest

from esr_core import denoise, donoho_johnstone

TRUTH = donoho_johnstone("heavisine", 1024) / 2
WHITE = np.random.default_rng(0).normal(size=TRUTH.size)


@pytest.mark.parametrize("noise", [0, 0.15, 0.3])
@pytest.mark.parametrize(("step", "offset"), [(1, 0), (201.00502e-6, 0.37)])
def test_it_leaves_under_half_the_error(noise, step, offset):
    truth = offset + step * TRUTH
    y = np.round(offset + step * np.round(TRUTH + noise * WHITE), 8)
    result = denoise(y)
    assert np.mean((result.signal - truth) ** 2) < 0.5 * np.mean((y - truth) ** 2)
    assert not result.warnings


def test_a_dropout_among_rounded_data_stays():
    y = np.round(TRUTH + 0.15 * WHITE)
    y[500:600] = -99
    assert (denoise(y).signal[500:600] == -99).all()


@pytest.mark.parametrize(
    "y",
    [np.arange(2000) // 100, np.repeat(WHITE[:40] > 0, 50), np.repeat(WHITE[:40], 50)],
    ids=["counter", "switch", "levels"],
)
def test_exact_steps_stay(y):
    assert np.array_equal(denoise(y).signal, y)
