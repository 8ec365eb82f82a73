"""A spike and a logistic slab, under normal noise (Sousa).

With z = exp(−|θ|/τ) the slab is z/(τ(1 + z)²). A polynomial in z replaces 1/(1 + z)² to 1e-11,
which makes the slab a sum of Laplace densities, each with a closed-form integral. So the cost and
the accuracy are the same whatever σ/τ is.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from esr_core.elicitation import Parameters
from esr_core.rivals.shared import breaks_around, spike_parameters
from esr_core.support.checks import FloatArray, number, positive
from esr_core.wavelets.transform import Decomposition

_LAPLACE_WEIGHTS = (
    Chebyshev.interpolate(lambda z: (1 + z) ** -2, 16, domain=(0, 1)).convert(kind=Polynomial).coef
)
_ASYMPTOTIC_FROM = 1e3


def logistic_rule(
    d: FloatArray, alpha: FloatArray, sigma: FloatArray, tau: FloatArray
) -> FloatArray:
    """The posterior mean."""
    u, rate = np.abs(d) / sigma, np.clip(sigma / tau, 1e-100, 1e100)
    # Every term is divided by the first one's Gaussian factor.
    spike = np.exp(-(np.clip(u - rate, 0, 40) ** 2) / 2)
    mass, moment = np.zeros(np.shape(spike)), np.zeros(np.shape(spike))
    for k, weight in enumerate(_LAPLACE_WEIGHTS, start=1):
        mode = u - k * rate
        near_mass, near_moment = _tail(np.abs(mode))
        far_mass, far_moment = _tail(u + k * rate)
        decay = (k - 1) * rate * np.maximum(u - (k + 1) / 2 * rate, 0)
        bell = np.sqrt(2 * np.pi) * np.exp(-decay) * (mode > 0)
        mass += weight * (bell + spike * (far_mass + np.where(mode > 0, -near_mass, near_mass)))
        moment += weight * (bell * mode + spike * (near_moment - far_moment))
    return np.sign(d) * sigma * (moment / (mass + spike * alpha / (1 - alpha) / rate))


def _tail(y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The integrals of exp(−yθ − θ²/2) and of θ times it over θ > 0, for y ≥ 0."""
    from scipy.special import erfcx

    mass = np.sqrt(np.pi / 2) * erfcx(y / np.sqrt(2))
    # Far out, 1 − y·mass cancels.
    return mass, np.where(y < _ASYMPTOTIC_FROM, 1 - y * mass, mass**2 * (1 - mass**2))


def fit_logistic(
    data: Decomposition,
    sigmas: Sequence[FloatArray],
    *,
    tau: float = 10.0,
    j0: int = 0,
    ell: float = 1.0,
    gamma: float = 2.0,
) -> dict[int, Parameters]:
    """α(j) as for the ESR. The slab's scale `tau` is in the signal's unit."""
    scale = positive(number(tau, "tau"), "tau")
    levels = spike_parameters(data, sigmas, j0=j0, ell=ell, gamma=gamma)
    return {j: {**level, "tau": scale} for j, level in levels.items()}


def logistic_breaks(alpha: float, sigma: float, tau: float) -> FloatArray:
    return breaks_around(sigma / tau * sigma, sigma / 2, steps=24)
