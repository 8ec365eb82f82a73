"""A spike and a symmetric beta slab on (−m, m), under normal noise.

The shape a = 5 is SYM BETA (Sousa). The shape a = 1 is the uniform slab of
the Γ-minimax rule (Angelini and Vidakovic, 2004).
"""

import math
from collections.abc import Sequence

import numpy as np

from esr_core.elicitation import Parameters, elicit_beta
from esr_core.errors import EsrError
from esr_core.rivals.shared import breaks_around, spike_parameters
from esr_core.support.checks import FloatArray, number
from esr_core.wavelets.transform import Decomposition

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(44)
# The likelihood is followed until it has fallen as it does over this many σ.
_REACH = 9.0
# The quadrature is good to 1e-9 for whole shapes up to here.
_SHAPES = range(1, 11)


def beta_rule(
    d: FloatArray, alpha: FloatArray, sigma: FloatArray, m: FloatArray, a: float = 1
) -> FloatArray:
    """The posterior mean, for any d.

    Gauss–Legendre runs over z = θ − peak in units of σ, where the peak is the likeliest θ in the
    slab. Measuring from there keeps the digits when σ is tiny or d lies far outside.
    """
    size, bound = np.abs(d), np.where(m > 0, m, sigma)
    edge, peak = bound / sigma, np.minimum(size, bound) / sigma
    room, outside = np.maximum(bound - size, 0) / sigma, np.maximum(size - bound, 0) / sigma
    below = np.minimum(edge + peak, _REACH**2 / (np.hypot(outside, _REACH) + outside))
    width, depth = below + np.minimum(room, _REACH), below + room

    mass, moment = np.zeros(np.shape(width)), np.zeros(np.shape(width))
    for node, weight in zip((_NODES + 1) / 2, _WEIGHTS / 2, strict=True):
        z = node * width - below
        term = weight * np.exp(z * (outside - z / 2))
        if a > 1:
            term *= _power((room - z) / depth * (1 + (peak + z) / edge), int(a) - 1)
        mass += term
        moment += node * term

    # The logarithm of the slab's factors that the sum left out.
    log_scale = np.log(width / edge) + (a - 1) * np.log(depth / edge) - _log_beta(0.5, a)
    spike = alpha / (1 - alpha) * np.exp(-peak * (outside + peak / 2) - log_scale)
    slab_mean = np.maximum(peak - below + width * moment / mass, 0)
    return np.sign(d) * np.minimum(sigma * slab_mean * (mass / (mass + spike)), m)


def _power(base: FloatArray, exponent: int) -> FloatArray:
    """Repeated squaring, which is several times faster than NumPy's general power."""
    if exponent == 1:
        return base
    even = _power(base * base, exponent // 2)
    return even * base if exponent % 2 else even


def _log_beta(x: float, y: float) -> float:
    return math.lgamma(x) + math.lgamma(y) - math.lgamma(x + y)


def fit_gamma_minimax(
    data: Decomposition,
    sigmas: Sequence[FloatArray],
    *,
    j0: int = 0,
    ell: float = 1.0,
    gamma: float = 2.0,
) -> dict[int, Parameters]:
    """α(j) as for the ESR, and m(j) = max |d|."""
    levels = spike_parameters(data, sigmas, j0=j0, ell=ell, gamma=gamma)
    return {j: {**level, "m": elicit_beta(data.details[j])} for j, level in levels.items()}


def fit_beta(
    data: Decomposition,
    sigmas: Sequence[FloatArray],
    *,
    a: int = 5,
    j0: int = 0,
    ell: float = 1.0,
    gamma: float = 2.0,
) -> dict[int, Parameters]:
    """The same, with the slab's shape `a`."""
    if number(a, "a") not in _SHAPES:
        raise EsrError(f"a must be a whole number from 1 to {_SHAPES[-1]}, not {a:g}.")
    levels = fit_gamma_minimax(data, sigmas, j0=j0, ell=ell, gamma=gamma)
    return {j: {**level, "a": a} for j, level in levels.items()}


def beta_breaks(alpha: float, sigma: float, m: float, a: float = 1) -> FloatArray:
    return np.append(breaks_around(0, sigma / 2, steps=24), breaks_around(m, 2 * sigma, steps=4))
