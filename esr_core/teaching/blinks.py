"""A blink in one channel of made-up EEG, and the paper's prior turned round to remove it."""

from dataclasses import dataclass

import numpy as np
import pywt

from esr_core.elicitation import elicit_beta
from esr_core.rules import esr_rule
from esr_core.support.checks import FloatArray
from esr_core.teaching.experiments import EEG_RATE, N, eeg_like
from esr_core.wavelets.noise import median_scale

TIME = np.arange(N) / EEG_RATE
PEAK = N * 2 // 5
_WIDTH = 0.07
_WAVELET, _DEPTH = "sym4", 5


@dataclass(frozen=True)
class Blinking:
    """In µV. The recording is the sum of the two."""

    brain: FloatArray
    blink: FloatArray

    @property
    def recording(self) -> FloatArray:
        return self.brain + self.blink

    def blink_left(self, result: FloatArray) -> float:
        """The share of the blink that is still in `result`, by least squares."""
        return float((result - self.brain) @ self.blink / (self.blink @ self.blink))

    def brain_changed(self, result: FloatArray) -> float:
        """The RMS change more than a second from the blink, as a share of the brain's own."""
        far = np.abs(TIME - TIME[PEAK]) > 1
        return float(np.linalg.norm((result - self.brain)[far]) / np.linalg.norm(self.brain[far]))


def blinking(height: float) -> Blinking:
    """A blink lasts about a third of a second, and the brain's waves have an SD of 15 µV."""
    return Blinking(eeg_like(N) / 2, height * np.exp(-(((TIME - TIME[PEAK]) / _WIDTH) ** 2) / 2))


@dataclass(frozen=True)
class Found:
    """An estimate of the blink, and the slowest band before and after the rule, in its own SDs."""

    blink: FloatArray
    before: FloatArray
    after: FloatArray


def find_blink(recording: FloatArray, alpha: float) -> Found:
    """The ESR at every shift, with each band's ordinary size as its noise SD."""
    bands = np.array(pywt.swt(recording - np.median(recording), _WAVELET, _DEPTH, trim_approx=True))
    sigmas = median_scale(bands)
    # The paper's β would clip the blink's largest coefficients, and so leave its tip behind.
    after = esr_rule(bands, alpha, 2 * elicit_beta(bands), sigmas**-2)
    slowest = np.roll([bands[0], after[0]], _delay(), axis=-1) / sigmas[0]
    return Found(pywt.iswt(list(after), _WAVELET), *slowest)


def _delay() -> int:
    """By how many samples the slowest band runs ahead of what it responds to."""
    response = pywt.swt(np.eye(1, N, PEAK)[0], _WAVELET, _DEPTH, trim_approx=True)[0]
    return PEAK - int(response.argmax())
