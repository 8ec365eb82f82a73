"""Where a low-pass filter cut a spectrum off."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from esr_core.support.checks import FloatArray
from esr_core.wavelets.quiet import median, rank

_FEWEST_PASS_BINS = 12


def pass_band(spectrum: FloatArray, error: float, fall: float) -> int:
    """How many bins lie below the edge of a low-pass filter, or 0 if there is none."""
    top = int(0.94 * spectrum.size)
    edges, levels = [], []
    tried = _edges(top)
    # No edge can lie where nothing further up is high enough, which rules most of them out.
    highest = np.maximum.accumulate(spectrum[::-1])[::-1]
    for edge in tried[highest[tried * 7 // 8] > fall * spectrum.min()]:
        # A lower quartile, because a rhythm alone is no pass band.
        level = min(rank(spectrum[:edge], 0.25), rank(spectrum[edge * 7 // 8 : edge], 0.5))
        stop = min(2 * edge, top)
        if level > fall * rank(spectrum[stop : stop * 9 // 8], 0.5):
            edges.append(int(edge))
            levels.append(level)
    if not edges:
        return 0

    def corner(slope: float) -> int:
        """Where the spectrum starts to fall faster than 1/f^slope."""
        return edges[np.argmax(np.array(levels) * np.array(edges, dtype=float) ** slope)]

    edge = corner(2.5)
    plateau = spectrum[: int(0.7 * edge)]
    last = plateau[plateau.size * 3 // 4 :]
    # The second bound tells a plateau from a rhythm that stands just before a slope.
    ceiling = min(
        (1.3 + 2 * error / np.sqrt(last.size)) * median(last), 5 * levels[edges.index(edge)]
    )
    if median(plateau) < ceiling:
        return plateau.size
    # With no plateau, signal fills the pass band. Going into the edge errs toward keeping it.
    return min(int(1.1 * corner(6)), top)


@cache
def _edges(top: int) -> NDArray[np.int_]:
    return np.unique(np.geomspace(_FEWEST_PASS_BINS, top, 80).astype(int))
