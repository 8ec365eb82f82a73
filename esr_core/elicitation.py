"""The paper's choice of α, β and λ for each level."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray, number, positive, whole_number, within
from esr_core.wavelets.transform import Decomposition

# A rule's arguments for one level. Arrays end in an axis of length 1, to broadcast over the level.
Parameters = dict[str, FloatArray | float]


def elicit_alpha(j: ArrayLike, *, j0: int = 0, ell: float = 1.0, gamma: float = 2.0) -> FloatArray:
    """α(j) = 1 − (j − J₀ + l)^(−γ) for j ≥ J₀. `ell` is the paper's l; below 1, α(J₀) < 0."""
    depth = within(j, "j", low=whole_number(j0, "j0")) - j0 + number(ell, "ell (l)", low=1)
    alpha = 1 - depth ** -positive(gamma, "gamma")
    return np.minimum(alpha, np.nextafter(1, 0))


def elicit_beta(coefficients: FloatArray) -> FloatArray:
    """β(j): the largest magnitude on the level."""
    return np.maximum(
        coefficients.max(axis=-1, keepdims=True), -coefficients.min(axis=-1, keepdims=True)
    )


def elicit_lambda(s: ArrayLike, *, c: float = 1.0, tau: float = 2.0) -> FloatArray:
    """λ(s) = 1/s² + (c/τ)·exp(−s/τ). The second term makes it depend on the unit of s."""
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


def fit_esr(
    data: Decomposition,
    sigmas: Sequence[FloatArray],
    *,
    alpha: float | None = None,
    beta: float | None = None,
    lam: float | None = None,
    j0: int = 0,
    ell: float = 1.0,
    gamma: float = 2.0,
    c: float = 1.0,
    tau: float = 2.0,
) -> dict[int, Parameters]:
    """α, β and λ for each level: the value given by hand, or else the paper's formula."""
    by_hand = {"alpha": alpha, "beta": beta, "lam": lam}
    fixed = {name: number(value, name) for name, value in by_hand.items() if value is not None}
    return {
        j: {
            "alpha": elicit_alpha(j, j0=j0, ell=ell, gamma=gamma),
            "beta": elicit_beta(data.details[j]),
            "lam": elicit_lambda(sigmas[j], c=c, tau=tau),
            **fixed,
        }
        for j in shrunk_levels(data, j0)
    }
