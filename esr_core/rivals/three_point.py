"""TPP: a prior on the three points −m, 0 and m (Vimalajeewa et al., 2023)."""

from collections.abc import Sequence

import numpy as np

from esr_core.elicitation import Parameters, elicit_alpha, elicit_beta, shrunk_levels
from esr_core.errors import EsrError
from esr_core.rivals.shared import breaks_around, variance_ratio
from esr_core.support.checks import FloatArray, number
from esr_core.wavelets.transform import Decomposition

_NORMAL, _LAPLACE = 1, 2
LOW_SNR_J0, USUAL_J0 = 3, 6
# var(y)/σ² is 1.04 at the paper's SNR of 0.2, and 2 at its SNR of 1.
_LOW_SNR_VARIANCE_RATIO = 1.5


def tpp_rule(
    d: FloatArray,
    alpha: FloatArray,
    sigma: FloatArray,
    m: FloatArray,
    model: float,
    kept: FloatArray | float = 0,
) -> FloatArray:
    """The posterior mean under normal (model 1) or Laplace (model 2) noise, or d where `kept`."""
    u, edge = np.abs(d) / sigma, m / sigma
    # The log-likelihoods of −m and of 0, less that of m.
    if model == _NORMAL:
        opposite, centre = -2 * u * edge, edge * (edge / 2 - u)
    else:
        u = np.minimum(u, edge)
        opposite, centre = -np.sqrt(8) * u, np.sqrt(2) * (edge - 2 * u)
    spike = 2 * alpha / (1 - alpha) * np.exp(np.minimum(centre, 600))
    share = -np.expm1(opposite) / (1 + np.exp(opposite) + spike)
    return np.where(kept, d, np.sign(d) * m * share)


def fit_tpp(
    data: Decomposition,
    sigmas: Sequence[FloatArray],
    *,
    model: int = _LAPLACE,
    j0: int | None = None,
    ell: float = 5.8,
    gamma: float = 2.4,
) -> dict[int, Parameters]:
    """m(j) = max |d|. By default J₀ is 3 if the estimated SNR is below 0.7, and otherwise 6."""
    if number(model, "model") not in (_NORMAL, _LAPLACE):
        raise EsrError(f"model must be 1 (normal noise) or 2 (Laplace noise), not {model:g}.")
    if j0 is None:
        low_snr = variance_ratio(data, sigmas[-1]) < _LOW_SNR_VARIANCE_RATIO
        first = np.minimum(np.where(low_snr, LOW_SNR_J0, USUAL_J0), len(data.details) - 1)
    else:
        first = np.array(shrunk_levels(data, j0).start)
    return {
        j: {
            "alpha": elicit_alpha(np.maximum(j - first, 0), ell=ell, gamma=gamma),
            "sigma": sigmas[j],
            "m": elicit_beta(data.details[j]),
            "model": model,
            # Signals that are fitted together can differ in J₀.
            **({"kept": (j < first).astype(float)} if j < first.max() else {}),
        }
        for j in shrunk_levels(data, int(first.min()))
    }


def tpp_breaks(alpha: float, sigma: float, m: float, model: float) -> FloatArray:
    """The rule climbs from 0 to m like a logistic curve, halfway or, with no spike, at 0."""
    if m == 0:
        return np.empty(0)
    width = sigma / m * sigma if model == _NORMAL else sigma / np.sqrt(8)
    middle = m / 2 + width * np.log(2 * alpha / (1 - alpha)) if alpha > 0 else 0.0
    return np.concatenate([breaks_around(0, width), breaks_around(middle, 2 * width), [m]])
