"""Checks that turn what a caller passes into plain float arrays and numbers."""

import math
from collections.abc import Collection
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esr_core.errors import EsrError

FloatArray = NDArray[np.float64]


def as_floats(values: ArrayLike, name: str) -> FloatArray:
    """`values` as float64, without a copy where possible. Masked entries become NaN."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise EsrError(f"{name} must be a rectangular array of real numbers.") from error
    if array.dtype.kind == "c":
        raise EsrError(f"{name} is complex. Pass its real and imaginary parts separately.")
    holds_numbers = array.dtype.kind in "biuf" or (
        array.dtype.kind == "O" and all(isinstance(item, Real) for item in array.flat)
    )
    if not holds_numbers:
        raise EsrError(f"{name} must be numeric, but it holds text or other non-numeric values.")
    floats = array.astype(np.float64, copy=False)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, floats)
    return floats


def within(values: ArrayLike, name: str, *, low: float = 0.0, below: float = np.inf) -> FloatArray:
    """`values` as floats in [low, below)."""
    array = as_floats(values, name)
    valid = (array >= low) & (array < below)
    if not valid.all():
        limit = "finite" if below == np.inf else f"below {below:g}"
        raise EsrError(f"{name} must be at least {low:g} and {limit}, not {array[~valid][0]:g}.")
    return array


def positive(values: ArrayLike, name: str) -> FloatArray:
    """`values` as finite floats above zero."""
    array = as_floats(values, name)
    valid = (array > 0) & (array < np.inf)
    if not valid.all():
        raise EsrError(f"{name} must be positive and finite, not {array[~valid][0]:g}.")
    return array


def number(value: object, name: str, *, low: float = 0.0) -> float:
    """One finite number that is at least `low`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or not math.isfinite(value) or float(value) < low:
        limit = f" of at least {low:g}" if low > -math.inf else ""
        raise EsrError(f"{name} must be a finite number{limit}, not {value!r}.")
    return float(value)


def whole_number(value: object, name: str, *, low: int = 0) -> int:
    """One integer that is at least `low`."""
    if not isinstance(value, Integral) or int(value) < low:
        raise EsrError(f"{name} must be a whole number of at least {low}, not {value!r}.")
    return int(value)


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """`value`, if it is among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise EsrError(f"Unknown {name} {value!r}. Choose from: {', '.join(choices)}.")
    return value
