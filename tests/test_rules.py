import mpmath
import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from esr_core import EsrError, epanechnikov_density, esr_rule, hard_threshold, soft_threshold
from esr_core.rules import esr_printed_rule, spike_probability

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
alphas = st.floats(0, 1, exclude_max=True)
betas = st.floats(-6, 6).map(lambda power: 10**power)
ts = st.floats(-7, 7).map(lambda power: 10**power)


def posterior_by_quadrature(d, alpha, beta, lam):
    """The posterior mean and P(θ = 0), from the definition, to 30 digits."""
    with mpmath.workdps(30):
        d, alpha, beta, lam = map(mpmath.mpf, (d, alpha, beta, lam))
        rate, peak = mpmath.sqrt(2 * lam), min(d, beta)
        near = [peak + steps / rate for steps in (-90, -20, 0, 20, 90)]
        points = [-beta, *(point for point in near if abs(point) < beta), beta]

        def likelihood(theta):
            return mpmath.exp(-rate * (abs(d - theta) - abs(d - peak)))

        def slab(theta):
            return (1 - alpha) * 3 * (beta**2 - theta**2) / (4 * beta**3) * likelihood(theta)

        evidence = alpha * likelihood(0) + mpmath.quad(slab, points)
        mean = mpmath.quad(lambda theta: theta * slab(theta), points) / evidence
        return float(mean), float(alpha * likelihood(0) / evidence)


@pytest.mark.parametrize("t", [1e-7, 1e-3, 0.5, 0.999, 1.001, 3, 30, 1e3, 1e5, 1e7])
@pytest.mark.parametrize("alpha", [0, 0.9, 1 - 1e-12])
def test_rule_is_the_posterior_mean(t, alpha):
    beta = 3.7
    lam = (t / beta) ** 2 / 2
    for u in (1e-9, 0.3, min(15 / t, 0.6), max(1 - 1 / t, 0.9), 1, 40):
        mean, spike = posterior_by_quadrature(u * beta, alpha, beta, lam)
        assert esr_rule(u * beta, alpha, beta, lam) == pytest.approx(mean, abs=1e-12 * beta, rel=0)
        assert spike_probability(u * beta, alpha, beta, lam) == pytest.approx(spike, abs=1e-11)


@seeded
@given(alphas, betas, ts)
def test_rule_is_odd_monotone_bounded_and_shrinks(alpha, beta, t):
    lam = (t / beta) ** 2 / 2
    d = beta * np.sort(np.concatenate([np.linspace(0, 2, 101), np.geomspace(1e-9, 1e9, 99)]))
    shrunk = esr_rule(d, alpha, beta, lam)
    assert shrunk[0] == 0
    assert np.array_equal(esr_rule(-d, alpha, beta, lam), -shrunk)
    assert np.diff(shrunk).min() >= -1e-13 * beta
    assert (shrunk <= np.minimum(d + 1e-13 * beta, beta)).all()


def test_rule_broadcasts_across_both_of_its_forms():
    d, beta, lam = (
        np.array([[-2.0], [0.1]]),
        np.array([0.0, 0.01, 6.0]),
        np.array([[[3]], [[1e-5]]]),
    )
    one_by_one = np.vectorize(esr_rule)(d, 0.5, beta, lam)
    assert esr_rule(d, 0.5, beta, lam) == pytest.approx(one_by_one, rel=1e-12)
    assert not one_by_one[..., 0].any()


def test_rule_at_infinity_and_nan():
    assert esr_rule([np.inf, -np.inf, np.nan], 0.95, 6, 3) == pytest.approx(
        [5.20697773526, -5.20697773526, np.nan], nan_ok=True
    )


@pytest.mark.parametrize("d", [0.5, 2, 5.9, 6.3])
def test_printed_rule_is_proposition_1_limited_to_beta(d):
    alpha, beta, lam = 0.95, 6, 3
    a = np.sqrt(2 * lam)
    scale = (1 - alpha) * 3 * a / (8 * beta**3)
    near, far = np.exp(-a * (beta - d)), np.exp(-a * (beta + d))
    top = (2 * lam * beta**2 + 3 * a * beta + 3) / (2 * lam**2) * (near - far)
    top += ((lam * beta**2 - 3) * a * d - lam * a * d**3) / lam**2
    bottom = beta / lam * (near + far) + 2 / a * (beta**2 - d**2 - 1 / lam)
    printed = scale * top / (alpha * a / 2 * np.exp(-a * d) + scale * bottom)
    assert esr_printed_rule(d, alpha, beta, lam) == pytest.approx(min(printed, beta))
    assert esr_printed_rule([-9, 1e300], alpha, beta, lam) == pytest.approx([-beta, beta])


def test_density_has_mass_one_and_variance_a_fifth_of_beta_squared():
    assert quad(epanechnikov_density, -9, 9, args=(4,), points=[-4, 4])[0] == pytest.approx(1)
    assert quad(lambda x: x**2 * epanechnikov_density(x, 4), -4, 4)[0] == pytest.approx(16 / 5)


def test_thresholds_agree_with_pywavelets():
    d = np.random.default_rng(0).normal(size=200)
    assert hard_threshold(d, 0.8) == pytest.approx(pywt.threshold(d, 0.8, "hard"))
    assert soft_threshold(d, 0.8) == pytest.approx(pywt.threshold(d, 0.8, "soft"))
    assert hard_threshold(0.8, 0.8) == soft_threshold(0, 0) == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1, 1, 6, 3), "alpha"),
        ((1, -0.1, 6, 3), "alpha"),
        ((1, 0.5, -6, 3), "beta"),
        ((1, 0.5, np.nan, 3), "beta"),
        ((1, 0.5, 6, 0), "lam"),
        (("1", 0.5, 6, 3), "numeric"),
        (([1, 2], 0.5, [1, 2, 3], 3), "shapes"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(EsrError, match=cause):
        esr_rule(*arguments)
