"""Grids for drawing a rule, and risk curves cheap enough to compute for a whole slider."""

from functools import cache

import numpy as np

from esr_core.risk import NOISE_LAWS, RiskCurves
from esr_core.support.checks import FloatArray

# A rule does its work within a few σ of zero, so grids are even there and open out beyond.
_EVEN_WITHIN = 6.0
_NOISE_NODES = 32


def half_grid(reach: float, sigma: float, count: int) -> FloatArray:
    """`count` points from 0 to `reach`."""
    knee = _EVEN_WITHIN * sigma
    return knee * np.sinh(np.arange(count) * (np.arcsinh(reach / knee) / (count - 1)))


def odd(half: FloatArray) -> FloatArray:
    """Values from 0 upward, continued below 0 as an odd function."""
    return np.concatenate([-half[..., :0:-1], half], axis=-1)


def even(half: FloatArray) -> FloatArray:
    return np.concatenate([half[..., :0:-1], half], axis=-1)


def rough_risk(
    d: FloatArray, rules: FloatArray, theta: FloatArray, *, sigma: float, noise: str
) -> RiskCurves:
    """Risk curves of odd rules tabulated at `d` ≥ 0, one a row, good to about a line's width.

    `d` should reach several σ beyond `theta`; past its end a rule is taken as constant.
    """
    z, weights = _noise_nodes(noise)
    d, rules = odd(d), odd(rules)
    place = np.interp(theta[:, None] + sigma * z, d, np.arange(d.size))
    left = np.minimum(place.astype(np.intp), d.size - 2)
    estimates = np.diff(rules).take(left, axis=-1)
    estimates *= place - left
    estimates += rules.take(left, axis=-1)
    mean = estimates @ weights
    estimates *= estimates
    variance = np.maximum(estimates @ weights - mean**2, 0)
    squared_bias = (mean - theta) ** 2
    return RiskCurves(theta, squared_bias, variance, squared_bias + variance)


@cache
def _noise_nodes(noise: str) -> tuple[FloatArray, FloatArray]:
    """Each node stands for one cell of the noise law, at the cell's root mean square."""
    edges = 1.5 * np.sinh(np.linspace(0, 2.2, _NOISE_NODES // 2 + 1))
    z = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(20) + 0.5) / 20
    mass = NOISE_LAWS[noise].density(z) * np.diff(edges)[:, None]
    nodes, weights = np.sqrt((mass * z * z).sum(axis=1) / mass.sum(axis=1)), mass.sum(axis=1)
    return np.r_[-nodes[::-1], nodes], np.r_[weights[::-1], weights] / (2 * weights.sum())


def halving_point(d: FloatArray, rule: FloatArray) -> float | None:
    """The first `d` > 0 at which the rule keeps half of it, or None if it never does."""
    surplus = rule[1:] - d[1:] / 2
    if not (surplus >= 0).any():
        return None
    first = int(np.argmax(surplus >= 0))
    if first == 0:
        return 0.0
    return float(np.interp(0, surplus[first - 1 : first + 1], d[first : first + 2]))


def universal_threshold(sigma: float, n: int) -> float:
    """σ√(2 ln n), which n values of pure noise rarely exceed."""
    return float(sigma * np.sqrt(2 * np.log(n)))
