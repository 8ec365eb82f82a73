"""The Epanechnikov shrinkage rule, its prior, and hard and soft thresholding.

The formulas use t = β√(2λ), u = |d|/β and v = 1 − u. docs/method.md derives them.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray, as_floats, positive, within

# Below this t the closed form's terms cancel, so the integrals are summed directly.
_CLOSED_FORM_FROM = 1.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
# Beyond this t the rule equals d, limited to ±β, to rounding; t³ must not overflow.
_LARGEST_T = 1e100
_UNDERFLOW = 700.0


def esr_rule(d: ArrayLike, alpha: ArrayLike, beta: ArrayLike, lam: ArrayLike) -> FloatArray:
    """The posterior mean of θ given the coefficient `d` (Barrios and Sousa). Broadcasts.

    Parameters
    ----------
    d : array
        Noisy wavelet coefficients.
    alpha : float or array
        The prior's mass at 0, with 0 ≤ α < 1. More of it shrinks harder.
    beta : float or array
        The rest of the prior is an Epanechnikov density over (−β, β), with β ≥ 0.
    lam : float or array
        The rate λ > 0 of the exponential prior on the noise variance, so that d | θ is Laplace.

    Examples
    --------
    >>> from esr_core import esr_rule
    >>> esr_rule([1, 3, 5, 50], alpha=0.9, beta=6, lam=1).round(2)
    array([0.07, 1.38, 3.83, 4.25])
    """
    d, alpha, beta, t = _checked(d, alpha, beta, lam)
    u, v = _position(d, beta)
    spike, mass, moment = _posterior_terms(u, v, t)
    mass += spike * (alpha / (1 - alpha))
    moment /= mass
    moment *= beta
    return np.copysign(moment, d)


def spike_probability(
    d: ArrayLike, alpha: ArrayLike, beta: ArrayLike, lam: ArrayLike
) -> FloatArray:
    """The posterior probability that θ = 0, under the model of `esr_rule`."""
    d, alpha, beta, t = _checked(d, alpha, beta, lam)
    spike, mass, _ = _posterior_terms(*_position(d, beta), t)
    return alpha * spike / (alpha * spike + (1 - alpha) * mass)


def esr_printed_rule(d: ArrayLike, alpha: ArrayLike, beta: ArrayLike, lam: ArrayLike) -> FloatArray:
    """Proposition 1 as the paper prints it, limited to ±β. It is not the posterior mean.

    Its denominator lacks a term and can cross zero. It exists to reproduce the paper's tables.
    """
    d, alpha, beta, t = _checked(d, alpha, beta, lam)
    t = np.maximum(t, 1e-50)
    # Far beyond β the printed formula is above β, so capping u and the exponent changes nothing.
    u = np.minimum(np.abs(d) / np.where(beta > 0, beta, 1.0), 1 + 300 / t)
    near, far = np.exp(t * (u - 1)), np.exp(-t * (1 + u))
    mass = 1 - u**2 - 2 / t**2 + (near + far) / t
    with np.errstate(divide="ignore", over="ignore"):
        moment = u * (1 - u**2 - 6 / t**2) + (1 / t + 3 / t**2 + 3 / t**3) * (near - far)
        ratio = moment / (alpha / (1 - alpha) * (2 * t / 3) * np.exp(-t * u) + mass)
    return np.copysign(beta * np.minimum(np.abs(ratio), 1.0), d)


def epanechnikov_density(theta: ArrayLike, beta: ArrayLike) -> FloatArray:
    """The prior's slab: 3(β² − θ²)/(4β³) on (−β, β), and 0 outside.

    Parameters
    ----------
    theta : array
        Where to evaluate it.
    beta : float or array
        The half-width β > 0.

    Examples
    --------
    >>> from esr_core import epanechnikov_density
    >>> epanechnikov_density([0, 0.5, 2], beta=1)
    array([0.75  , 0.5625, 0.    ])
    """
    beta = positive(beta, "beta")
    return 0.75 / beta * np.maximum(1 - (as_floats(theta, "theta") / beta) ** 2, 0.0)


def hard_threshold(d: ArrayLike, threshold: ArrayLike) -> FloatArray:
    """Zero where |d| ≤ threshold, else d (Donoho and Johnstone, 1994).

    Parameters
    ----------
    d : array
        Noisy wavelet coefficients.
    threshold : float or array
        At least 0.

    Examples
    --------
    >>> from esr_core import hard_threshold
    >>> hard_threshold([-3, 1, 5], threshold=2)
    array([-3.,  0.,  5.])
    """
    d = as_floats(d, "d")
    return np.where(np.abs(d) <= _threshold(threshold), 0.0, d)


def soft_threshold(d: ArrayLike, threshold: ArrayLike) -> FloatArray:
    """d moved toward zero by the threshold, stopping there (Donoho and Johnstone, 1994).

    Parameters
    ----------
    d : array
        Noisy wavelet coefficients.
    threshold : float or array
        At least 0.

    Examples
    --------
    >>> from esr_core import soft_threshold
    >>> soft_threshold([-3, 1, 5], threshold=2)
    array([-1.,  0.,  3.])
    """
    d = as_floats(d, "d")
    return np.copysign(np.maximum(np.abs(d) - _threshold(threshold), 0.0), d)


def _threshold(threshold: ArrayLike) -> FloatArray:
    values = as_floats(threshold, "threshold")
    if not (values >= 0).all():
        raise EsrError(f"threshold must be at least 0, not {values.min():g}.")
    return values


def _checked(
    d: ArrayLike, alpha: ArrayLike, beta: ArrayLike, lam: ArrayLike
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """d at its full broadcast shape, α, β and t."""
    d, alpha = as_floats(d, "d"), within(alpha, "alpha", below=1)
    beta, lam = within(beta, "beta"), positive(lam, "lam")
    shapes = d.shape, alpha.shape, beta.shape, lam.shape
    try:
        shape = np.broadcast(d, alpha, beta, lam).shape
    except ValueError:
        raise EsrError(f"d, alpha, beta and lam have shapes that do not match: {shapes}.") from None
    d = d if d.shape == shape else np.broadcast_to(d, shape)
    return d, alpha, beta, np.minimum(beta * np.sqrt(2 * lam), _LARGEST_T)


def _position(d: FloatArray, beta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """u and v. The rule is constant beyond β. Subtracting first keeps v exact near the edge."""
    width = np.where(beta > 0, beta, 1.0)
    u = np.abs(d).clip(0, width)
    v = width - u
    u /= width
    v /= width
    return u, v


def _posterior_terms(
    u: FloatArray, v: FloatArray, t: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The spike's likelihood, and the slab's likelihood and first moment, on one common scale."""
    small = t < _CLOSED_FORM_FROM
    if not small.any():
        return _closed_form(u, v, t)
    if small.all():
        return _quadrature(u, t)
    small, t = np.broadcast_to(small, u.shape), np.broadcast_to(t, u.shape)
    terms = np.empty((3, *u.shape))
    terms[:, small] = _quadrature(u[small], t[small])
    terms[:, ~small] = _closed_form(u[~small], v[~small], t[~small])
    return terms[0], terms[1], terms[2]


