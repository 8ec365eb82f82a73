"""Soft thresholding at the universal, SURE and FDR thresholds, as in R's wavethresh.

One threshold, in units of σ, serves all levels from J₀.
"""

from collections.abc import Sequence

import numpy as np

from esr_core.elicitation import Parameters, shrunk_levels
from esr_core.support.checks import FloatArray, number, positive, within
from esr_core.wavelets.transform import Decomposition

_MAD_TO_SD = 1.4826


def centred_mad(values: FloatArray) -> FloatArray:
    """R's mad(): 1.4826·median|v − median v|."""
    deviations = np.abs(values - np.median(values, axis=-1, keepdims=True))
    return _MAD_TO_SD * np.median(deviations, axis=-1, keepdims=True, overwrite_input=True)


def pooled_mad(data: Decomposition, *, j0: int = 0) -> FloatArray:
    return centred_mad(np.concatenate([data.details[j] for j in shrunk_levels(data, j0)], axis=-1))


def finest_centred_mad(data: Decomposition) -> FloatArray:
    return centred_mad(data.finest)


def pooled_scores(data: Decomposition, sigmas: Sequence[FloatArray], j0: int) -> FloatArray:
    """d/σ of all levels from J₀, end to end."""
    return np.concatenate([data.details[j] / sigmas[j] for j in shrunk_levels(data, j0)], axis=-1)


def universal_multiple(count: int) -> float:
    return float(np.sqrt(2 * np.log(count)))


def thresholds_at(
    multiple: FloatArray | float, data: Decomposition, sigmas: Sequence[FloatArray], j0: int
) -> dict[int, Parameters]:
    return {j: {"threshold": multiple * sigmas[j]} for j in shrunk_levels(data, j0)}


def threshold_breaks(threshold: float) -> list[float]:
    return [threshold]


def fit_universal(
    data: Decomposition, sigmas: Sequence[FloatArray], *, j0: int = 0
) -> dict[int, Parameters]:
    """σ√(2 ln N) for N coefficients (Donoho and Johnstone, 1994)."""
    count = sum(data.details[j].shape[-1] for j in shrunk_levels(data, j0))
    return thresholds_at(universal_multiple(count), data, sigmas, j0)


def fit_sure(
    data: Decomposition, sigmas: Sequence[FloatArray], *, j0: int = 0
) -> dict[int, Parameters]:
    """The threshold of least estimated risk, or the universal one if the data look sparse."""
    # The candidates are 0 and each coefficient's size.
    squares = np.insert(np.sort(pooled_scores(data, sigmas, j0) ** 2), 0, 0.0, axis=-1)
    count = squares.shape[-1] - 1
    rank = np.arange(count + 1)
    risk = squares.cumsum(axis=-1) + (count - rank) * squares - 2 * rank
    best = np.sqrt(np.take_along_axis(squares, risk.argmin(axis=-1, keepdims=True), axis=-1))
    sparse = squares[..., 1:].mean(axis=-1, keepdims=True) - 1 <= np.log2(count) ** 1.5 / count**0.5
    return thresholds_at(np.where(sparse, universal_multiple(count), best), data, sigmas, j0)


def fit_fdr(
    data: Decomposition, sigmas: Sequence[FloatArray], *, q: float = 0.05, j0: int = 0
) -> dict[int, Parameters]:
    """The smallest coefficient that is significant at the false discovery rate `q`."""
    from scipy.special import ndtri

    rate = within(positive(number(q, "q"), "q"), "q", below=1)
    sizes = np.sort(np.abs(pooled_scores(data, sigmas, j0)))[..., ::-1]
    count = sizes.shape[-1]
    critical = -ndtri(rate / (2 * count) * np.arange(1, count + 1))
    significant = sizes >= critical
    smallest = sizes.min(axis=-1, keepdims=True, where=significant, initial=np.inf)
    # If none is significant, or all are, no coefficient marks the border. A critical value does.
    multiple = np.select([np.isinf(smallest), significant[..., -1:]], critical[[0, -1]], smallest)
    return thresholds_at(multiple, data, sigmas, j0)
