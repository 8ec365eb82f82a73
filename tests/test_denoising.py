"""What `denoise` promises for every method."""

import subprocess
import sys

import numpy as np
import pytest

from esr_core import EsrError, add_noise, denoise, donoho_johnstone
from esr_core.methods import METHODS

TRUTH = donoho_johnstone("heavisine", 2001)
NOISY = add_noise(TRUTH, 3, seed=2)
every_method = pytest.mark.parametrize("method", METHODS)


@every_method
def test_gaps_stay_gaps_and_do_not_spread(method):
    y = NOISY + 500
    y[:7] = y[300:900] = y[1200] = y[1202:1500:17] = y[-1] = np.nan
    fit = denoise(y, method=method).signal
    assert np.array_equal(np.isnan(fit), np.isnan(y))
    errors = (fit - 500 - TRUTH) ** 2
    assert np.nanmean(errors) < 0.4 * (7 / 3) ** 2
    assert errors[np.r_[290:300, 900:910]].mean() < (7 / 3) ** 2


@every_method
def test_flat_stretches_are_kept_and_do_not_hide_the_noise(method):
    y = np.concatenate([NOISY, np.full(5000, 40.0)])
    result = denoise(y, method=method)
    assert (result.signal[2001:] == 40).all()
    assert result.sigma == pytest.approx(denoise(NOISY, method=method).sigma, rel=0.06)


@every_method
@pytest.mark.parametrize(
    "y", [[3.0], [0] * 20, [0.1] * 999, [np.nan] * 9, [2, np.nan] * 50, [1, 5, 2]]
)
def test_flat_missing_or_tiny_input_comes_back_unchanged(method, y):
    result = denoise(y, method=method)
    assert np.array_equal(result.signal, y, equal_nan=True)
    assert "Nothing was removed" in result.warnings[0]


@every_method
@pytest.mark.parametrize("boundary", ["symmetric", "periodic"])
@pytest.mark.filterwarnings("error")
def test_odd_short_read_only_and_noiseless_arrays(method, boundary):
    ramp = np.arange(300.0)
    shapes = [NOISY[:n] for n in (8, 9, 13, 24, 31, 100, 129)]
    for y in [*shapes, NOISY[::-7], ramp, ramp % 2, ramp // 10 % 2, 1.0 * (ramp[:30] == 9)]:
        y.flags.writeable = False
        fit = denoise(y, method=method, boundary=boundary).signal
        assert fit.shape == y.shape
        assert np.abs(fit - y).max() < 3 * np.ptp(y)


@pytest.mark.parametrize(
    ("y", "cause"),
    [
        ([], "empty"),
        ([1.0, np.inf, 2.0], "Sample 1 is infinite"),
        (["1", "2"], "numeric"),
        ([1, None], "numeric"),
        (None, "numeric"),
        ([[1, 2], [3]], "rectangular"),
        ([1j, 2], "complex"),
        (5.0, "shape"),
        (np.ones((2, 99, 2)), "axis=1"),
        (np.ones((5000, 32)), "transpose"),
        ([[1, 2, 3], [1, -np.inf, 3]], "Channel 1: Sample 1"),
        ([1e200, 0], "unit"),
    ],
)
def test_bad_signals_are_refused_with_the_cause(y, cause):
    with pytest.raises(EsrError, match=cause):
        denoise(y)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "magic"}, "adaptive, esr"),
        ({"boundary": "zero"}, "periodic"),
        ({"wavelet": "bior2.2"}, "orthogonal"),
        ({"sigma": -1}, "sigma"),
        ({"sigma": "guess"}, "per-level"),
        ({"strength": np.nan}, "strength"),
        ({"alpha": 0.5}, "no option 'alpha'"),
    ],
)
def test_bad_options_are_refused_with_the_cause(options, cause):
    with pytest.raises(EsrError, match=cause):
        denoise(NOISY, **options)


def test_masked_samples_are_gaps():
    masked = np.ma.masked_greater(NOISY, 10)
    assert np.array_equal(np.isnan(denoise(masked).signal), masked.mask)


@pytest.mark.parametrize("method", ["adaptive", "esr"])
def test_sigma_and_strength(method):
    results = [denoise(NOISY, method=method, sigma=2, strength=s) for s in (0, 0.5, 1, 2)]
    assert [result.sigma for result in results] == pytest.approx([0, 1, 2, 4], abs=1e-9)
    removed = [np.std(NOISY - result.signal) for result in results]
    assert removed[0] < 1e-9 < removed[1] < removed[2] < removed[3]
    assert "Raise σ" in results[0].warnings[0]
    assert not results[2].warnings


def test_drift_alone_is_no_reason_to_warn():
    assert not denoise(np.random.default_rng(0).normal(size=50000) + np.arange(50000) / 50).warnings


def test_channels_are_denoised_apart():
    rows = np.array([NOISY, 100 * NOISY[::-1], np.zeros(NOISY.size)])
    result = denoise(rows)
    for index, row in enumerate(rows):
        alone = denoise(row)
        assert np.array_equal(result.signal[index], alone.signal)
        assert result.sigma[index] == result.channels[index].sigma == alone.sigma
    assert [warning[:10] for warning in result.warnings] == ["Channel 2:"]


def test_the_library_loads_no_dashboard_package():
    heavy = {"streamlit", "plotly", "pandas"}
    script = f"import sys; from esr_core import *; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
