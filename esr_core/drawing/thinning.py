"""Long curves, reduced to what a screen can show without losing a spike."""

import numpy as np
from numpy.typing import NDArray

from esr_core.support.checks import FloatArray


def envelope(y: FloatArray, cuts: NDArray[np.intp]) -> FloatArray:
    """Both extremes of each bin `cuts[i]:cuts[i + 1]`, in the direction of travel. NaN if empty."""
    pairs = np.full((cuts.size - 1, 2), np.nan)
    filled = np.diff(cuts) > 0
    starts, stops, y = cuts[:-1][filled], cuts[1:][filled], y[: cuts[-1]]
    if starts.size:
        extremes = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
        falling = y[starts] > y[stops - 1]
        pairs[filled] = np.where(falling[:, None], extremes[:, ::-1], extremes)
    return pairs.ravel()


def even_cuts(size: int, bins: int) -> NDArray[np.intp]:
    return np.linspace(0, size, bins + 1).astype(np.intp)


def thinned(values: FloatArray, bins: int) -> FloatArray:
    """At most 2 × `bins` of the values. A curve's x and y stay in step."""
    return values if values.size <= 2 * bins else envelope(values, even_cuts(values.size, bins))
