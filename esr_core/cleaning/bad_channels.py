"""Channels that the others cannot predict, and their replacement by that prediction."""

from collections.abc import Sequence

import numpy as np

from esr_core.cleaning.sites import Montage
from esr_core.support.checks import FloatArray

# With fewer channels, good ones do not predict each other either.
FEWEST_CHANNELS = 6
_MOST_BAD_SHARE = 0.2
# What cannot be predicted of a bad channel is so many times that of the others,
_TIMES_THE_OTHERS = 4.0
# and this share of all that is in it.
_SHARE_OF_ITSELF = 0.6
_SAMPLES = 8192
# The width on the unit sphere, and the share of noise, of the fields that are interpolated.
_FIELD_WIDTH, _FIELD_NOISE = 0.9, 0.01


def find_bad_channels(rows: FloatArray) -> list[int]:
    """Judged by medians, so a channel is bad only if it is so for most of the time."""
    some, good = _some(rows), list(range(len(rows)))
    sizes = np.median(np.abs(some), axis=1)
    covariance = _calm_covariance(some)
    while len(good) >= max(FEWEST_CHANNELS, (1 - _MOST_BAD_SHARE) * len(rows)):
        precision = _inverse(covariance[np.ix_(good, good)], 0.02)
        errors = np.median(np.abs(precision @ some[good]), axis=1) / precision.diagonal()
        least = max(_TIMES_THE_OTHERS * np.median(errors), np.median(sizes))
        suspects = errors * (errors > np.maximum(least, _SHARE_OF_ITSELF * sizes[good]))
        if not suspects.any():
            break
        del good[suspects.argmax()]
    return sorted(set(range(len(rows))) - set(good))


def predictor(rows: FloatArray, row: int, good: Sequence[int], montage: Montage) -> FloatArray:
    """The weights on the `good` channels that give channel `row`."""
    placed = montage.known[good]
    if montage.known[row] and not montage.is_bipolar and placed.sum() >= FEWEST_CHANNELS - 1:
        weights = np.zeros(len(good))
        weights[placed] = _interpolator(montage.places[good][placed], montage.places[row])
        return weights
    covariance = _calm_covariance(_some(rows)[[row, *good]])
    return _inverse(covariance[1:, 1:], 0.1) @ covariance[1:, 0]


def _interpolator(places: FloatArray, target: FloatArray) -> FloatArray:
    """Kriging. The weights add up to 1, so the result has the same reference as the others."""
    points = np.vstack([places, target])
    distance = np.linalg.norm(points[:, None] - points, axis=2) * np.sqrt(3) / _FIELD_WIDTH
    kernel = (1 + distance) * np.exp(-distance)
    system = np.pad(
        kernel[:-1, :-1] + _FIELD_NOISE * np.eye(len(places)), (0, 1), constant_values=1
    )
    system[-1, -1] = 0
    return np.linalg.solve(system, np.append(kernel[:-1, -1], 1))[:-1]


def _some(rows: FloatArray) -> FloatArray:
    some = rows[:, :: rows.shape[1] // _SAMPLES + 1]
    return some - np.median(some, axis=1, keepdims=True)


def _calm_covariance(some: FloatArray) -> FloatArray:
    energy = np.einsum("cn,cn->n", some, some)
    calm = some[:, energy <= np.quantile(energy, 0.9)]
    return calm @ calm.T / calm.shape[1]


def _inverse(covariance: FloatArray, ridge: float) -> FloatArray:
    size = np.median(covariance.diagonal()) or covariance.max() or 1.0
    return np.asarray(np.linalg.inv(covariance + ridge * size * np.eye(len(covariance))), float)
