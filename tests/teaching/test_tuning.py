import numpy as np
import pytest

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.teaching.tuning import Tuning, mse_map

TRUTH = donoho_johnstone("bumps", 512)
NOISY = add_noise(TRUTH, 3, seed=4)
PAPER = {"method": "esr", "wavelet": "db10", "boundary": "periodic"}


def with_gaps(y):
    y = y.copy()
    y[40:60], y[200:260] = np.nan, 3.0
    return y


@pytest.mark.parametrize("y", [NOISY, NOISY[:333] + 1e4, with_gaps(NOISY), NOISY * 1e-6])
@pytest.mark.parametrize(
    "options",
    [
        PAPER,
        {"method": "esr", "wavelet": "sym4", "boundary": "symmetric", "j0": 3, "sigma": "mad"},
        {**PAPER, "method": "esr-printed", "wavelet": "haar"},
    ],
)
def test_values_by_hand_give_what_denoise_gives(y, options):
    scale = np.nanstd(y) / 7
    tuning = Tuning(y, **options)
    for by_hand in ({"alpha": 0.7}, {"beta": 20 * scale, "lam": 0.4 / scale**2}):
        expected = denoise(y, **options, **by_hand)
        np.testing.assert_allclose(tuning.signal(by_hand), expected.signal, 0, 1e-9 * scale)
        level = tuning.level(5, by_hand)
        assert level.parameters == pytest.approx(expected.levels[5].parameters)
        np.testing.assert_allclose(level.after, expected.levels[5].after, 0, 1e-9 * scale)


@pytest.mark.parametrize("snr", [0.2, 3, 100])
@pytest.mark.parametrize("name", ["alpha", "beta", "lam"])
def test_key_frames_are_within_a_pixel_of_the_exact_signal(name, snr):
    y = add_noise(TRUTH, snr, seed=1)
    tuning = Tuning(y, **PAPER)
    values = tuning.slider_values(name, 5)
    frames = tuning.rough_signals({name: values[:, None]})
    exact = [denoise(y, **PAPER, **{name: value}).signal for value in values]
    assert np.abs(frames - exact).max() < np.ptp(y) / 200


def test_slider_ranges_follow_the_scale_and_hold_the_formulas_values():
    for scale in (1e-6, 1, 1e5):
        tuning = Tuning(NOISY * scale, **PAPER)
        for name, value in tuning.fitted.levels[tuning.telling_level()].parameters.items():
            low, *_, high = tuning.slider_values(name, 9)
            assert low <= value < high


def test_each_cell_of_the_map_is_the_mse_of_denoise():
    alphas, lams = [0.2, 0.9, 0.99], [0.1, 1.0]
    errors = mse_map(
        Tuning(NOISY, **PAPER),
        TRUTH,
        {"beta": 90, "alpha": 0.1},
        across=("alpha", np.array(alphas)),
        up=("lam", np.array(lams)),
    )
    for row, lam in enumerate([None, *lams]):
        for column, alpha in enumerate([None, *alphas]):
            fit = denoise(NOISY, **PAPER, alpha=alpha, beta=90, lam=lam).signal
            assert errors[row, column] == pytest.approx(np.mean((fit - TRUTH) ** 2))
