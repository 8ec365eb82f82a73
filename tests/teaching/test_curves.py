import numpy as np
import pytest
from scipy import integrate, stats

from esr_core import esr_rule, soft_threshold
from esr_core.teaching.curves import half_grid, halving_point, rough_risk, universal_threshold
from esr_core.teaching.experiments import threshold_risk
from esr_core.teaching.posterior import posterior
from esr_core.teaching.scores import gain_db, mse, removed_sd


@pytest.mark.parametrize(
    ("noise", "squared_bias", "variance"),
    [
        # From adaptive quadrature, at θ = 0, 2 and 6.
        ("gaussian", [0, 1.10911014, 0.76652572], [0.00303837, 0.57253125, 0.02817856]),
        ("laplace", [0, 1.15866121, 0.75551756], [0.02351021, 0.52870472, 0.04321347]),
    ],
)
def test_rough_risk_is_within_a_lines_width(noise, squared_bias, variance):
    sigma = 3**-0.5
    d = half_grid(10, sigma, 128)
    rules = esr_rule(d, np.array([[0.5], [0.95]]), 6, 3)
    curves = rough_risk(d, rules, np.array([0.0, 2, 6]), sigma=sigma, noise=noise)
    assert curves.squared_bias[1] == pytest.approx(squared_bias, abs=0.01)
    assert curves.variance[1] == pytest.approx(variance, abs=0.01)


def test_soft_threshold_risk_matches_its_closed_form():
    eta, theta, normal = 1.7, np.linspace(0, 8, 9), stats.norm
    inside = normal.cdf(eta - theta) - normal.cdf(-eta - theta)
    edges = (eta - theta) * normal.pdf(eta + theta) + (eta + theta) * normal.pdf(eta - theta)
    expected = 1 + eta**2 + (theta**2 - eta**2 - 1) * inside - edges
    assert threshold_risk("soft", eta, theta).risk == pytest.approx(expected, abs=1e-6)


def test_halving_point():
    d = half_grid(10, 1, 128)
    assert halving_point(d, soft_threshold(d, 2)) == pytest.approx(4)
    assert halving_point(d, d) == 0
    assert halving_point(d, d / 3) is None


def test_scores():
    assert mse(np.array([[1.0, 3], [0, 0]]), np.zeros(2)).tolist() == [5, 0]
    assert gain_db(50, 5) == pytest.approx(10)
    assert removed_sd(np.array([1, np.nan, 1]), np.array([4, np.nan, -2])) == 3
    assert universal_threshold(2, 1024) == pytest.approx(7.4466, abs=1e-4)


@pytest.mark.parametrize(
    ("d", "alpha", "beta", "lam"), [(2, 0.95, 6, 3), (-9, 0.5, 6, 1), (40, 0, 300, 0.2)]
)
def test_posterior_matches_quadrature(d, alpha, beta, lam):
    likelihood = stats.laplace(d, (2 * lam) ** -0.5).pdf

    def joint(theta):
        return 3 * (beta**2 - theta**2) / (4 * beta**3) * likelihood(theta)

    def integral(function):
        return integrate.quad(function, -beta, beta, points=[np.clip(d, -beta, beta)])[0]

    slab = integral(joint)
    evidence = alpha * likelihood(0) + (1 - alpha) * slab
    belief = posterior(d, alpha, beta, lam)
    assert belief.zero_probability == pytest.approx(alpha * likelihood(0) / evidence, abs=1e-8)
    assert belief.mean == pytest.approx((1 - alpha) * integral(lambda t: t * joint(t)) / evidence)
    assert belief.slab.density == pytest.approx(joint(belief.slab.theta) / slab, abs=1e-7)
    assert belief.likelihood.density == pytest.approx(likelihood(belief.likelihood.theta))
    assert np.trapezoid(belief.prior.density, belief.prior.theta) == pytest.approx(1, abs=1e-3)
