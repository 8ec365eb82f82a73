"""Signals of any length, as circular blocks for the estimator.

A short signal is one block, and its result does not depend on shifts. A long one is cut at places
that depend on its length alone, so a window of it comes out the same as in the whole.
"""

from collections.abc import Callable

import numpy as np
import scipy

from esr_core.adaptive.bands import Layout
from esr_core.support.checks import FloatArray
from esr_core.support.threads import threaded_map
from esr_core.wavelets.gaps import reflected

# Takes a centred block, signals × samples, and gives any number of rows as long as the block.
Work = Callable[[FloatArray, Layout], FloatArray]

_LONGEST_UNTHINNED = 8192
_LONGEST_BLOCK = 2**16
# Each block sees so much of its neighbours, and fades into them over ±_FADE samples.
_MARGIN = 1024
_FADE = 256
# Blocks come in multiples of this, so that their levels can be halved again and again.
_GRAIN = 2048
# The slope at an end is taken between the outermost two of so many parts.
_END_PARTS = 32


def in_blocks(work: Work, rows: FloatArray, boundary: str, window: range) -> FloatArray:
    """What `work` gives for the samples in `window`, with neighbouring blocks faded together."""
    length = rows.shape[-1]

    def block(start: int, size: int) -> FloatArray:
        samples = np.array([_extended(y, start, size, boundary) for y in rows])
        samples -= samples.mean(axis=-1, keepdims=True)
        return samples

    if length <= _LONGEST_UNTHINNED:
        size = length if boundary == "periodic" else 2 * length
        return work(block(0, size), Layout(size, length, False))[:, window.start : window.stop]

    count = -(-length // (_LONGEST_BLOCK - 2 * _MARGIN))
    stride = -(-length // count)
    size = _GRAIN * scipy.fft.next_fast_len(-(-(stride + 2 * _MARGIN) // _GRAIN), real=True)
    fade_in = (np.arange(2 * _FADE) + 0.5) / (2 * _FADE)

    def faded(start: int) -> FloatArray:
        """From `start − _FADE` to `start + stride + _FADE`."""
        done = work(block(start - _MARGIN, size), Layout(size, size, True))
        done = done[:, _MARGIN - _FADE : _MARGIN + stride + _FADE]
        if start > 0:
            done[:, : 2 * _FADE] *= fade_in
        if start + stride < length:
            done[:, -2 * _FADE :] *= fade_in[::-1]
        return done

    starts = [
        start
        for start in range(0, length, stride)
        if start - _FADE < window.stop and start + stride + _FADE > window.start
    ]
    joined = None
    for start, done in zip(starts, threaded_map(faded, starts), strict=True):
        if joined is None:
            joined = np.zeros((len(done), len(window)))
        offset = start - _FADE - window.start
        done = done[:, max(-offset, 0) : len(window) - offset]
        joined[:, max(offset, 0) :][:, : done.shape[-1]] += done
    assert joined is not None
    return joined


def _extended(y: FloatArray, start: int, size: int, boundary: str) -> FloatArray:
    """`size` samples with the noise of those from `start`, which may reach past either end."""
    if start >= 0 and start + size <= y.size:
        return y[start : start + size]
    index = np.arange(start, start + size)
    if boundary == "periodic":
        return y[index % y.size]
    first = max(start, 0)
    inside = _without_drift(y[first : start + size])
    return inside[reflected(index - first, inside.size)]


def _without_drift(y: FloatArray) -> FloatArray:
    """`y` less the line that joins its ends, if both ends slope with it.

    A mirror would fold that slope into a corner. Level ends, as of a staircase, are left alone.
    """
    width = y.size // _END_PARTS
    if width == 0:
        return y
    ends = np.concatenate([y[: 2 * width], y[-2 * width :]]).reshape(2, 2, width).mean(axis=-1)
    slopes = (ends[:, 1] - ends[:, 0]) / width
    slope = (ends[1, 1] - ends[0, 0]) / (y.size - width)
    return y - slope * np.arange(y.size) if (abs(slopes - slope) < abs(slope) / 2).all() else y
