"""Data rounded so coarsely that most neighbours are equal, which hides their noise."""

import numpy as np

from esr_core.support.checks import FloatArray

_PROBES = 1024
_FEWEST_STEPS = 8


def coarse_step(y: FloatArray) -> float:
    """The step to which `y` was rounded, or 0 unless that is coarse beside its changes.

    Such a signal flickers between neighbouring values, or creeps through them. A switch has only
    two, and a counter steps at regular times: both are exact.
    """
    stride = y.size // _PROBES | 1
    is_still = y[1::stride] == y[:-1:stride]
    if np.count_nonzero(is_still) <= is_still.size / 4:
        return 0.0
    changes = np.diff(y)
    places = np.flatnonzero(np.abs(changes) > 0)
    if places.size < _FEWEST_STEPS:
        return 0.0
    step = float(np.quantile(np.abs(changes[places]), 0.15, method="lower"))
    sizes = np.abs(changes[places]) / step
    # A few stray values, and decimals cut off in a file, do not undo the grid.
    if np.mean(np.abs(sizes - np.maximum(np.round(sizes), 1)) < 0.05) < 0.95:
        return 0.0
    waits, is_one = np.diff(places), sizes < 1.5
    turns = (np.diff(np.sign(changes[places])) != 0) & is_one[1:] & is_one[:-1]
    flickers = np.count_nonzero(turns & (waits <= 2)) >= max(4, 0.03 * places.size)
    is_regular = np.mean(np.abs(waits - np.median(waits)) <= 1) > 0.8
    levels = (np.nanmax(y) - np.nanmin(y)) / step + 1
    creeps = is_one.mean() > 0.55 and not is_regular
    return step if (flickers and levels > 2.5) or (creeps and levels > 4.5) else 0.0


def rounding_sd(y: FloatArray) -> float:
    """The least σ that smooths the steps of coarse rounding away, or 0 if there are none.

    The error's own SD is 0.29 steps. It is slow, so its few levels hold more than their share.
    """
    if not (step := coarse_step(y)):
        return 0.0
    waits = np.diff(np.flatnonzero(np.abs(np.diff(y)) > 0))
    return step * max(0.5, float(np.sqrt(np.median(waits))) / 6)
