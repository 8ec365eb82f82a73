import numpy as np
import pytest
from scipy.integrate import quad_vec
from scipy.stats import laplace, norm

from esr_core import EsrError, esr_rule, risk_curves


def by_adaptive_quadrature(theta, alpha, beta, lam, noise, sigma):
    law = norm(theta, sigma) if noise == "gaussian" else laplace(theta, sigma / np.sqrt(2))
    low, high = law.ppf(1e-15), law.isf(1e-15)
    kinks = [point for point in (0, -beta, beta, theta) if low < point < high]

    def powers(d):
        return law.pdf(d) * (esr_rule(d, alpha, beta, lam) - theta) ** np.array([1, 2])

    bias, risk = quad_vec(powers, low, high, points=kinks, epsabs=1e-9, epsrel=1e-11)[0]
    return bias**2, risk - bias**2, risk


@pytest.mark.parametrize("noise", ["gaussian", "laplace"])
@pytest.mark.parametrize(
    ("alpha", "beta", "lam", "sigma"),
    [
        (0.95, 6, 3, None),
        (0, 0.2, 1, None),
        (0.9, 651.35, 0.0006, None),
        (0.999999, 8, 400, 3),
        (0.6, 6, 0.5, 0.01),
    ],
)
def test_curves_match_adaptive_quadrature(noise, alpha, beta, lam, sigma):
    thetas = beta * np.array([0, -0.3, 1, 1.4])
    curves = risk_curves(thetas, alpha, beta, lam, noise=noise, sigma=sigma)
    expected = [
        by_adaptive_quadrature(x, alpha, beta, lam, noise, sigma or lam**-0.5) for x in thetas
    ]
    found = np.column_stack([curves.squared_bias, curves.variance, curves.risk])
    assert found == pytest.approx(np.array(expected), abs=1e-6, rel=0)


def test_curves_take_the_shape_of_theta():
    assert risk_curves(2, 0.95, 6, 3).risk == pytest.approx(1.10911014 + 0.57253125)
    assert risk_curves(np.arange(1200).reshape(2, -1), 0.95, 6, 3).variance.shape == (2, 600)


@pytest.mark.parametrize("options", [{"noise": "cauchy"}, {"sigma": 0}, {"sigma": np.nan}])
def test_bad_options_are_named(options):
    with pytest.raises(EsrError, match=next(iter(options))):
        risk_curves([0, 1], 0.95, 6, 3, **options)
