import numpy as np
import pytest

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.signals import FUNCTIONS
from esr_core.teaching.knobs import Knob
from esr_core.teaching.scores import mse
from esr_core.teaching.sliders import STEPS, Track, error_map
from esr_core.teaching.tuning import Tuning

PAPER = {"method": "esr", "wavelet": "db10", "boundary": "periodic"}
NAMES = ("alpha", "beta", "lam")
TRUTH = donoho_johnstone("bumps", 512)
NOISY = add_noise(TRUTH, 3, seed=4)
TUNING = Tuning(NOISY, **PAPER)


def on_each_level(name, **options):
    """As `denoise` sets it. For α, its odds."""
    values = np.array([each.parameters[name] for each in denoise(NOISY, **PAPER, **options).levels])
    return values / (1 - values) if name == "alpha" else values


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("n", "snr", "seed"), [*((2048, snr, 1) for snr in (0.2, 1, 3, 30)), (128, 3, 201)]
)
def test_one_key_press_changes_the_mse_by_under_5_percent(function, n, snr, seed):
    truth = donoho_johnstone(function, n)
    tuning = Tuning(add_noise(truth, snr, seed=seed), **PAPER)
    for name in NAMES:
        track = Track(tuning, Knob(name), "together", tuning.telling_level())
        # The browser goes in even steps from one of 37 stops to the next.
        presses = np.interp([-1, 1], np.linspace(-STEPS / 2, STEPS / 2, 37), track.stops(37))
        ratios = mse(tuning.signal({name: track.at(presses)}), truth) / mse(
            tuning.signal({}), truth
        )
        assert ratios == pytest.approx([1, 1], abs=0.05)
        assert ratios[0] != ratios[1]


@pytest.mark.parametrize("name", NAMES)
def test_the_three_scopes(name):
    value = {"alpha": 0.8, "beta": 31.0, "lam": 0.7}[name]
    wanted, formula = 4.0 if name == "alpha" else value, on_each_level(name)

    def after(scope, knob=None, j=5):
        (moved,) = Track(TUNING, knob or Knob(name), scope, j).at([value])
        expected = denoise(NOISY, **PAPER, **moved.options()).signal
        assert TUNING.signal({name: moved}) == pytest.approx(expected, abs=1e-9)
        return moved, on_each_level(name, **moved.options())

    assert after("together")[1] == pytest.approx(formula * wanted / formula[5], rel=1e-4)
    assert after("all")[1] == pytest.approx([wanted] * 9)
    alone, values = after("level")
    assert values == pytest.approx(np.where(np.arange(9) == 5, wanted, formula))
    # A value set on one level then moves in step with the rest.
    assert after("together", alone, 7)[1] == pytest.approx(values * wanted / values[7], rel=1e-4)


@pytest.mark.parametrize("scope", ["together", "level"])
@pytest.mark.parametrize("name", NAMES)
def test_the_middle_of_the_track_is_the_formula(name, scope):
    (moved,) = Track(TUNING, Knob(name), scope, 5).at([0.3])
    track = Track(TUNING, moved, scope, 5)
    assert track.at([track.stops(37)[18]]) == [Knob(name)]


def test_a_slider_acts_on_the_nearest_level_that_it_can():
    assert Track(TUNING, Knob("alpha"), "together", 0).j == 1
    assert Track(TUNING, Knob("alpha"), "level", 0).j == 0
    assert Track(Tuning(NOISY, **PAPER, j0=3), Knob("beta"), "level", 1).j == 3


def test_one_value_for_all_has_a_range_that_follows_the_scale():
    for scale in (1e-6, 1, 1e5):
        tuning = Tuning(NOISY * scale, **PAPER)
        for name, value in tuning.fitted.levels[tuning.telling_level()].parameters.items():
            low, *_, high = Track(tuning, Knob(name), "all", 5).stops(9)
            assert low <= value < high


def test_each_cell_of_the_map_is_the_mse_of_denoise():
    alphas = [Knob("alpha"), Knob("alpha", 0.9), Knob("alpha", shift=1.0)]
    lams = [Knob("lam"), Knob("lam", ((4, 0.1),))]
    errors = error_map(
        lambda knobs: mse(TUNING.signal(knobs), TRUTH), {"beta": Knob("beta", 90.0)}, alphas, lams
    )
    for row, lam in enumerate([None, {4: 0.1}]):
        for column, alpha in enumerate([{}, {"alpha": 0.9}, {"alpha_shift": 1}]):
            fit = denoise(NOISY, **PAPER, **alpha, beta=90, lam=lam).signal
            assert errors[row, column] == pytest.approx(np.mean((fit - TRUTH) ** 2))
