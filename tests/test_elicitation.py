"""The paper's method: its transform, its elicitation, and values set by hand."""

import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st

from esr_core import EsrError, add_noise, denoise, donoho_johnstone, elicit_alpha, esr_rule
from esr_core.wavelets.transform import BOUNDARIES, WAVELETS, decompose, reconstruct

NOISY = add_noise(donoho_johnstone("doppler", 1024), 3, seed=1)


def test_alpha_matches_the_papers_table():
    alphas = elicit_alpha(range(5, 10), j0=5, ell=2, gamma=2.4)
    # The paper cuts its values after four decimals.
    assert list(np.floor(1e4 * alphas)) == [8105, 9284, 9641, 9789, 9864]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.integers(2, 700), st.sampled_from(WAVELETS), st.sampled_from(BOUNDARIES))
def test_a_signal_is_rebuilt_from_its_coefficients(n, wavelet, boundary):
    y = np.random.default_rng(n).normal(size=n)
    data = decompose(y, wavelet=wavelet, boundary=boundary)
    assert np.array_equal(reconstruct(data, dict(enumerate(data.details))), y)
    # From silence to y's details leaves out only the smooth part, which is a constant.
    silence = decompose(np.zeros(n), wavelet=wavelet, boundary=boundary)
    rest = y - reconstruct(silence, dict(enumerate(data.details)))
    if wavelet != "dmey" and boundary == "periodic":
        assert np.ptp(rest) < 1e-8


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("n", [37, 1000, 2**18 + 3])
def test_symmetric_result_is_pywavelets_transform_and_the_rule(n):
    y = add_noise(donoho_johnstone("heavisine", n), 1)
    smooth, *details = pywt.wavedec(y, "db10", level=int(np.ceil(np.log2(n))))
    s = details[-1].std(ddof=1)
    lam = 1 / s**2 + np.exp(-s / 2) / 2
    shrunk = [esr_rule(d, 1 - 1 / (j + 1) ** 2, abs(d).max(), lam) for j, d in enumerate(details)]
    expected = pywt.waverec([smooth, *shrunk], "db10")[:n]
    assert np.abs(denoise(y, method="esr").signal - expected).max() < 1e-9


def test_periodic_transform_is_in_wavethreshs_phase():
    h = np.array(pywt.Wavelet("db10").rec_lo)
    i, k = np.arange(20), np.arange(512)[:, None]
    finest = ((-1) ** (i + 1) * h * NOISY[(2 * k + 1 - i) % 1024]).sum(axis=1)
    level = denoise(NOISY, method="esr", boundary="periodic").levels[9]
    assert np.sort(abs(level.before)) == pytest.approx(np.sort(abs(finest)))


def test_levels_report_what_was_applied():
    result = denoise(
        NOISY, method="esr", boundary="periodic", j0=3, ell=2, gamma=2.4, sigma="mad", c=3, tau=5
    )
    s = np.median(abs(result.levels[-1].before)) / 0.6745
    assert result.sigma == pytest.approx(s)
    assert [level.before.size for level in result.levels] == [2**j for j in range(10)]
    for level in result.levels[:3]:
        assert not level.parameters
        assert np.array_equal(level.after, level.before)
    for level in result.levels[3:]:
        expected = {
            "alpha": 1 - (level.j - 1) ** -2.4,
            "beta": abs(level.before).max(),
            "lam": 1 / s**2 + 3 / 5 * np.exp(-s / 5),
        }
        assert level.parameters == pytest.approx(expected)
        assert level.after == pytest.approx(esr_rule(level.before, **expected))
        assert level.rule(level.before) == pytest.approx(level.after)


@pytest.mark.parametrize(("name", "value"), [("alpha", 0.0), ("beta", 6.0), ("lam", 3.0)])
def test_each_hyperparameter_can_be_fixed_alone(name, value):
    free, fixed = denoise(NOISY, method="esr"), denoise(NOISY, method="esr", **{name: value})
    for before, after in zip(free.levels, fixed.levels, strict=True):
        assert after.parameters == {**before.parameters, name: value}


@pytest.mark.parametrize("wavelet", ["haar", "db38", "sym20", "coif17", "dmey"])
def test_any_orthogonal_wavelet_gains_at_any_offset(wavelet):
    truth = 60000 + donoho_johnstone("heavisine", 999)
    fit = denoise(add_noise(truth, 1), method="esr", wavelet=wavelet).signal
    assert np.mean((fit - truth) ** 2) < 49 / 5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"j0": 10}, "levels 0 to 9"),
        ({"ell": 0.5}, "ell"),
        ({"alpha": 1}, "alpha"),
        ({"tau": 0}, "tau"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(EsrError, match=cause):
        denoise(NOISY, method="esr", **options)
