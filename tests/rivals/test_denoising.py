"""Every rival through `denoise`, on awkward input. A numerical warning fails the test."""

import numpy as np
import pytest

from esr_core import EsrError, add_noise, denoise, donoho_johnstone
from esr_core.denoising import denoise_rows
from esr_core.methods import METHODS

RIVALS = ["universal", "fdr", "cv", "sure", "abe", "bams", "beta", "logistic", "lpm", "tpp"]
RIVALS += ["gamma-minimax"]
TRUTH = donoho_johnstone("doppler", 1000)
NOISY = add_noise(TRUTH, 2, seed=1)

pytestmark = pytest.mark.filterwarnings("error")
every_rival = pytest.mark.parametrize("method", RIVALS)


@every_rival
@pytest.mark.parametrize("sigma", [None, 3.5, "per-level"])
def test_it_removes_noise(method, sigma):
    cleaned = denoise(NOISY, method=method, sigma=sigma, wavelet="sym8").signal
    assert np.mean((cleaned - TRUTH) ** 2) < 0.7 * np.mean((NOISY - TRUTH) ** 2)


@every_rival
@pytest.mark.parametrize("boundary", ["periodic", "symmetric"])
def test_any_length_and_wavelet(method, boundary):
    for n, wavelet in zip([8, 9, 11, 17, 33, 65], ["haar", "db10", "coif3"] * 2, strict=True):
        result = denoise(NOISY[:n], method=method, boundary=boundary, wavelet=wavelet)
        assert result.signal.shape == (n,)
        assert np.isfinite(result.signal).all()
        assert result.levels[-1].parameters


@every_rival
@pytest.mark.parametrize("unit", [1e-90, 1e-6, 1e90])
def test_the_result_follows_the_unit(method, unit):
    options = {"tau": 10 * unit} if METHODS[method].depends_on_unit else {}
    scaled = denoise(NOISY * unit, method=method, **options).signal / unit
    assert scaled == pytest.approx(denoise(NOISY, method=method).signal, abs=1e-8)


@pytest.mark.parametrize("method", sorted(set(RIVALS) - {"tpp"}))
def test_a_tiny_sigma_changes_nothing(method):
    assert denoise(NOISY, method=method, sigma=1e-13).signal == pytest.approx(NOISY, abs=1e-9)


@every_rival
def test_levels_of_zeros_stay_zero(method):
    steps = np.repeat(NOISY[:64], 4)
    result = denoise(steps, method=method, wavelet="haar", boundary="periodic")
    assert np.isfinite(result.signal).all()
    assert not result.levels[-1].after.any()
    assert np.isfinite(result.levels[-1].risk_curves([0.0, 1.0], sigma=1.0).risk).all()


@every_rival
@pytest.mark.parametrize("sigma", [1e-12, None, 1e9])
def test_the_rule_is_odd_monotone_and_shrinks_for_any_d(method, sigma):
    level = denoise(NOISY, method=method, sigma=sigma).levels[-2]
    d = np.append(0, np.geomspace(1e-14, 1e18, 3000))
    shrunk = level.rule(d)
    assert shrunk[0] == 0
    assert np.array_equal(level.rule(-d), -shrunk)
    assert (np.diff(shrunk) >= -1e-9 * (shrunk[1:] + min(level.sigma, 1))).all()
    limit = level.parameters.get("m", d)
    assert (shrunk <= limit * (1 + 1e-12)).all()
    assert level.rule(level.before) == pytest.approx(level.after, rel=1e-12, abs=0)


@every_rival
def test_more_strength_removes_more(method):
    results = [denoise(NOISY, method=method, strength=strength) for strength in (0.5, 1, 2)]
    removed = [np.sum((result.signal - NOISY) ** 2) for result in results]
    assert removed[0] < removed[1] < removed[2]


@every_rival
def test_replications_are_fitted_apart(method):
    rows = np.array([add_noise(TRUTH, snr, seed=2) for snr in (0.2, 1, 7)])
    apart = np.array([denoise(row, method=method).signal for row in rows])
    assert denoise_rows(rows, method=method) == pytest.approx(apart, abs=1e-10)


@pytest.mark.parametrize(("snr", "j0"), [(0.2, 3), (1, 6), (3, 6)])
def test_tpp_finds_the_papers_j0_without_the_true_snr(snr, j0):
    levels = denoise(add_noise(donoho_johnstone("blocks", 2048), snr), method="tpp").levels
    assert min(level.j for level in levels if level.parameters) == j0


def test_bams_is_tuned_as_by_its_authors():
    y = add_noise(donoho_johnstone("bumps", 512), 1)
    result = denoise(y, method="bams", boundary="periodic")
    finest = np.sort(result.levels[-1].before)
    s = (finest[192 - 1] - finest[64 - 1]) / 1.5
    assert result.sigma == pytest.approx(s)
    assert not result.levels[2].parameters
    expected = {"alpha": 1 - 2**-1.5, "sigma": s, "tau": np.sqrt(y.var(ddof=1) - s * s)}
    assert result.levels[4].parameters == pytest.approx(expected)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("fdr", {"q": 0}, "q must be"),
        ("fdr", {"q": 1}, "q must be"),
        ("lpm", {"k": 0.5}, "k must be above 0.5"),
        ("beta", {"a": 1.5}, "a must be a whole number"),
        ("logistic", {"tau": 0}, "tau must be"),
        ("tpp", {"model": 3}, "model must be"),
        ("tpp", {"j0": 10}, "j0 is 10"),
        ("bams", {"tuning": "best"}, "Unknown tuning"),
        ("cv", {"j0": 9}, "j0 must be below 9"),
        ("sure", {"j0": -1}, "j0 must be"),
    ],
)
def test_bad_options_are_named(method, options, message):
    with pytest.raises(EsrError, match=message):
        denoise(NOISY, method=method, **options)
