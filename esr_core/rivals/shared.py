"""What the spike-and-slab rivals have in common."""

from collections.abc import Sequence

import numpy as np

from esr_core.elicitation import Parameters, elicit_alpha, shrunk_levels
from esr_core.support.checks import FloatArray
from esr_core.wavelets.transform import Decomposition


def spike_parameters(
    data: Decomposition, sigmas: Sequence[FloatArray], *, j0: int, ell: float, gamma: float
) -> dict[int, Parameters]:
    """α(j) and σ for each level from J₀."""
    return {
        j: {"alpha": elicit_alpha(j, j0=j0, ell=ell, gamma=gamma), "sigma": sigmas[j]}
        for j in shrunk_levels(data, j0)
    }


def variance_ratio(data: Decomposition, sigma: FloatArray) -> FloatArray:
    """var(y)/σ², which is about 1 + SNR²."""
    return (data.signal / sigma).var(axis=-1, ddof=1, keepdims=True)


def breaks_around(centre: float, step: float, *, steps: int = 12) -> FloatArray:
    """Breaks for a rule that turns near `centre`: even steps to each side, then doubling ones."""
    offsets = step * np.concatenate([np.arange(steps), steps * 2.0 ** np.arange(12)])
    points = np.concatenate([centre - offsets, centre + offsets])
    return points[points > 0]
