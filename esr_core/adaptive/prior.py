"""A spike and Epanechnikov slabs under Gaussian noise: its fit by EM, and its rule as a table.

Everything is in units of the noise SD. |d| is tabulated on an even grid up to `REACH`, beyond
which a coefficient is plainly signal and is left alone.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from esr_core.elicitation import Parameters
from esr_core.support.checks import FloatArray
from esr_core.wavelets.transform import Decomposition

SLAB_WIDTHS = np.array([2.0, 4.0, 8.0, 16.0, 32.0, 128.0])
REACH = 12
NODES_PER_SIGMA = 3
GRID = np.arange(REACH * NODES_PER_SIGMA + 1) / NODES_PER_SIGMA
WEIGHT_NAMES = ("alpha", *(f"slab_{width:g}" for width in SLAB_WIDTHS))

_LAST_NODE = GRID.size - 1
# A bin is half a step wide. The first holds only what lies beyond the grid, as the last does.
_BIN_STARTS = np.arange(-2 * _LAST_NODE - 1, 2 * _LAST_NODE + 1) / 2
_NEAREST_NODE = 1.0 * (np.abs(np.round(_BIN_STARTS + 0.25))[:, None] == np.arange(GRID.size))

_EM_STEPS, _SETTLING_STEPS, _MOMENTUM = 40, 2, 0.85
_START = np.append(0.7, np.full(SLAB_WIDTHS.size, 0.3 / SLAB_WIDTHS.size))
_ADD_UP = np.ones((_START.size, 1))
# Keeps every weight above zero, so that no coefficient is impossible.
_LEAST_COUNT = 1e-5
# These were tuned once, on the signals of benchmarks/accuracy.py.
_COARSE = 16.0
_SPARSE = 20.0
_SHARED = 0.63


def _component_tables() -> tuple[FloatArray, FloatArray, FloatArray]:
    """For the spike and each slab, on the grid: d's density, and two moments of d − θ given d."""
    nodes, weights = np.polynomial.legendre.leggauss(160)
    width = SLAB_WIDTHS[:, None, None]
    half = np.minimum(width, REACH + 8)
    noise = GRID[:, None] - half * nodes
    joint = half * weights * 0.75 / width * (1 - (half * nodes / width) ** 2)
    joint = joint * np.exp(-(noise**2) / 2) / np.sqrt(2 * np.pi)
    density = np.vstack([np.exp(-(GRID**2) / 2) / np.sqrt(2 * np.pi), joint.sum(axis=-1)])
    removal = np.vstack([GRID, (joint * noise).sum(axis=-1) / density[1:]])
    square = np.vstack([GRID**2, (joint * noise**2).sum(axis=-1) / density[1:]])
    # The last node stands for everything beyond it.
    edge = np.minimum(REACH / SLAB_WIDTHS, 1)
    density[1:, -1] += NODES_PER_SIGMA * (0.5 - 0.75 * edge + 0.25 * edge**3)
    removal[:, [0, -1]] = 0
    square[:, -1] = 1
    return density, removal, square


_DENSITY, _REMOVAL, _SQUARE = _component_tables()


def grid_position(z: FloatArray) -> FloatArray:
    """Where each z lies on the grid and its mirror image, in steps."""
    position = z * NODES_PER_SIGMA
    return position.clip(-_LAST_NODE - 0.25, _LAST_NODE, out=position)


def bins(position: FloatArray, band: NDArray[np.int16] | int = 0) -> NDArray[np.intp]:
    """A number for each band and half step of the grid.

    Half steps tell both the nearest node, for counting, and the node below, for interpolating.
    """
    shifted = position - float(_BIN_STARTS[0])
    shifted *= 2
    half_steps = shifted.astype(np.int16)
    half_steps += band * _BIN_STARTS.size
    return half_steps.astype(np.intp)


def histograms(bin_numbers: NDArray[np.intp], bands: int) -> FloatArray:
    """For each band, how many coefficients are nearest in size to each node."""
    counts = np.bincount(bin_numbers, minlength=bands * _BIN_STARTS.size)
    return counts.reshape(bands, -1) @ _NEAREST_NODE


