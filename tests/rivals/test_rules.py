"""Each rule against its definition, integrated or maximised by other means."""

import itertools

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from esr_core.methods import METHODS
from esr_core.results import Level

SPIKE = {"alpha": 0.9, "sigma": 2.0}
EXAMPLES = [
    ("abe", {"threshold": 2 * np.sqrt(3)}, 4),
    ("lpm", {"threshold": 4 * np.sqrt(1.4)}, 4.8439088915),
    ("gamma-minimax", {**SPIKE, "m": 10.0}, 4.1824354442),
    ("beta", {**SPIKE, "m": 10.0, "a": 5}, 2.4942133352),
    ("logistic", {**SPIKE, "tau": 10.0}, 3.1341852621),
    ("bams", {**SPIKE, "tau": 10.0}, 2.1308411786),
    ("tpp", {**SPIKE, "m": 10.0, "model": 1}, 4.0362781076),
    ("tpp", {**SPIKE, "m": 10.0, "model": 2}, 1.8596285212),
]


def rule(name, d, **parameters):
    return METHODS[name].rule(np.asarray(d, float), **parameters)


def normal(z):
    return -z * z / 2


def laplace(z):
    return -mp.sqrt(2) * abs(z)


def assert_is_posterior_mean(found, d, slab, log_likelihood, points):
    """For α = 0 and 0.9, with σ = 1."""
    top = max(log_likelihood(mp.mpf(d) - point) for point in points)

    def weight(theta):
        return slab(theta) * mp.exp(log_likelihood(d - theta) - top)

    with mp.workdps(18):
        points = sorted(set(points))
        scale = max(weight(mp.mpf(a + b) / 2) for a, b in itertools.pairwise(points))
        both = scale * mp.quad(lambda t: mp.mpc(1, t) * weight(t) / scale, points, maxdegree=5)
        for alpha in (0, 0.9):
            spike = alpha / (1 - alpha) * mp.exp(log_likelihood(mp.mpf(d)) - top)
            expected = float(both.imag / (both.real + spike))
            assert found(alpha) == pytest.approx(expected, rel=1e-9, abs=1e-11)


@pytest.mark.parametrize(("name", "parameters", "expected"), EXAMPLES)
def test_worked_examples(name, parameters, expected):
    found = rule(name, [-6, 0, 6], **parameters)
    assert found == pytest.approx([-expected, 0, expected], abs=1e-10)


@pytest.mark.parametrize("a", [1, 2, 5, 10])
@pytest.mark.parametrize(
    ("d", "m"), [(1, 1e-3), (0.5, 2), (3, 5), (4, 200), (12, 12), (199, 200), (9, 5), (300, 5)]
)
def test_beta_and_uniform_slabs(d, m, a):
    near = [min(d, m) + step for step in (-12, -3, -0.3, 0, 3, 12)]
    assert_is_posterior_mean(
        lambda alpha: rule("beta", d, alpha=alpha, sigma=1.0, m=m, a=a),
        d,
        lambda theta: (1 - (theta / m) ** 2) ** (a - 1) / (m * mp.beta(0.5, a)),
        normal,
        np.clip([-m, *near, m], -m, m).tolist(),
    )


@pytest.mark.parametrize("tau", [1e-4, 0.05, 0.3, 5, 1e6])
@pytest.mark.parametrize("d", [0.3, 3.5, 21, 60])
def test_logistic_slab(d, tau):
    mode = max(d - 1 / tau, 0)
    near_zero = [sign * min(tau, 1) * step for sign in (-1, 1) for step in (0, 3, 12, 50)]
    assert_is_posterior_mean(
        lambda alpha: rule("logistic", d, alpha=alpha, sigma=1.0, tau=tau),
        d,
        lambda theta: mp.sech(theta / (2 * tau)) ** 2 / (4 * tau),
        normal,
        near_zero + [mode + step for step in (-12, -3, 3, 12)],
    )


@pytest.mark.parametrize("tau", [1e-3, 0.3, 0.5**0.5, 0.5**0.5 + 1e-9, 5, 1e6])
@pytest.mark.parametrize("d", [1e-3, 3.5, 30])
def test_bams_even_where_its_two_rates_meet(d, tau):
    scale = min(tau, 1)
    assert_is_posterior_mean(
        lambda alpha: rule("bams", d, alpha=alpha, sigma=1.0, tau=tau),
        d,
        lambda theta: mp.exp(-abs(theta) / tau) / (2 * tau),
        laplace,
        [*(scale * step for step in (-40, -5, 0, 5, 40)), d, d + 5, d + 40],
    )


