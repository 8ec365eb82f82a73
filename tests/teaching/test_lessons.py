import numpy as np
import pytest
import pywt

from esr_core import add_noise, denoise, donoho_johnstone
from esr_core.teaching import experiments
from esr_core.teaching.blinks import PEAK, blinking, find_blink
from esr_core.teaching.ideas import ladder
from esr_core.teaching.sliding import slid_levels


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


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("wavelet", ["haar", "sym4", "db10"])
def test_the_places_kept_of_a_slid_wavelet_hold_pywavelets_coefficients(wavelet):
    signal, levels = slid_levels("doppler", wavelet)
    phase = pywt.Wavelet(wavelet).dec_len // 2 - 1
    expected = pywt.wavedec(np.roll(signal, phase), wavelet, "periodization", level=8)[1:]
    for level, details in zip(levels, expected, strict=True):
        kept = level.coefficients[level.places]
        assert np.sort(kept) == pytest.approx(np.sort(details), abs=1e-8)
        waves = sum(d * level.wavelet_at(at) for d, at in zip(kept, level.places, strict=True))
        assert waves == pytest.approx(level.part, abs=1e-8)


def test_the_ladder_runs_from_the_papers_rule_to_the_adaptive_method():
    study = ladder("blocks")
    for step, method in ((0, "esr"), (-1, "adaptive")):
        moved = denoise(np.roll(study.noisy, 5), method=method, boundary="periodic").signal
        assert study.fits[step, 5] == pytest.approx(np.roll(moved, -5))
    spread = study.fits.std(axis=1).mean(axis=-1)
    assert spread[-1] < spread[0] / 5


def test_the_blink_is_found_where_it_is():
    eeg = blinking(200)
    found = find_blink(eeg.recording, 0.99)
    assert np.corrcoef(found.blink, eeg.blink)[0, 1] > 0.98
    assert found.before.argmax() == pytest.approx(PEAK, abs=4)
    assert eeg.blink_left(eeg.brain + eeg.blink / 4) == pytest.approx(0.25)
    assert eeg.brain_changed(0.9 * eeg.brain) == pytest.approx(0.1)
