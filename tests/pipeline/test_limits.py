"""`band=`: pointwise limits, against the truth that they should cover."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from esr_core import EsrError, add_noise, denoise, donoho_johnstone, epanechnikov_density
from esr_core.adaptive.prior import WEIGHT_NAMES, squared_error
from esr_core.signals import FUNCTIONS

TRUTHS = np.array([donoho_johnstone(name, 1024) for name in FUNCTIONS] * 4)


def coverage_and_width(snr, **options):
    result = denoise(add_noise(TRUTHS, snr), **options)
    inside = (result.lower <= TRUTHS) & (result.upper >= TRUTHS)
    return inside.mean(), np.mean(result.upper - result.lower) * snr / 7


@pytest.mark.parametrize(("snr", "widest"), [(0.2, 0.6), (1, 0.9), (3, 1.1)])
def test_the_adaptive_band_covers_what_it_says(snr, widest):
    coverage, width = coverage_and_width(snr, band=0.95)
    assert coverage == pytest.approx(0.95, abs=0.025)
    assert width < widest
    assert coverage_and_width(snr, band=0.8)[0] == pytest.approx(0.8, abs=0.06)


@pytest.mark.parametrize("snr", [1, 3])
def test_the_esrs_band_covers_what_it_says(snr):
    assert coverage_and_width(snr, method="esr", band=0.95)[0] == pytest.approx(0.95, abs=0.025)


def test_the_esrs_band_widens_when_its_rule_is_badly_set():
    coverage, width = coverage_and_width(3, method="esr", band=0.95, beta_factor=0.3)
    assert coverage > 0.9
    assert width > 3 * coverage_and_width(3, method="esr", band=0.95)[1]


def test_a_coefficients_expected_error_is_the_integral():
    fitted = dict.fromkeys(WEIGHT_NAMES, 0.0) | {"alpha": 0.7, "slab_4": 0.3, "sigma": 2.0}

    def integral(of):
        def slab(theta):
            return of(theta) * epanechnikov_density(theta, 8) * norm.pdf(4, theta, 2)

        return 0.7 * of(0) * norm.pdf(4, 0, 2) + 0.3 * quad(slab, -8, 8)[0]

    expected = integral(lambda theta: (theta - 1) ** 2) / integral(lambda theta: 1)
    assert squared_error(np.array(4.0), np.array(1.0), fitted) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["adaptive", "esr"])
def test_a_band_leaves_the_signal_alone_and_closes_in_holes(method):
    y = np.array([add_noise(TRUTHS[0], 3), np.ones(1024)])
    y[0, 100:200], y[0, 500:600] = np.nan, 3.0
    plain, banded = denoise(y, method=method), denoise(y, method=method, band=0.9)
    assert plain.lower is None
    assert np.array_equal(plain.signal, banded.signal, equal_nan=True)
    assert np.array_equal(np.isnan(banded.lower), np.isnan(y))
    assert np.array_equal(banded.lower == banded.upper, (y == 3) | (y == 1))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"band": 95}, "between 0 and 1"),
        ({"band": True}, "between 0 and 1"),
        ({"band": 0.9, "method": "sure"}, "These have: adaptive, esr"),
    ],
)
def test_a_band_that_cannot_be_had_is_refused(options, cause):
    with pytest.raises(EsrError, match=cause):
        denoise(TRUTHS[0], **options)
