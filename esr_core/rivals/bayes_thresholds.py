"""Two Bayesian rules that are thresholds in closed form: ABE and LPM."""

from collections.abc import Sequence

import numpy as np

from esr_core.elicitation import Parameters
from esr_core.errors import EsrError
from esr_core.rivals.thresholds import thresholds_at
from esr_core.support.checks import FloatArray, number
from esr_core.wavelets.transform import Decomposition


def abe_rule(d: FloatArray, threshold: FloatArray) -> FloatArray:
    """max(d² − t², 0)/d (Figueiredo and Nowak, 2001)."""
    return d * _excess(d, threshold)


def lpm_rule(d: FloatArray, threshold: FloatArray) -> FloatArray:
    """sgn(d)(|d| + √(d² − t²))/2 from t on: the larger posterior mode (Cutillo et al., 2008)."""
    return np.where(np.abs(d) < threshold, 0.0, d * (1 + np.sqrt(_excess(d, threshold))) / 2)


def _excess(d: FloatArray, threshold: FloatArray) -> FloatArray:
    """max(1 − t²/d², 0), without dividing by a d of zero."""
    return 1 - (threshold / np.maximum(np.abs(d), threshold)) ** 2


def fit_abe(
    data: Decomposition, sigmas: Sequence[FloatArray], *, j0: int = 0
) -> dict[int, Parameters]:
    """t = √3·σ."""
    return thresholds_at(np.sqrt(3), data, sigmas, j0)


def fit_lpm(
    data: Decomposition, sigmas: Sequence[FloatArray], *, k: float = 2.0, j0: int = 0
) -> dict[int, Parameters]:
    """t = 2σ√(2k − 1), for the prior |θ|^(1 − 2k)."""
    if number(k, "k") <= 0.5:
        raise EsrError(f"k must be above 0.5, not {k:g}.")
    return thresholds_at(2 * np.sqrt(2 * k - 1), data, sigmas, j0)


def curved_threshold_breaks(threshold: float) -> FloatArray:
    """Breaks that crowd toward the threshold, where LPM rises like a square root."""
    return threshold * np.append(1 + 3.0 ** np.arange(-9, 9), 1)
