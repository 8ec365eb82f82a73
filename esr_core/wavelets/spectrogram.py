"""Short-time spectra of rows of samples, whose floor is the noise at that moment.

Every method's warnings need these, so they use NumPy's FFT: loading SciPy's delays the first plot.
"""

from functools import lru_cache
from typing import Any

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from esr_core.support.checks import FloatArray

HIGH_PASS = np.array(pywt.Wavelet("db3").dec_hi)
_WIDTH, _HOP = 32, 8
# Noise alone exceeds so many times its mean power in one bin of 400.
_PEAK = 6.0


@lru_cache(maxsize=16)
def taper(width: int) -> FloatArray:
    """A Hann window of energy 1."""
    hann = np.sin(np.pi * (np.arange(width) + 0.5) / width) ** 2
    return hann / np.sqrt(np.sum(hann**2))


def windows(rows: NDArray[Any], width: int, *, step: int) -> NDArray[Any]:
    """Every `step`th window of every row, one under another."""
    starts = np.arange(0, rows.shape[-1] - width + 1, step)
    return rows.take(starts[:, None] + np.arange(width), axis=-1).reshape(-1, width)


def periodograms(rows: FloatArray) -> FloatArray:
    """Each row's power at every frequency but the two outermost. White noise gives its variance."""
    tapered = (rows - rows.mean(axis=-1, keepdims=True)) * taper(rows.shape[-1])
    return np.abs(np.fft.rfft(tapered)[:, 1:-1]) ** 2


def finest_details(rows: FloatArray) -> FloatArray:
    """The finest `db3` coefficient at every shift that lies inside the row."""
    return np.array([np.correlate(y, HIGH_PASS) for y in rows])


def quick_median(values: FloatArray) -> FloatArray:
    """The median along a short last axis, where sorting is several times faster than NumPy's."""
    ordered, count = np.sort(values), values.shape[-1]
    return (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2


def without_peaks(rows: FloatArray) -> FloatArray:
    """The rows with rhythms and chirps lowered to the floor around them. Broadband noise stays."""
    length, window = rows.shape[-1], taper(_WIDTH)
    padded = np.pad(rows, ((0, 0), (_WIDTH, _WIDTH + -length % _HOP)), mode="reflect")
    spectra = np.fft.rfft(sliding_window_view(padded, _WIDTH, axis=-1)[:, ::_HOP] * window)
    power = spectra.real**2 + spectra.imag**2
    floor = quick_median(power)[..., None] / np.log(2)
    spectra *= np.sqrt(
        np.divide(floor, power, out=np.ones_like(power), where=power > _PEAK * floor)
    )
    overlap = _WIDTH // _HOP
    frames = (np.fft.irfft(spectra) * (_HOP * window)).reshape(len(rows), -1, overlap, _HOP)
    count = frames.shape[1]
    added = np.sum([frames[:, overlap - 1 - k : count - k, k] for k in range(overlap)], axis=0)
    return added.reshape(len(rows), -1)[:, _HOP : _HOP + length]
