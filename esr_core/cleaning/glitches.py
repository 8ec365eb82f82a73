"""Single samples that are far off. They are mended first, since any filter would spread them."""

import numpy as np
from numpy.typing import NDArray

from esr_core.cleaning.repairs import Repair
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import runs

_REACH = 8
# A glitch jumps by so many of the channel's usual steps,
_USUAL_STEPS = 12
# and is so many times further out than all but two of the samples around it.
_TIMES_FURTHER = 6


def find_glitches(rows: FloatArray) -> list[Repair]:
    """One repair for each moment, with all the channels that glitch then."""
    if rows.shape[1] <= 2 * _REACH:
        return []
    found = [_glitches_in(y) for y in rows]
    anywhere = np.zeros(rows.shape[1], bool)
    anywhere[np.concatenate(found)] = True
    moments = np.flatnonzero(anywhere)
    errors = np.zeros((len(rows), moments.size))
    for error, y, places in zip(errors, rows, found, strict=True):
        if places.size:
            sound = np.delete(np.arange(y.size), places)
            error[np.searchsorted(moments, places)] = y[places] - np.interp(places, sound, y[sound])
    return [
        Repair("glitch", start, errors[:, first : first + stop - start], np.eye(stop - start))
        for start, stop in zip(*(edge.tolist() for edge in runs(anywhere)), strict=True)
        for first in [np.searchsorted(moments, start)]
    ]


def _glitches_in(y: FloatArray) -> NDArray[np.intp]:
    steps = np.abs(np.diff(y))
    some = steps[:: steps.size // 4096 + 1]
    usual = np.median(some[some > 0]) if some.any() else np.inf
    jumps = np.flatnonzero(steps > _USUAL_STEPS * usual)
    places = np.union1d(jumps, jumps + 1)
    starts = np.clip(places - _REACH, 0, y.size - 2 * _REACH - 1)
    around = y[starts[:, None] + np.arange(2 * _REACH + 1)]
    level = np.median(around, axis=1)
    third_furthest = np.sort(np.abs(around - level[:, None]), axis=1)[:, -3]
    return places[np.abs(y[places] - level) > _TIMES_FURTHER * np.maximum(third_furthest, usual)]
