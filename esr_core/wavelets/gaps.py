"""Missing and flat stretches: found, and bridged so that a transform can cross them."""

import numpy as np
from numpy.typing import NDArray

from esr_core.support.checks import FloatArray
from esr_core.wavelets.rounding import coarse_step

BoolArray = NDArray[np.bool_]

# So many equal samples in a row are a dropout, padding or clipping. They hold no noise.
FLAT_RUN = 32
_SHORT_GAP = 8
_STEPS_INTO_A_HOLE = 3.5


def find_holes(y: FloatArray) -> BoolArray | None:
    """Which samples are NaN or lie in a flat stretch, or None if there are none."""
    holes = np.isnan(y)
    # Any flat stretch covers two neighbours of this sparse grid, which rules most signals out.
    probes = y[:: FLAT_RUN // 2]
    if (probes[1:] == probes[:-1]).any():
        starts, stops = runs(y[1:] == y[:-1])
        long = stops + 1 - starts >= FLAT_RUN
        if long.any() and (step := coarse_step(y)):
            # Coarse rounding is flat too, but it comes and goes a step or two at a time.
            edges = np.clip([starts - 1, stops + 1], 0, y.size - 1)
            long &= (np.abs(y[edges] - y[starts]) > _STEPS_INTO_A_HOLE * step).any(axis=0)
        for start, stop in zip(starts[long], stops[long], strict=True):
            holes[start : stop + 1] = True
    return holes if holes.any() else None


def runs(mask: BoolArray) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each run of True starts and stops."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def bridge(y: FloatArray, holes: BoolArray) -> FloatArray:
    """A copy of `y` with each hole filled by mirroring the samples on either side of it.

    Each side then sees a symmetric boundary, and the filling is as noisy as the rest. The two
    mirror images fade into each other in the middle of the hole.
    """
    known = y[~holes]
    starts, stops = runs(holes)
    lengths = stops - starts
    filled_before = np.cumsum(lengths) - lengths
    known_before = np.repeat(starts - filled_before, lengths)
    length = np.repeat(lengths, lengths)
    depth = np.arange(length.size) - np.repeat(filled_before, lengths)

    from_left = known[reflected(known_before - 1 - depth, known.size)]
    from_right = known[reflected(known_before + length - 1 - depth, known.size)]
    fade = np.maximum(length / 8, np.minimum(length, _SHORT_GAP))
    right_share = np.clip((depth + 0.5 - length / 2) / fade + 0.5, 0, 1)
    right_share[known_before == 0] = 1
    right_share[known_before == known.size] = 0

    bridged = y.copy()
    bridged[holes] = from_left + right_share * (from_right - from_left)
    return bridged


def without_long_holes(bridged: FloatArray, holes: BoolArray) -> FloatArray:
    """The samples to judge the noise by. Cutting out short holes too would only add jumps."""
    starts, stops = runs(holes)
    lengths = stops - starts
    keep = ~holes
    keep[holes] = np.repeat(lengths <= _SHORT_GAP, lengths)
    return bridged[keep]


def reflected(index: NDArray[np.intp], size: int) -> NDArray[np.intp]:
    """Indices past either end, mirrored back into the array."""
    index = index % (2 * size)
    return np.minimum(index, 2 * size - 1 - index)
