"""Prior, likelihood and posterior of one coefficient under the ESR's model."""

from dataclasses import dataclass

import numpy as np

from esr_core.rules import epanechnikov_density, esr_rule, spike_probability
from esr_core.support.checks import FloatArray

_STEPS = np.linspace(0, 1, 65)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True)
class Curve:
    theta: FloatArray
    density: FloatArray


@dataclass(frozen=True)
class Posterior:
    """Each curve has area 1. `prior` and `slab` are the densities of θ given that it is not 0.

    `mean` is `slab_mean` times the probability of that.
    """

    prior: Curve
    likelihood: Curve
    slab: Curve
    zero_probability: float
    slab_mean: float
    mean: float


def posterior(d: float, alpha: float, beta: float, lam: float) -> Posterior:
    """What the model believes about θ before and after it sees `d`. Needs β > 0."""
    # A narrower peak would fall between neighbouring floats, and could not be drawn anyway.
    rate = min(np.sqrt(2 * lam), 1e9 / beta)
    support = beta * np.cos(np.pi * _STEPS[::-1])
    around_d = _dense_at(d, d - 10 / rate, d + 10 / rate, rate)
    return Posterior(
        prior=Curve(support, epanechnikov_density(support, beta)),
        likelihood=Curve(around_d, rate / 2 * np.exp(-rate * np.abs(around_d - d))),
        slab=_slab(d, beta, rate),
        zero_probability=float(spike_probability([d], alpha, beta, lam)[0]),
        slab_mean=float(esr_rule([d], 0, beta, lam)[0]),
        mean=float(esr_rule([d], alpha, beta, lam)[0]),
    )


def _slab(d: float, beta: float, rate: float) -> Curve:
    # Beyond β, a larger d scales the likelihood by a constant, which cancels.
    peak = min(max(d, -beta), beta)

    def height(theta: FloatArray) -> FloatArray:
        return epanechnikov_density(theta, beta) * np.exp(-rate * np.abs(theta - peak))

    theta = _dense_at(peak, -beta, beta, rate)
    half = np.diff(theta)[:, None] / 2
    area = (half * _WEIGHTS * height(theta[:-1, None] + half * (_NODES + 1))).sum()
    return Curve(theta, height(theta) / area)


def _dense_at(centre: float, low: float, high: float, rate: float) -> FloatArray:
    """Points from `low` to `high` that resolve a peak of width 1/`rate` at `centre`."""
    left, right = (
        np.sinh(_STEPS * np.arcsinh(rate * length)) / rate
        for length in (centre - low, high - centre)
    )
    return np.concatenate([centre - left[:0:-1], centre + right])
