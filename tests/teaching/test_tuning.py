import numpy as np
import pytest

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.teaching.knobs import Knob
from esr_core.teaching.sliders import Track
from esr_core.teaching.tuning import Tuning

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
        {**PAPER, "sigma": "varying"},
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
    values = Track(tuning, Knob(name), "all", 5).stops(5)
    frames = tuning.rough_signals({name: values[:, None]})
    exact = [denoise(y, **PAPER, **{name: value}).signal for value in values]
    assert np.abs(frames - exact).max() < np.ptp(y) / 200
