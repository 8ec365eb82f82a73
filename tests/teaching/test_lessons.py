import numpy as np
import pytest
import pywt

from esr_core import add_noise, donoho_johnstone
from esr_core.dashboard.learn.scenes import SCENES
from esr_core.dashboard.learn.texts import LESSONS, TEXTS
from esr_core.teaching import experiments
from esr_core.teaching.answers import ANSWERS

# The option that each explanation argues for.
EXPLAINED = {
    "sparsity": "most",
    "thresholds": "hard",
    "prior": "large",
    "knobs": "down",
    "levels": "worse",
    "snr": "same",
    "shifts": "further",
}


def test_every_text_has_a_scene_and_every_lesson_an_answer():
    assert list(TEXTS) == list(SCENES)
    assert list(LESSONS) == list(ANSWERS) == list(EXPLAINED)


@pytest.mark.parametrize("name", LESSONS)
def test_the_computed_answer_agrees_with_its_explanation(name):
    answer = ANSWERS[name]()
    assert answer.option == EXPLAINED[name]
    assert answer.option in LESSONS[name].options
    assert "nan" not in LESSONS[name].explanation.format_map(answer.numbers).split()


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("k", [1, 32, 1023])
def test_keeping_the_largest_coefficients_matches_pywavelets(k):
    y = add_noise(donoho_johnstone("doppler", 1024), 3)
    parts = pywt.wavedec(np.roll(y, 9), "db10", "periodization", level=10)
    flat, places = pywt.coeffs_to_array(parts)
    flat[1 + np.argsort(-np.abs(flat[1:]))[k:]] = 0
    kept = pywt.array_to_coeffs(flat, places, "wavedec")
    expected = np.roll(pywt.waverec(kept, "db10", "periodization"), -9)
    assert experiments.keep_largest(y, k) == pytest.approx(expected, abs=1e-9)
    assert experiments.energy_share(y, k) == pytest.approx(expected.var() / y.var())


def test_the_oracle_of_a_constant_keeps_one_coefficient():
    # All its energy is in one coefficient of size 3·√64 = 24.
    expected = 24**2 * 4 / (24**2 + 4) / 64
    assert experiments.oracle_mse(np.full(64, 3.0), 2) == pytest.approx(expected)


def test_average_errors_agree_with_the_papers_table():
    # Barrios and Sousa report 50.783 at n = 512 and less at larger n, for Bumps at SNR 0.2.
    errors = experiments.errors_by_snr("bumps", (0.2,))
    assert errors.esr[0] == pytest.approx(50, rel=0.1)
    assert errors.noisy[0] == pytest.approx(35**2)
    assert errors.oracle[0] < errors.esr[0]


def test_shifts_move_the_papers_fit_far_more_than_the_adaptive_one():
    spread = {
        name: fits.std(axis=0).mean()
        for name, fits in experiments.shifted_fits("blocks").fits.items()
    }
    assert spread["adaptive"] < spread["esr"] / 5
