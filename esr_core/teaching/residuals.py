"""Whether what was removed looks like white Gaussian noise."""

from dataclasses import dataclass

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import find_holes

_FEWEST = 64
_LAGS = 20
_WINDOWS = 16
_FEWEST_IN_A_WINDOW = 32
# The histogram reaches this many SDs to each side.
REACH = 5.0
_BINS = 40
# A departure must be this many standard errors from chance, and also large enough to matter:
# even a perfect rule takes the noise's coarse levels along, which leaves a slight correlation.
_BEYOND_CHANCE = 4.0
_LEAST_CORRELATION = 0.15
_LEAST_SPREAD_RATIO = 1.6
_LEAST_EXCESS_KURTOSIS = 0.6


@dataclass(frozen=True)
class ResidualCheck:
    """The histogram is of the residual over its SD. `windows` are the samples at their middles."""

    sd: float
    bins: FloatArray
    density: FloatArray
    correlations: FloatArray
    # White noise keeps about 95% of its correlations within this.
    chance: float
    windows: FloatArray
    spreads: FloatArray
    verdict: str


def check_residual(noisy: FloatArray, estimate: FloatArray) -> ResidualCheck | None:
    """None if too little was removed to judge. Gaps and flat stretches are left out."""
    holes = find_holes(noisy)
    known = np.arange(noisy.size) if holes is None else np.flatnonzero(~holes)
    residual = (noisy - estimate)[known]
    n, sd = residual.size, float(residual.std())
    if n < _FEWEST or not sd > 1e-12 * np.ptp(noisy[known]):
        return None
    z = (residual - residual.mean()) / sd
    counts, edges = np.histogram(z, _BINS, (-REACH, REACH))

    in_place = np.zeros(noisy.size)
    in_place[known] = z
    lags = range(1, _LAGS + 1)
    correlations = np.array([in_place[lag:] @ in_place[:-lag] for lag in lags]) / n

    parts = np.array_split(np.arange(n), min(_WINDOWS, n // _FEWEST_IN_A_WINDOW))
    spreads = np.array([np.sqrt(np.mean(z[part] ** 2)) for part in parts])
    return ResidualCheck(
        sd,
        (edges[1:] + edges[:-1]) / 2,
        counts / (n * np.diff(edges)),
        correlations,
        1.96 / np.sqrt(n),
        np.array([known[part].mean() for part in parts]),
        sd * spreads,
        _verdict(z, correlations, parts),
    )


def _verdict(z: FloatArray, correlations: FloatArray, parts: list[np.ndarray]) -> str:
    faults = []
    lag = int(np.abs(correlations).argmax())
    if abs(correlations[lag]) > max(_LEAST_CORRELATION, _BEYOND_CHANCE / np.sqrt(z.size)):
        found = f"{correlations[lag]:.2f}".replace("-", "−")
        faults.append(f"it has a correlation of {found} at lag {lag + 1}")

    # The mean size is less swayed by outliers than the SD. Its log has a variance of 0.57/n.
    sizes = np.maximum([np.abs(z[part]).mean() for part in parts], 1e-3)
    chance = np.exp(1.5 * _BEYOND_CHANCE * np.sqrt(0.57 / parts[0].size))
    if (ratio := sizes.max() / sizes.min()) > max(_LEAST_SPREAD_RATIO, chance):
        faults.append(f"its spread changes along the signal, by a factor of {ratio:.1f}")
        # A changing spread alone would make the tails look heavy.
        z = z / np.interp(np.arange(z.size), [part.mean() for part in parts], sizes)

    excess = np.mean(z**4) / np.mean(z**2) ** 2 - 3
    if excess > max(_LEAST_EXCESS_KURTOSIS, 1.5 * _BEYOND_CHANCE * np.sqrt(24 / z.size)):
        faults.append(f"its tails are heavy (excess kurtosis {excess:.1f})")
    if not faults:
        return "What was removed looks like white noise: uncorrelated, steady and bell-shaped."
    return (
        f"What was removed does not look like white Gaussian noise: {'; '.join(faults)}. "
        "Either the noise is of another kind, or some signal went with it."
    )
