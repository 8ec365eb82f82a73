"""The level of noise among powers of which some hold signal too."""

from collections.abc import Callable

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise import NORMAL_QUARTILE

# The mean of a χ² with one degree of freedom, cut at _TRIM.
_TRIM, _MEAN_BELOW_TRIM = 6.5, 0.9203
# The lowest third of a χ² with one degree of freedom lies below this.
LOWEST_THIRD = 0.19


def rank(values: FloatArray, share: float) -> float:
    index = int(share * values.size)
    return float(np.partition(values, index)[index])


def median(values: FloatArray) -> float:
    """`np.median`, without the overhead that outweighs its work on short arrays."""
    ordered = np.sort(values, axis=None)
    return float(ordered[(ordered.size - 1) // 2] + ordered[ordered.size // 2]) / 2


def trimmed_mean(squares: FloatArray, start: float | None = None) -> float:
    """The variance of normal values from their squares, leaving out those past 2.5 SDs or so."""
    variance = median(squares) / NORMAL_QUARTILE**2 if start is None else start
    for _ in range(3):
        kept = squares[squares <= _TRIM * variance]
        variance = kept.sum() / kept.size / _MEAN_BELOW_TRIM
    return float(variance)


def around(power: FloatArray, distances: range | tuple[int, ...]) -> FloatArray:
    """The mean of each value's neighbours at these distances, on both sides."""
    kernel = np.zeros(2 * max(distances) + 1)
    kernel[[max(distances) + side * each for each in distances for side in (-1, 1)]] = 1
    inside = slice(max(distances), max(distances) + power.size)
    return np.convolve(power, kernel)[inside] / np.convolve(np.ones(power.size), kernel)[inside]


def quiet_level(
    power: FloatArray,
    neighbours: FloatArray,
    *,
    tolerance: float,
    average: Callable[[FloatArray], float],
) -> float:
    """The average power where the neighbours are within `tolerance` times that average.

    Choosing places by their neighbours, not by their own power, does not bias the average.
    """
    level, count = average(power), 0
    fewest = rank(neighbours, 0.08)
    for _ in range(20):
        quiet = power[neighbours <= max(tolerance * level, fewest)]
        if abs(quiet.size - count) <= count // 100:
            break
        level, count = average(quiet), quiet.size
    return float(level)
