"""From the paper's rule to the adaptive method, adding one idea at a time."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pywt

from esr_core.adaptive.prior import fit_mixture
from esr_core.denoising import denoise, denoise_rows
from esr_core.methods import METHODS
from esr_core.signals import add_noise, donoho_johnstone
from esr_core.support.checks import FloatArray
from esr_core.teaching.experiments import SEED, SNR, N, eeg_like
from esr_core.teaching.scores import gain_db, mse
from esr_core.wavelets.transform import decompose, reconstruct

SHIFTS = 16
# Each keeps the ideas before it.
STEPS = ("paper", "averaged", "fitted", "short", "adaptive")


@dataclass(frozen=True)
class Ladder:
    """`fits[step, s]` is the data moved along by s samples, denoised, and moved back."""

    truth: FloatArray
    noisy: FloatArray
    fits: FloatArray

    def gains(self, shift: int) -> FloatArray:
        """Each step's, in decibels."""
        return gain_db(mse(self.noisy, self.truth), mse(self.fits[:, shift], self.truth))


@cache
def ladder(name: str) -> Ladder:
    """`name` is "eeg", "ecg" or a test function, to which white noise is added."""
    if name == "eeg":
        truth = eeg_like(N // 2)
    elif name == "ecg":
        truth = pywt.data.ecg().astype(float)
    else:
        truth = donoho_johnstone(name, N // 2)
    noisy = add_noise(truth, SNR, seed=SEED)
    shifted = np.array([np.roll(noisy, shift) for shift in range(noisy.size)])
    sigma = denoise(noisy, method="esr", boundary="periodic").sigma

    paper = _moved_back(denoise_rows(shifted, method="esr", boundary="periodic"))
    fitted, *short = (_fitted_prior(shifted, sigma, each) for each in ("db10", "haar", "sym4"))
    adaptive = np.array([denoise(row, boundary="periodic").signal for row in shifted[:SHIFTS]])
    # An average over every shift is the same whichever shift it starts from.
    averages = (paper.mean(axis=0), fitted, np.mean(short, axis=0))
    fits = [paper[:SHIFTS], *(np.tile(fit, (SHIFTS, 1)) for fit in averages), _moved_back(adaptive)]
    return Ladder(truth, noisy, np.array(fits))


def _moved_back(rows: FloatArray) -> FloatArray:
    return np.array([np.roll(row, -shift) for shift, row in enumerate(rows)])


def _fitted_prior(shifted: FloatArray, sigma: float, wavelet: str) -> FloatArray:
    """The mean over shifts, under a prior fitted to each level's coefficients at all of them."""
    data = decompose(shifted, wavelet=wavelet, boundary="periodic")
    pooled = replace(data, signal=shifted[0], details=tuple(d.ravel() for d in data.details))
    priors = fit_mixture(pooled, [np.array([sigma])] * len(data.details))
    after = {j: METHODS["adaptive"].rule(d, **priors[j]) for j, d in enumerate(data.details)}
    return _moved_back(reconstruct(data, after)).mean(axis=0)
