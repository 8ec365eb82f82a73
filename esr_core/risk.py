"""Squared bias, variance and risk of a shrinkage rule, by fixed quadrature."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.rules import esr_rule
from esr_core.support.checks import FloatArray, as_floats, number, one_of, positive, within

if TYPE_CHECKING:
    import plotly.graph_objects as go

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_THETAS_AT_ONCE = 512


@dataclass(frozen=True)
class RiskCurves:
    """How well a rule estimates each true coefficient θ.

    Attributes
    ----------
    theta : array
        The true coefficients. The other arrays have its shape.
    squared_bias, variance, risk : array
        (E δ(d) − θ)², Var δ(d), and their sum.

    Examples
    --------
    >>> import numpy as np
    >>> from esr_core import risk_curves
    >>> curves = risk_curves(np.linspace(-6, 6, 121), alpha=0.9, beta=6, lam=1)
    >>> np.allclose(curves.risk, curves.squared_bias + curves.variance)
    True
    >>> figure = curves.plot()
    """

    theta: FloatArray
    squared_bias: FloatArray
    variance: FloatArray
    risk: FloatArray

    def plot(self) -> go.Figure:
        """The three curves, as a Plotly figure."""
        from esr_core.drawing.figures import themed
        from esr_core.drawing.rules import risk_figure

        return themed(risk_figure(self.theta, self.squared_bias, self.variance, self.risk))

    def _repr_html_(self) -> str:
        from esr_core.drawing.summary import summary_html

        facts: dict[str, object] = {"Values of θ": self.theta.size}
        if self.theta.size:
            facts |= {"From": self.theta.min(), "To": self.theta.max()}
            facts |= {"Lowest risk": self.risk.min(), "Highest risk": self.risk.max()}
        return summary_html("Risk curves", facts)


@dataclass(frozen=True)
class _NoiseLaw:
    """A density of SD 1, and panel edges that resolve it out to where its mass is negligible."""

    density: Callable[[FloatArray], FloatArray]
    edges: FloatArray


def _mirrored(points: ArrayLike) -> FloatArray:
    values = np.ravel(np.asarray(points, dtype=float))
    return np.unique(np.concatenate([-values, [0.0], values]))


NOISE_LAWS = {
    "gaussian": _NoiseLaw(
        lambda z: np.exp(-z * z / 2) / np.sqrt(2 * np.pi), _mirrored([1.5, 3, 4.5, 6.5, 9])
    ),
    "laplace": _NoiseLaw(
        lambda z: np.exp(-np.sqrt(2) * np.abs(z)) / np.sqrt(2), _mirrored([2, 5, 9, 14, 20, 28])
    ),
}


def risk_curves(
    theta: ArrayLike,
    alpha: float,
    beta: float,
    lam: float,
    *,
    noise: str = "gaussian",
    sigma: float | None = None,
) -> RiskCurves:
    """The ESR's squared bias, variance and risk at each true coefficient.

    Parameters
    ----------
    theta : array
        The true coefficients.
    alpha, beta, lam : float
        The rule's α, β and λ, as in `esr_rule`.
    noise : str
        The law of d − θ: "gaussian" or "laplace".
    sigma : float, optional
        Its SD. The default, 1/√λ, makes the Laplace law the one that the rule itself assumes.

    Returns
    -------
    RiskCurves

    Examples
    --------
    >>> from esr_core import risk_curves
    >>> risk_curves([0, 3], alpha=0.9, beta=6, lam=1).risk.round(2)
    array([0.04, 3.22])
    """
    alpha, beta, lam = number(alpha, "alpha"), number(beta, "beta"), number(lam, "lam")
    within(alpha, "alpha", below=1)
    positive(lam, "lam")
    return rule_risk(
        partial(esr_rule, alpha=alpha, beta=beta, lam=lam),
        theta,
        noise=noise,
        sigma=lam**-0.5 if sigma is None else sigma,
        breaks=esr_breaks(alpha, beta, lam),
    )


def esr_breaks(alpha: float, beta: float, lam: float) -> FloatArray:
    """Values of |d| between which the ESR is smooth: its rise from zero, and its bend at β."""
    rate = np.sqrt(2 * lam)
    t = beta * rate
    rise = np.arange(3.0, np.log1p(t * alpha / (1 - alpha)) + 21, 3.0)
    bend = t - 2.0 ** np.arange(-1, np.log2(max(t, 1.0)))
    inside = np.concatenate([rise, bend])
    return np.append(inside[(inside > 0) & (inside < t)] / rate, beta)


def rule_risk(
    rule: Callable[[FloatArray], FloatArray],
    theta: ArrayLike,
    *,
    sigma: float,
    noise: str = "gaussian",
    breaks: ArrayLike = (),
) -> RiskCurves:
    """The risk curves of any odd rule. `breaks` are the |d| at which it jumps or bends sharply."""
    law = NOISE_LAWS[one_of(noise, "noise", NOISE_LAWS)]
    sigma = float(positive(number(sigma, "sigma"), "sigma"))
    theta = as_floats(theta, "theta")
    if not np.isfinite(theta).all():
        raise EsrError("theta must be finite.")
    # The curves are even, so a symmetric grid costs half.
    sizes, where = np.unique(np.abs(theta), return_inverse=True)
    moments = np.empty((2, sizes.size))
    for start in range(0, sizes.size, _THETAS_AT_ONCE):
        part = slice(start, start + _THETAS_AT_ONCE)
        moments[:, part] = _bias_and_variance(rule, sizes[part], sigma, law, _mirrored(breaks))
    bias, variance = moments[:, where.reshape(theta.shape)]
    return RiskCurves(theta, bias**2, variance, bias**2 + variance)


def _bias_and_variance(
    rule: Callable[[FloatArray], FloatArray],
    theta: FloatArray,
    sigma: float,
    law: _NoiseLaw,
    breaks: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    rule_edges = np.clip((breaks - theta[:, None]) / sigma, law.edges[0], law.edges[-1])
    edges = np.sort(np.hstack([rule_edges, np.tile(law.edges, (theta.size, 1))]))
    widths = np.diff(edges)
    row, panel = np.nonzero(widths)
    half = widths[row, panel, None] / 2
    z = edges[row, panel, None] + half * (_NODES + 1)
    weights = half * _WEIGHTS * law.density(z)
    total = np.bincount(row, weights.sum(axis=1))

    def expectation(values: FloatArray) -> FloatArray:
        return np.bincount(row, (weights * values).sum(axis=1)) / total

    error = rule(theta[row, None] + sigma * z) - theta[row, None]
    bias = expectation(error)
    return bias, expectation((error - bias[row, None]) ** 2)
