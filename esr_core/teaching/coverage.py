"""A band round an estimate, and how often it holds the truth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esr_core.denoising import denoise
from esr_core.support.checks import FloatArray
from esr_core.teaching.experiments import noisy_function


@dataclass(frozen=True)
class Banded:
    truth: FloatArray
    fit: FloatArray
    lower: FloatArray
    upper: FloatArray

    @property
    def inside(self) -> NDArray[np.bool_]:
        return (self.lower <= self.truth) & (self.truth <= self.upper)

    @property
    def inside_at_jumps(self) -> NDArray[np.bool_]:
        """For a signal made of steps: on the sample just before each jump, and the one after."""
        jumps = np.flatnonzero(np.diff(self.truth))
        return self.inside[np.union1d(jumps, jumps + 1)]


def banded(signal: str, method: str, percent: float, snr: float, seed: int) -> Banded:
    truth, noisy = noisy_function(signal, snr, seed)
    result = denoise(noisy, method=method, boundary="periodic", band=percent / 100)
    assert result.lower is not None and result.upper is not None
    return Banded(truth, result.signal, result.lower, result.upper)
