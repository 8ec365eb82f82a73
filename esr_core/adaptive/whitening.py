"""How the noise of several channels is correlated, as by a shared reference or an average one."""

from collections.abc import Callable

import numpy as np
import pywt

from esr_core.support.checks import FloatArray
from esr_core.support.threads import threaded_map
from esr_core.wavelets.noise_floor import stretches_of

# Below this share of the largest eigenvalue, a direction holds only rounding error.
_NULL = 1e-9
# Errors in the channels' σ spread the eigenvalues a little further than sampling does.
_SLACK = 1.1
# An octave with less than this share of the noise floor lies beyond a low-pass filter.
_PASSED = 0.7
_FEWEST_COEFFICIENTS_A_CHANNEL = 2
_STRETCHES, _STRETCH = 8, 2048


def noise_mixing(
    rows: FloatArray, floors: FloatArray, floor_of: Callable[[FloatArray], float]
) -> FloatArray | None:
    """A matrix that gives white noise these rows' correlations, or None if they are too short.

    `floors` is each row's noise SD, by `floor_of`. There is a column for each direction with noise.
    """
    stretches = np.array([stretches_of(y, _STRETCHES, _STRETCH) for y in rows]) / floors[..., None]
    details = _top_octave(stretches)
    if details.shape[1] < _FEWEST_COEFFICIENTS_A_CHANNEL * len(rows):
        return None
    variances, axes = np.linalg.eigh(details @ details.T / details.shape[1])
    holds_noise = variances > _NULL * variances[-1]
    variances, axes = variances[holds_noise], axes[:, holds_noise]
    if not variances.size:
        return None

    # Equal eigenvalues come out spread over the Marchenko–Pastur bulk, so those are pooled.
    reach, middle = np.sqrt(variances.size / details.shape[1]), variances[(variances.size - 1) // 2]
    in_bulk = variances > middle * (1 - reach) ** 2 / _SLACK
    in_bulk &= variances < middle * (1 + reach) ** 2 * _SLACK
    sds = np.full(variances.size, np.sqrt(min(variances[in_bulk].mean(), len(rows) / in_bulk.size)))
    # Signal also reaches the top octave, and a noise floor steps round it.
    above = ~in_bulk & (variances > sds**2)
    directions = list(axes[:, above].T @ stretches.reshape(len(rows), -1))
    sds[above] = np.maximum(sds[above], list(threaded_map(floor_of, directions)))
    sds[~in_bulk] = np.minimum(sds, np.sqrt(variances))[~in_bulk]
    mixing = axes * sds
    lengths = np.linalg.norm(mixing, axis=1, keepdims=True)
    is_silent = lengths[:, 0] ** 2 < _NULL
    return np.hstack([mixing / lengths.clip(np.sqrt(_NULL)), np.eye(len(rows))[:, is_silent]])


def _top_octave(stretches: FloatArray) -> FloatArray:
    """The finest level that no low-pass filter has emptied, as channels × coefficients."""
    smooth = stretches
    while True:
        smooth, details = pywt.dwt(smooth, "sym4")
        # The outermost coefficients see the ends.
        details = details[..., 3:-3].reshape(len(stretches), -1)
        if smooth.shape[-1] < 32 or np.median(np.mean(details**2, axis=1)) > _PASSED:
            return details
