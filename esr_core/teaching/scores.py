"""How near an estimate is to the truth. Signals lie along the last axis."""

import numpy as np
from numpy.typing import ArrayLike

from esr_core.support.checks import FloatArray


def mse(estimate: FloatArray, truth: FloatArray) -> FloatArray:
    error = estimate - truth
    return np.einsum("...i,...i->...", error, error) / error.shape[-1]


def gain_db(before: ArrayLike, after: ArrayLike) -> FloatArray:
    """How far the MSE fell, in decibels. Negative means that it rose."""
    return 10 * np.log10(np.divide(before, after))


def removed_sd(estimate: FloatArray, noisy: FloatArray) -> FloatArray:
    """The root mean square of what was taken out, which needs no truth."""
    known = ~np.isnan(noisy)
    return np.sqrt(mse(estimate[..., known], noisy[known]))


def coverage(lower: FloatArray, upper: FloatArray, truth: FloatArray) -> FloatArray:
    """The share of the truth's samples that lie within a band."""
    return ((lower <= truth) & (truth <= upper)).mean(axis=-1)
