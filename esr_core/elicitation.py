"""The paper's choice of α, β and λ for each level."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.support.by_level import ByLevel, values_by_level
from esr_core.support.checks import FloatArray, number, positive, whole_number, within
from esr_core.wavelets.transform import Decomposition

# A rule's arguments for one level. Arrays end in an axis of length 1, to broadcast over the level.
Parameters = dict[str, FloatArray | float]
# The exponential of a larger shift would overflow.
_LARGEST_SHIFT = 700.0


def elicit_alpha(j: ArrayLike, *, j0: int = 0, ell: float = 1.0, gamma: float = 2.0) -> FloatArray:
    """The paper's prior mass at zero on level j: α(j) = 1 − (j − J₀ + l)^(−γ).

    Parameters
    ----------
    j : int or array
        The level, at least J₀.
    j0 : int
        J₀, the coarsest level that is shrunk.
    ell : float
        The paper's l, at least 1. Below that, α(J₀) would be negative.
    gamma : float
        γ > 0: how fast α nears 1 on the finer levels.

    Examples
    --------
    >>> from esr_core import elicit_alpha
    >>> elicit_alpha([5, 9], j0=5, ell=2, gamma=2.4).round(4)
    array([0.8105, 0.9864])
    """
    depth = within(j, "j", low=whole_number(j0, "j0")) - j0 + number(ell, "ell (l)", low=1)
    alpha = 1 - depth ** -positive(gamma, "gamma")
    return np.minimum(alpha, np.nextafter(1, 0))


def elicit_beta(coefficients: FloatArray) -> FloatArray:
    """β(j): the largest magnitude on the level."""
    return np.maximum(
        coefficients.max(axis=-1, keepdims=True), -coefficients.min(axis=-1, keepdims=True)
    )


def elicit_lambda(s: ArrayLike, *, c: float = 1.0, tau: float = 2.0) -> FloatArray:
    """The paper's λ(s) = 1/s² + (c/τ)·exp(−s/τ). The second term depends on the unit of s.

    Parameters
    ----------
    s : float or array
        An estimate of the noise SD, above 0.
    c : float
        The weight of the second term.
    tau : float
        τ > 0, the scale on which that term dies away.

    Examples
    --------
    >>> from esr_core import elicit_lambda
    >>> elicit_lambda([1, 10], c=0)
    array([1.  , 0.01])
    """
    s, scale = positive(s, "s"), positive(tau, "tau")
    return 1 / s**2 + number(c, "c") / scale * np.exp(-s / scale)


def shrunk_levels(data: Decomposition, j0: int) -> range:
    """The levels from J₀ to the finest. Coarser ones pass unchanged."""
    count = len(data.details)
    if whole_number(j0, "j0") >= count:
        raise EsrError(
            f"j0 is {j0}, but {data.signal.shape[-1]} samples have only levels 0 to {count - 1}."
        )
    return range(j0, count)


def shifted_alpha(alpha: ArrayLike, shift: ArrayLike) -> FloatArray:
    """α with `shift` added to its log odds. Broadcasts. α = 0 stays 0, and none reaches 1."""
    alpha = np.asarray(alpha)
    raised = alpha * np.exp(np.minimum(np.maximum(shift, -_LARGEST_SHIFT), _LARGEST_SHIFT))
    return np.minimum(raised / (raised + (1 - alpha)), np.nextafter(1, 0))


def fit_esr(
    data: Decomposition,
    sigmas: Sequence[FloatArray],
    *,
    alpha: ByLevel | None = None,
    beta: ByLevel | None = None,
    lam: ByLevel | None = None,
    alpha_shift: float = 0.0,
    beta_factor: float = 1.0,
    lam_factor: float = 1.0,
    j0: int = 0,
    ell: float = 1.0,
    gamma: float = 2.0,
    c: float = 1.0,
    tau: float = 2.0,
) -> dict[int, Parameters]:
    """α, β and λ for each level: the value given by hand, or else the paper's formula, moved."""
    by_hand = {
        name: values_by_level(given, name, len(data.details))
        for name, given in {"alpha": alpha, "beta": beta, "lam": lam}.items()
    }
    alpha_shift = number(alpha_shift, "alpha_shift", low=-np.inf)
    beta_factor = number(beta_factor, "beta_factor")
    lam_factor = positive(number(lam_factor, "lam_factor"), "lam_factor").item()
    return {
        j: {
            "alpha": shifted_alpha(elicit_alpha(j, j0=j0, ell=ell, gamma=gamma), alpha_shift),
            "beta": beta_factor * elicit_beta(data.details[j]),
            "lam": lam_factor * elicit_lambda(sigmas[j], c=c, tau=tau),
            **{name: values[j] for name, values in by_hand.items() if j in values},
        }
        for j in shrunk_levels(data, j0)
    }
