"""Estimates of the noise SD from wavelet coefficients. Each ends in an axis of length 1."""

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.wavelets.transform import Decomposition

NORMAL_QUARTILE = 0.6745
_FEWEST_FOR_A_MEDIAN = 64


def median_scale(coefficients: FloatArray) -> FloatArray:
    """median|d|/0.6745, which a few large coefficients do not move (Donoho and Johnstone)."""
    magnitudes = np.abs(coefficients)
    return np.median(magnitudes, axis=-1, keepdims=True, overwrite_input=True) / NORMAL_QUARTILE


def finest_mad(data: Decomposition) -> FloatArray:
    return median_scale(data.finest)


def finest_sd(data: Decomposition) -> FloatArray:
    """The paper's s: the sample SD of the finest level."""
    return data.finest.std(axis=-1, ddof=1, keepdims=True)


def per_level_mad(data: Decomposition) -> list[FloatArray]:
    """One σ a level, for coloured noise. Levels too short to tell take the next finer one's."""
    sigmas = [finest_mad(data)]
    for j in reversed(range(len(data.details) - 1)):
        long_enough = 2**j >= _FEWEST_FOR_A_MEDIAN
        sigmas.append(median_scale(data.details[j]) if long_enough else sigmas[-1])
    return sigmas[::-1]
