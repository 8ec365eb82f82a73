"""Checks the arguments of `denoise`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.methods import find_method
from esr_core.pipeline.estimate import Request
from esr_core.support.checks import FloatArray, as_floats, number, one_of
from esr_core.wavelets.transform import BOUNDARIES, check_wavelet

SIGMA_ESTIMATES = ("sd", "mad", "per-level")
FEWEST_SAMPLES = 8
# Squares and reciprocals of values in this range, and of their rounding errors, fit in a float.
_SMALLEST_SPAN, _LARGEST_VALUE = 1e-100, 1e100
_MOST_CHANNELS_A_SAMPLE = 8


def make_request(
    *,
    method: str = "adaptive",
    boundary: str = "symmetric",
    wavelet: str | None = None,
    sigma: float | str | None = None,
    strength: float = 1.0,
    **options: Any,
) -> Request:
    row = find_method(method)
    for name in options:
        if name not in row.options:
            known = ", ".join(["boundary", "wavelet", "sigma", "strength", *row.options])
            raise EsrError(f"The method {method!r} has no option {name!r}. It takes: {known}.")
    if isinstance(sigma, str):
        one_of(sigma, "estimate of sigma", SIGMA_ESTIMATES)
    elif sigma is not None:
        sigma = number(sigma, "sigma")
    return Request(
        method=row,
        boundary=one_of(boundary, "boundary", BOUNDARIES),
        wavelet=row.wavelet if wavelet is None else check_wavelet(wavelet),
        sigma=sigma,
        strength=number(strength, "strength"),
        options=options,
    )


def checked_signal(y: ArrayLike) -> FloatArray:
    """One channel, or channels × samples."""
    y = as_floats(y, "The signal")
    if y.size == 0:
        raise EsrError("The signal is empty.")
    if y.ndim not in (1, 2):
        raise EsrError(f"The signal must be samples or channels × samples, not of shape {y.shape}.")
    if y.ndim == 2:
        rows, columns = y.shape
        if rows > columns * (1 if columns < FEWEST_SAMPLES else _MOST_CHANNELS_A_SAMPLE):
            raise EsrError(
                f"This would be {rows} channels of {columns} samples each. "
                "Time must run along the last axis: pass the transpose."
            )
    return y


def checked_span(y: FloatArray) -> float:
    """The largest value of one channel less the smallest, or NaN if it has no values."""
    low, high = float(np.fmin.reduce(y)), float(np.fmax.reduce(y))
    if np.isinf(low) or np.isinf(high):
        where = np.flatnonzero(np.isinf(y))[0]
        raise EsrError(f"Sample {where} is infinite. Set it to NaN to treat it as a gap.")
    if max(high, -low) > _LARGEST_VALUE or 0 < high - low < _SMALLEST_SPAN:
        raise EsrError(f"Values from {low:g} to {high:g} are too extreme. Change their unit.")
    return high - low
