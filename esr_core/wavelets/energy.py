"""Variances carried between samples and coefficients, by the transform with squared filters.

That is exact for Haar. For other wavelets it is a smooth stand-in for the wavelet's square.
"""

from collections.abc import Sequence

import numpy as np
import pywt

from esr_core.support.checks import FloatArray
from esr_core.wavelets.transform import MODES, Decomposition, phase


def coefficient_variances(data: Decomposition, variance: FloatArray) -> list[FloatArray]:
    """For each level, the variances of its coefficients, given those of independent samples."""
    filters, mode = _squared(data.wavelet), MODES[data.boundary]
    smooth = np.roll(variance, phase(data.wavelet, data.boundary), axis=-1)
    levels = []
    for _ in data.details:
        smooth, detail = pywt.dwt(smooth, filters, mode)
        levels.append(detail)
    return levels[::-1]


def sample_variances(
    data: Decomposition, smooth: FloatArray, details: Sequence[FloatArray]
) -> FloatArray:
    """The variances of the samples, given those of independent coefficients."""
    filters, mode = _squared(data.wavelet), MODES[data.boundary]
    for detail in details:
        smooth = pywt.idwt(smooth[..., : detail.shape[-1]], detail, filters, mode)
    smooth = smooth[..., : data.signal.shape[-1]]
    return np.roll(smooth, -phase(data.wavelet, data.boundary), axis=-1)


def _squared(wavelet: str) -> pywt.Wavelet:
    """Even and odd taps each sum to a half, or a level variance would come back rippled."""
    taps = np.square(pywt.Wavelet(wavelet).filter_bank).reshape(4, -1, 2)
    return pywt.Wavelet(filter_bank=(taps / taps.sum(axis=1, keepdims=True) / 2).reshape(4, -1))
