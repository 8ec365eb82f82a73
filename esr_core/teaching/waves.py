"""The waves that coefficients stand for. Level j and place k are as in `Decomposition.details`."""

from functools import lru_cache

import numpy as np
import pywt

from esr_core.support.checks import FloatArray
from esr_core.wavelets.transform import check_wavelet, decompose, reconstruct

# The share of a wavelet's height below which its tails are not worth drawing.
_VISIBLE = 0.005


def coefficient_wave(n: int, j: int, k: int, *, wavelet: str, boundary: str) -> FloatArray:
    """The `n` samples that a coefficient of 1 adds to a signal. Times d, it is d's own wave."""
    silence = decompose(np.zeros(n), wavelet=wavelet, boundary=boundary)
    unit = np.zeros_like(silence.details[j])
    unit[k] = 1
    return reconstruct(silence, {j: unit})


def wave_centres(n: int, j: int, count: int, *, wavelet: str, boundary: str) -> FloatArray:
    """The sample at the middle of the energy of each of level j's `count` waves.

    A periodic level starts partway along and wraps round, so the centres need not be in order.
    With a symmetric boundary, a few lie beyond each end.
    """
    depth = (n - 1).bit_length() - j
    step, taps = 2**depth, pywt.Wavelet(check_wavelet(wavelet)).dec_len
    centres = step * np.arange(count) + _middle(wavelet, depth)
    if boundary == "periodic":
        return (centres - step * (taps // 2 - 1) + 0.5) % n - 0.5
    return centres - (step - 1) * (taps - 2)


def wavelet_shape(wavelet: str) -> tuple[FloatArray, FloatArray]:
    """t and ψ(t), which has energy 1. Neighbours on a level are one unit of t apart."""
    depth = 6
    psi = _cascade(check_wavelet(wavelet), depth) * 2 ** (depth / 2)
    t = (np.arange(-1, psi.size + 1) - _middle(wavelet, depth)) / 2**depth
    psi = np.pad(psi, 1)
    first, last = np.flatnonzero(np.abs(psi) > _VISIBLE * np.abs(psi).max())[[0, -1]]
    return t[first - 1 : last + 2], psi[first - 1 : last + 2]


def _cascade(wavelet: str, depth: int) -> FloatArray:
    return pywt.upcoef("d", [1.0], wavelet, level=depth)


@lru_cache(256)
def _middle(wavelet: str, depth: int) -> float:
    energy = _cascade(wavelet, depth) ** 2
    return float(np.average(np.arange(energy.size), weights=energy))