def interpolated(
    tables: FloatArray, position: FloatArray, bin_numbers: NDArray[np.intp]
) -> tuple[FloatArray, FloatArray]:
    """Each band's table, as an odd function, at these positions; and its rise in a step there."""
    below = np.floor(_BIN_STARTS).astype(np.intp)
    left, right = (
        np.sign(node) * tables[..., np.abs(node).clip(max=_LAST_NODE)]
        for node in (below, below + 1)
    )
    rises = right - left
    lines = np.array([left - rises * below, rises], position.dtype).reshape(2, -1)
    # "wrap" is the fastest mode, and no number is out of range.
    values, rise = (line.take(bin_numbers, mode="wrap") for line in lines)
    values += rise * position
    return values, rise


def coarse_counts(sizes: FloatArray) -> FloatArray:
    """Imagined coefficients from the wide slabs, for levels with too few of their own to fit.

    They fade as 1/size², so like the paper's α(j) they expect signal on the coarsest levels.
    """
    imagined = (_COARSE / np.maximum(sizes, 0.5)) ** 2
    return np.outer(imagined, np.append(0, SLAB_WIDTHS / SLAB_WIDTHS.sum()))


def sparse_counts(sizes: FloatArray) -> FloatArray:
    """Imagined zeros, which keep a narrow band silent unless it holds a clear rhythm."""
    return np.outer(np.full(sizes.size, _SPARSE), np.arange(_START.size) == 0)


def shared_with_neighbours(counts: FloatArray) -> FloatArray:
    """Each narrow band's histogram plus a part of the others', since a spectrum changes slowly."""
    band = np.arange(len(counts))
    return _SHARED ** np.abs(band[:, None] - band) @ counts


def fit_weights(counts: FloatArray, imagined: FloatArray) -> FloatArray:
    """The weights of spike and slabs for each row of `counts`, a histogram of |d| on the grid."""
    weights = np.tile(_START, (len(counts), 1))
    imagined = imagined + _LEAST_COUNT
    momentum = np.ones_like(weights)
    for step in range(_EM_STEPS):
        updated = weights * ((counts / (weights @ _DENSITY)) @ _DENSITY.T) + imagined
        if step < _EM_STEPS - _SETTLING_STEPS:
            # Plain EM creeps along a ridge. Repeating most of the last move is five times as fast.
            updated *= momentum
        updated /= updated @ _ADD_UP
        momentum = np.minimum(np.maximum(updated / weights, 0.5), 2) ** _MOMENTUM
        weights = updated
    return weights


def removal_table(weights: FloatArray) -> FloatArray:
    """|d| minus the posterior mean, on the grid."""
    return (weights @ (_DENSITY * _REMOVAL)) / (weights @ _DENSITY)


def mixture_rule(d: FloatArray, sigma: float, **weights: float) -> FloatArray:
    """The posterior mean under the weights named in `WEIGHT_NAMES`."""
    table = removal_table(np.array([weights[name] for name in WEIGHT_NAMES]))
    return d - np.sign(d) * sigma * np.interp(np.abs(d) / sigma, GRID, table)


def squared_error(d: FloatArray, estimate: FloatArray, fitted: Parameters) -> FloatArray:
    """E[(estimate − θ)² | d] under a level's prior from `fit_mixture`, for any estimate."""
    weights, sigma = np.array([fitted[name] for name in WEIGHT_NAMES]), fitted["sigma"]
    removal = removal_table(weights)
    variances = (weights @ (_DENSITY * _SQUARE)) / (weights @ _DENSITY) - removal**2
    size = np.abs(d) / sigma
    mean = d - np.sign(d) * sigma * np.interp(size, GRID, removal)
    return sigma**2 * np.interp(size, GRID, variances) + (estimate - mean) ** 2


def mixture_breaks(sigma: float, **weights: float) -> FloatArray:
    return sigma * GRID


def fit_mixture(data: Decomposition, sigmas: Sequence[FloatArray]) -> dict[int, Parameters]:
    """The prior fitted to each level of one signal's ordinary transform."""
    levels = list(zip(data.details, sigmas, strict=True))
    sizes = data.signal.size / 2.0 ** np.arange(len(levels), 0, -1)
    shares = np.vstack([histograms(bins(grid_position(d / s)), 1) / d.size for d, s in levels])
    weights = fit_weights(shares * sizes[:, None], coarse_counts(sizes))
    return {
        j: {"sigma": sigmas[j], **dict(zip(WEIGHT_NAMES, row, strict=True))}
        for j, row in enumerate(weights)
    }