@pytest.mark.parametrize(("model", "log_likelihood"), [(1, normal), (2, laplace)])
@pytest.mark.parametrize(("d", "m"), [(0.1, 3), (2, 3), (50, 3), (500.001, 1000), (1, 1000)])
@pytest.mark.parametrize("alpha", [0, 0.98])
def test_three_point_prior(model, log_likelihood, d, m, alpha):
    prior = {-m: (1 - alpha) / 2, 0: alpha, m: (1 - alpha) / 2}
    posterior = {t: mass * mp.exp(log_likelihood(mp.mpf(d) - t)) for t, mass in prior.items()}
    expected = sum(t * mass for t, mass in posterior.items()) / sum(posterior.values())
    found = rule("tpp", d, alpha=alpha, sigma=1.0, m=m, model=model)
    assert found == pytest.approx(float(expected), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(("d", "k"), [(3, 1.2), (3.6, 2), (20, 2)])
def test_lpm_is_the_larger_mode_of_its_posterior(d, k):
    mode = minimize_scalar(
        lambda theta: (d - theta) ** 2 / 2 + (2 * k - 1) * np.log(theta),
        bounds=(d / 2, d),
        options={"xatol": 1e-9},
    )
    threshold = 2 * np.sqrt(2 * k - 1)
    assert rule("lpm", [d, 0.999 * threshold], threshold=threshold) == pytest.approx([mode.x, 0])


def test_abe_is_the_wiener_rule_at_the_likeliest_variance():
    # Under Jeffreys' prior 1/v on the variance v = var(θ) + 1 of d, its mode is d²/3.
    d = 2.5
    best = minimize_scalar(lambda v: d * d / (2 * v) + 1.5 * np.log(v), bounds=(1, 9)).x
    assert rule("abe", d, threshold=np.sqrt(3)) == pytest.approx(d * (best - 1) / best, rel=1e-5)


RISK_CASES = [(name, parameters) for name, parameters, _ in EXAMPLES] + [
    ("sure", {"threshold": 3.0}),
    ("tpp", {**SPIKE, "m": 60.0, "model": 1}),
    ("tpp", {"alpha": 0.0, "sigma": 2.0, "m": 60.0, "model": 2}),
    ("bams", {**SPIKE, "tau": 0.01}),
    ("logistic", {**SPIKE, "tau": 0.3}),
]


@pytest.mark.parametrize(("name", "parameters"), RISK_CASES)
@pytest.mark.parametrize("noise", ["gaussian", "laplace"])
def test_risk_curves_against_a_fine_grid(name, parameters, noise):
    level = Level(0, name, 2.0, parameters, np.zeros(1), np.zeros(1))
    jump = parameters.get("threshold", 1.0)
    for theta in (0.0, 5.0, 30.0):
        # Thousands of even panels, with edges at the jumps and at the Laplace density's peak.
        crowd = np.outer([-jump, jump], 1 + 0.5 ** np.arange(30)).ravel()
        edges = np.union1d(theta + np.linspace(-50, 50, 1001), [-jump, jump, *crowd])
        nodes, weights = np.polynomial.legendre.leggauss(6)
        half = np.diff(edges)[:, None] / 2
        d = edges[:-1, None] + half * (nodes + 1)
        z = (d - theta) / 2
        if noise == "gaussian":
            density = np.exp(-z * z / 2) / np.sqrt(8 * np.pi)
        else:
            density = np.exp(-np.sqrt(2) * np.abs(z)) / np.sqrt(8)
        expected = np.sum(half * weights * density * (level.rule(d) - theta) ** 2)
        assert level.risk_curves(theta, noise=noise).risk == pytest.approx(expected, rel=1e-6)


def test_abe_risk_at_zero_against_adaptive_quadrature():
    expected = quad(lambda d: 2 * (d - 3 / d) ** 2 * np.exp(-d * d / 2), np.sqrt(3), 12)[0]
    level = Level(0, "abe", 1.0, {"threshold": np.sqrt(3)}, np.zeros(1), np.zeros(1))
    assert level.risk_curves(0.0).risk == pytest.approx(expected / np.sqrt(2 * np.pi), rel=1e-7)
