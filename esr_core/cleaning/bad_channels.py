"""Channels that the others cannot predict, and their replacement by that prediction."""

from collections.abc import Sequence

import numpy as np

from esr_core.cleaning.sites import Montage
from esr_core.support.checks import FloatArray

# With fewer channels, good ones do not predict each other either.
FEWEST_CHANNELS = 6
_MOST_BAD_SHARE = 0.2
# A channel fails in a stretch if what cannot be predicted of it is so many times that of the
# others, so many times the usual channel's size, and this share of all that is in it.
_TIMES_THE_OTHERS, _TIMES_THE_SIZE, _SHARE_OF_ITSELF = 4.0, 1.5, 0.7
_STRETCHES = 64
# The share of stretches in which a bad channel fails, by the number of channels. With few, a
# seizure too can show on one alone.
_FAILING = (8, 16), (0.6, 0.25)
_SAMPLES = 8192
# The width on the unit sphere, and the share of noise, of the fields that are interpolated.
_FIELD_WIDTH, _FIELD_NOISE = 0.9, 0.01


def find_bad_channels(rows: FloatArray) -> list[int]:
    some, good = _some(rows), list(range(len(rows)))
    sizes, covariance = _by_stretch(some), _calm_covariance(some)
    while len(good) >= max(FEWEST_CHANNELS, (1 - _MOST_BAD_SHARE) * len(rows)):
        precision = _inverse(covariance[np.ix_(good, good)], 0.02)
        errors = _by_stretch(precision @ some[good]) / precision.diagonal()[:, None]
        least = np.maximum(
            _TIMES_THE_OTHERS * np.median(errors, axis=0),
            _TIMES_THE_SIZE * np.median(sizes, axis=0),
        )
        fails = errors > np.maximum(least, _SHARE_OF_ITSELF * sizes[good])
        is_bad = fails.mean(axis=1) > np.interp(len(rows), *_FAILING)
        suspects = is_bad * (errors * fails).sum(axis=1)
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


def _by_stretch(some: FloatArray) -> FloatArray:
    """Each row's root mean square in each stretch."""
    stretches = some[:, : some.shape[1] // _STRETCHES * _STRETCHES].reshape(
        len(some), _STRETCHES, -1
    )
    return np.sqrt(np.einsum("csn,csn->cs", stretches, stretches) / stretches.shape[2])


def _calm_covariance(some: FloatArray) -> FloatArray:
    energy = np.einsum("cn,cn->n", some, some)
    calm = some[:, energy <= np.quantile(energy, 0.9)]
    return calm @ calm.T / calm.shape[1]


def _inverse(covariance: FloatArray, ridge: float) -> FloatArray:
    size = np.median(covariance.diagonal()) or covariance.max() or 1.0
    return np.asarray(np.linalg.inv(covariance + ridge * size * np.eye(len(covariance))), float)
