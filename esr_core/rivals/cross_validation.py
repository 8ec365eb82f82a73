"""The soft threshold by two-fold cross-validation (Nason, 1996), as in R's wavethresh."""

from collections.abc import Callable, Sequence

import numpy as np

from esr_core.elicitation import Parameters, shrunk_levels
from esr_core.errors import EsrError
from esr_core.rivals.thresholds import (
    centred_mad,
    pooled_scores,
    thresholds_at,
    universal_multiple,
)
from esr_core.support.checks import FloatArray
from esr_core.wavelets.transform import Decomposition, decompose

_GOLDEN = 0.61803399
_TOLERANCE = 0.01
# A minimum at 0 never meets a relative tolerance. These steps leave 1e-8 of the range.
_MOST_STEPS = 40


def fit_cv(
    data: Decomposition, sigmas: Sequence[FloatArray], *, j0: int = 0
) -> dict[int, Parameters]:
    """The threshold with which the even samples best predict the odd ones, and the reverse.

    It is found as a multiple of the data's own noise estimate. So it follows a σ or a strength that
    the user gives, as the other thresholds do.
    """
    if len(shrunk_levels(data, j0)) < 2:
        raise EsrError(f"Cross-validation halves the signal, so j0 must be below {j0} here.")
    scores = pooled_scores(data, sigmas, j0)
    spread = centred_mad(scores)
    spread[spread == 0] = 1.0
    upper = spread * universal_multiple(scores.shape[-1])
    best = _golden_section(_prediction_error(data, sigmas, j0), upper)
    to_full_length = (1 - np.log(2) / np.log(data.signal.shape[-1])) ** -0.5
    return thresholds_at(best / spread * to_full_length, data, sigmas, j0)


def _prediction_error(
    data: Decomposition, sigmas: Sequence[FloatArray], j0: int
) -> Callable[[FloatArray], FloatArray]:
    """The error as a function of the threshold, less a constant.

    The transform is orthogonal, so the error is summed over coefficients and nothing is inverted.
    """

    def scores(series: FloatArray) -> FloatArray:
        half = decompose(series, wavelet=data.wavelet, boundary=data.boundary)
        # A length of 2^J + 1 loses two levels when it is halved.
        return pooled_scores(half, sigmas, min(j0, len(half.details) - 1))

    paired = data.signal.shape[-1] // 2 * 2
    even, odd = data.signal[..., 0:paired:2], data.signal[..., 1:paired:2]
    fitted = np.concatenate([scores(even), scores(odd)], axis=-1)
    targets = np.concatenate([scores(_midpoints(odd)), scores(_midpoints(even))], axis=-1)
    twice_residual = 2 * (fitted - targets)

    def error(threshold: FloatArray) -> FloatArray:
        removed = np.clip(fitted, -threshold, threshold)
        removed *= removed - twice_residual
        return removed.sum(axis=-1, keepdims=True)

    return error


def _midpoints(series: FloatArray) -> FloatArray:
    return np.concatenate([series[..., :1], (series[..., :-1] + series[..., 1:]) / 2], axis=-1)


def _golden_section(error: Callable[[FloatArray], FloatArray], upper: FloatArray) -> FloatArray:
    """Each signal's minimum on [0, upper], by wavethresh's steps, so as to stop where it does."""
    inner = _GOLDEN * upper / 2, upper / 2
    state: FloatArray = np.stack([0 * upper, *inner, upper, *map(error, inner)])
    for _ in range(_MOST_STEPS):
        low, left, right, high, left_error, right_error = state
        searching = high - low > _TOLERANCE * (left + right)
        if not searching.any():
            break
        upward = np.less(right_error, left_error)
        new = _GOLDEN * np.where(upward, right, left) + (1 - _GOLDEN) * np.where(upward, high, low)
        new_error = error(new)
        moved = np.where(
            upward,
            [left, right, new, high, right_error, new_error],
            [low, new, left, right, new_error, left_error],
        )
        state = np.where(searching, moved, state)
    _, left, right, _, left_error, right_error = state
    return np.where(left_error < right_error, left, right)
