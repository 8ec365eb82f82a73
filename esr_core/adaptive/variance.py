"""The variance of noise that changes over time, at each sample of a circular block.

Local means of squares over several widths are blended by how well each predicts the squares
nearby. One-sided means let the estimate jump.
"""

from functools import lru_cache

import numpy as np
import scipy

from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise import NORMAL_QUARTILE
from esr_core.wavelets.spectrogram import HIGH_PASS, finest_details, without_peaks
from esr_core.wavelets.spikes import lone_spikes

# The SDs, in samples, of the Gaussian means, and of the window over which they are judged.
_TWO_SIDED, _ONE_SIDED, _JUDGED_OVER = (4, 8, 16, 32, 64, 128), (16, 64), 24
# A sample's own square counts this much, so a burst too short for any mean is not missed.
_OWN_SHARE = 0.05
# Too low a variance turns noise into signal, and residuals fall a little short of the noise.
_LEAN = 1.15
# A smaller share of the mean is lost in the rounding of the Fourier transform.
_LEAST_SHARE = 1e-12
_MARGIN = 64
_OUTLIERS_JUDGED_OVER = 65


def variance_from_details(y: FloatArray) -> FloatArray:
    """A first estimate. Neighbouring details share their noise, so they are left out too."""
    details = finest_details(without_peaks(np.pad(y, _MARGIN, mode="wrap")[None]))[0]
    centred = details[_MARGIN - round(np.arange(HIGH_PASS.size) @ HIGH_PASS**2) :][: y.size]
    return _LEAN * _local_mean(centred**2, left_out=1, rate=0.15)


def variance_from_residuals(residuals: FloatArray) -> FloatArray:
    return _LEAN * _local_mean(residuals**2, left_out=0, rate=0.25)


def outliers(y: FloatArray) -> FloatArray:
    """The height of each sample that stands alone, far out of the noise near it, or else 0."""
    details = finest_details(np.pad(y, (2, 3), mode="wrap")[None])[0]
    typical = scipy.ndimage.median_filter(np.abs(details), _OUTLIERS_JUDGED_OVER, mode="wrap")
    return lone_spikes(y[None], typical / NORMAL_QUARTILE)[0]


def _local_mean(squares: FloatArray, *, left_out: int, rate: float) -> FloatArray:
    size, scale = squares.size, squares.mean()
    if scale == 0:
        return squares
    squares = squares / scale
    kernels, judge = _kernels(size, left_out)
    means = scipy.fft.irfft(scipy.fft.rfft(squares) * kernels, size).clip(_LEAST_SHARE)
    losses = np.log(means) + squares / means
    penalty = rate * scipy.fft.irfft(scipy.fft.rfft(losses) * judge, size)
    weights = np.exp(penalty.min(axis=0) - penalty)
    blended = (weights * means).sum(axis=0) / weights.sum(axis=0)
    return scale * ((1 - _OWN_SHARE) * blended + _OWN_SHARE * squares)


@lru_cache(maxsize=4)
def _kernels(size: int, left_out: int) -> tuple[FloatArray, FloatArray]:
    """The transfer functions of the means, which skip the nearest samples, and of the judging."""
    lag = np.round(scipy.fft.fftfreq(size, 1 / size))

    def bell(sd: float) -> FloatArray:
        return np.exp(-0.5 * (lag / sd) ** 2)

    one_sided = [bell(sd) * (side * lag > 0) for sd in _ONE_SIDED for side in (-1, 1)]
    kernels = np.array([*map(bell, _TWO_SIDED), *one_sided])
    kernels[:, np.abs(lag) <= left_out] = 0
    kernels /= kernels.sum(axis=-1, keepdims=True)
    return scipy.fft.rfft(kernels), scipy.fft.rfft(bell(_JUDGED_OVER))