def _closed_form(
    u: FloatArray, v: FloatArray, t: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    spike = np.exp(-t * u)
    # Exponentials take most of the time, so A is a quotient wherever e^(−t) cannot underflow.
    near = np.exp(-t) / spike if t.max(initial=0) < _UNDERFLOW else np.exp(-t * v)
    far = spike * np.exp(-t)
    parabola = 1 + u
    parabola *= v
    mass = near + far
    mass *= 1 / t + 1 / t**2
    mass += parabola
    mass -= 2 / t**2
    near -= far
    near *= 1 / t + 3 / t**2 + 3 / t**3
    parabola -= 6 / t**2
    parabola *= u
    near += parabola
    spike *= 2 * t / 3
    return spike, mass, near


def _quadrature(u: FloatArray, t: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Gauss–Legendre on each side of the likelihood's kink at u."""
    mass, moment = np.zeros(np.shape(u)), np.zeros(np.shape(u))
    for edge in (-1.0, 1.0):
        reach = edge - u
        length = np.abs(reach)
        for node, weight in zip((_NODES + 1) / 2, _WEIGHTS / 2, strict=True):
            x = u + node * reach
            term = weight * length * (1 - x * x) * np.exp(-t * node * length)
            mass += term
            moment += term * x
    return 4 / 3 * np.exp(-t * u), mass, np.where(u == 0, 0.0, moment)
