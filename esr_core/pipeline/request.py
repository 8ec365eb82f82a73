"""Checks the arguments of `denoise`."""

from numbers import Real
from typing import Any

import numpy as np

from esr_core.errors import EsrError
from esr_core.methods import METHODS, find_method
from esr_core.pipeline.estimate import Request
from esr_core.support.checks import FloatArray, number, one_of
from esr_core.wavelets.transform import BOUNDARIES, check_wavelet

SIGMA_ESTIMATES = ("sd", "mad", "per-level", "varying")
SIGMAS_NOT_JOINT = ("varying", "per-level")
FEWEST_SAMPLES = 8
# Squares and reciprocals of values in this range, and of their rounding errors, fit in a float.
_SMALLEST_SPAN, _LARGEST_VALUE = 1e-100, 1e100


def make_request(
    *,
    method: str = "adaptive",
    boundary: str = "symmetric",
    wavelet: str | None = None,
    sigma: float | str | None = None,
    strength: float = 1.0,
    band: float | None = None,
    joint: bool = False,
    **options: Any,
) -> Request:
    row = find_method(method)
    for name in options:
        if name not in row.options:
            known = ", ".join(
                ["boundary", "wavelet", "sigma", "strength", *row.offers, *row.options]
            )
            raise EsrError(f"The method {method!r} has no option {name!r}. It takes: {known}.")
    if isinstance(sigma, str):
        one_of(sigma, "estimate of sigma", SIGMA_ESTIMATES)
    elif sigma is not None:
        sigma = number(sigma, "sigma")
    if not isinstance(joint, bool | np.bool_):
        raise EsrError(f"joint must be True or False, not {joint!r}.")
    for name, is_asked in {"band": band is not None, "joint": joint}.items():
        if is_asked and name not in row.offers:
            able = ", ".join(each.name for each in METHODS.values() if name in each.offers)
            raise EsrError(f"The method {method!r} has no option {name!r}. These have: {able}.")
    if joint and (band is not None or sigma in SIGMAS_NOT_JOINT):
        other = "band" if band is not None else f'sigma="{sigma}"'
        raise EsrError(f"joint=True cannot be combined with {other}. Choose one of them.")
    return Request(
        method=row,
        boundary=one_of(boundary, "boundary", BOUNDARIES),
        wavelet=row.wavelet if wavelet is None else check_wavelet(wavelet),
        sigma=sigma,
        strength=number(strength, "strength"),
        options=options,
        band=None if band is None else _checked_band(band),
        joint=bool(joint),
    )


def _checked_band(band: object) -> float:
    if not isinstance(band, Real) or not 0 < float(band) < 1:
        raise EsrError(f"band must be a probability between 0 and 1, such as 0.95, not {band!r}.")
    return float(band)


def checked_span(y: FloatArray) -> float:
    """The largest value of one channel less the smallest, or NaN if it has no values."""
    low, high = float(np.fmin.reduce(y)), float(np.fmax.reduce(y))
    if np.isinf(low) or np.isinf(high):
        where = np.flatnonzero(np.isinf(y))[0]
        raise EsrError(f"Sample {where} is infinite. Set it to NaN to treat it as a gap.")
    if max(high, -low) > _LARGEST_VALUE or 0 < high - low < _SMALLEST_SPAN:
        raise EsrError(f"Values from {low:g} to {high:g} are too extreme. Change their unit.")
    return high - low
