import numpy as np
import pytest
import pywt

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.teaching.risk_estimate import risk_estimate

TRUTH = donoho_johnstone("blocks", 1024)


def test_for_a_linear_rule_it_is_steins_formula():
    y = add_noise(TRUTH, 3, seed=1)

    def halve_the_two_finest(x):
        *coarse, second, first = pywt.wavedec(x, "haar", "periodization")
        return pywt.waverec([*coarse, second / 2, first / 2], "haar", "periodization")

    known = denoise(y, method="esr", wavelet="haar", boundary="periodic", sigma=2.0)
    estimate = risk_estimate(y, wavelet="haar", boundary="periodic", noise=known)
    fit, freedom = halve_the_two_finest(y), 1024 - 768 / 2
    stein = np.mean((fit - y) ** 2) + 4 * (2 * freedom / 1024 - 1)
    # The mean is not nudged, which costs σ²/n.
    stein -= 4 / 1024
    assert estimate.of(fit, halve_the_two_finest(estimate.nudged)) == pytest.approx(stein)


@pytest.mark.parametrize(
    ("kind", "options", "gap"),
    [
        ("gaussian", {"boundary": "periodic"}, 0),
        ("gaussian", {"boundary": "symmetric", "alpha": 0.3}, 0),
        ("gaussian", {"boundary": "symmetric"}, 100),
        ("changing", {"boundary": "symmetric", "sigma": "varying", "alpha": 0.3}, 0),
    ],
)
def test_on_average_it_is_near_the_mse(kind, options, gap):
    estimates, errors = [], []
    for seed in range(12):
        y = add_noise(TRUTH, 3, seed=seed, kind=kind)
        y[300 : 300 + gap] = np.nan
        fit = denoise(y, method="esr", **options)
        noise = fit if "sigma" in options else None
        estimate = risk_estimate(y, wavelet="db10", boundary=options["boundary"], noise=noise)
        nudged = denoise(estimate.nudged, method="esr", **options)
        estimates.append(estimate.of(fit.signal, nudged.signal))
        errors.append(np.nanmean((fit.signal - TRUTH) ** 2))
    assert np.mean(estimates) == pytest.approx(np.mean(errors), rel=0.15)
