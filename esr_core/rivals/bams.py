"""BAMS: a spike and a Laplace slab, under a Laplace likelihood (Vidakovic and Ruggeri, 2001)."""

from collections.abc import Sequence

import numpy as np

from esr_core.elicitation import Parameters
from esr_core.rivals.shared import breaks_around, spike_parameters, variance_ratio
from esr_core.support.checks import FloatArray, one_of
from esr_core.wavelets.transform import Decomposition

_NOISE_RATE = np.sqrt(2)
_LEAST_VARIANCE_RATIO = 1e-6
_FITTED_TAU_OVER_SD = 1.25


def bams_rule(d: FloatArray, alpha: FloatArray, sigma: FloatArray, tau: FloatArray) -> FloatArray:
    """The posterior mean. The noise has SD `sigma`, which is 1/√μ, and the slab has scale `tau`.

    The integrals are split at 0 and d. Unlike the usual formula, this has no 0/0 at equal rates.
    """
    from scipy.special import gammainc

    x, slab_rate = np.abs(d) / sigma, sigma / tau
    wide_slab = slab_rate <= _NOISE_RATE
    reach = 1 / (_NOISE_RATE + slab_rate)
    # Every term is divided by the slower of the two exponentials.
    w = np.maximum(np.abs(_NOISE_RATE - slab_rate) * x, 1e-100)
    faster, lost = np.exp(-w), -np.expm1(-w)
    at_zero, at_d = np.where(wide_slab, faster, 1.0), np.where(wide_slab, 1.0, faster)
    # The integrals of exp(−wr) and r·exp(−wr) over (0, 1).
    flat, tilted = lost / w, gammainc(2, w) / w / w
    mass = (at_zero + at_d) * reach + x * flat
    moment = x * (at_d * reach + x * np.where(wide_slab, flat - tilted, tilted))
    moment += np.where(wide_slab, lost, -lost) * reach**2
    spike = alpha / (1 - alpha) * 2 / slab_rate * at_zero
    return np.sign(d) * sigma * (moment / (spike + mass))


def quartile_scale(data: Decomposition) -> FloatArray:
    """The authors' s: the finest level's interquartile range over 1.5."""
    count = data.finest.shape[-1]
    lower, upper = max(count // 4 - 1, 0), 3 * count // 4 - 1
    ordered = np.partition(data.finest, (lower, upper), axis=-1)
    return (ordered[..., upper, None] - ordered[..., lower, None]) / 1.5


def fit_bams(
    data: Decomposition,
    sigmas: Sequence[FloatArray],
    *,
    j0: int | None = None,
    ell: float = 1.0,
    gamma: float = 1.5,
    tuning: str = "authors",
) -> dict[int, Parameters]:
    """The authors' tuning: μ = 1/σ², τ² = var(y) − σ² and J₀ = ⌊log₂ ln n⌋ + 1.

    "fitted" takes μ = 1/σ and τ = 1.25·SD(y). It depends on the unit, and is only for reproducing
    the ESR paper's tables.
    """
    fitted = one_of(tuning, "tuning", ("authors", "fitted")) == "fitted"
    if j0 is None:
        j0 = int(np.log2(np.log(data.signal.shape[-1]))) + 1
    ratio = variance_ratio(data, sigmas[-1])
    ratio = ratio * _FITTED_TAU_OVER_SD**2 if fitted else ratio - 1
    tau = sigmas[-1] * np.sqrt(np.maximum(ratio, _LEAST_VARIANCE_RATIO))
    return {
        j: {**level, "sigma": np.sqrt(sigmas[j]) if fitted else sigmas[j], "tau": tau}
        for j, level in spike_parameters(data, sigmas, j0=j0, ell=ell, gamma=gamma).items()
    }


def bams_breaks(alpha: float, sigma: float, tau: float) -> FloatArray:
    return np.append(breaks_around(0, 1.5 * sigma, steps=24), breaks_around(0, tau, steps=1))
