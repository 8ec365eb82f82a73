"""A signal of any length, as circular blocks for the estimator.

A short signal is one block, and its result does not depend on shifts. A long one is cut at places
that depend on its length alone, so a window of it comes out the same as in the whole.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from esr_core.adaptive.bands import Layout
from esr_core.adaptive.estimator import ALL_STEPS, Steps, estimate_noise
from esr_core.support.checks import FloatArray
from esr_core.support.threads import threaded_map
from esr_core.wavelets.gaps import reflected

_LONGEST_UNTHINNED = 8192
_LONGEST_BLOCK = 2**16
# Each block sees so much of its neighbours, and fades into them over ±_FADE samples.
_MARGIN = 1024
_FADE = 256
# Blocks come in multiples of this, so that their levels can be halved again and again.
_GRAIN = 2048
# float32 is faster, and its rounding is a thousandth of the noise for values up to this many SDs.
_FLOAT32_RANGE = 1e4
# The slope at an end is taken between the outermost two of so many parts.
_END_PARTS = 32


def smooth(
    y: FloatArray,
    octave_sds: Sequence[float],
    boundary: str,
    window: range,
    steps: Steps = ALL_STEPS,
) -> FloatArray:
    """The denoised samples in `window`, given the noise SD of each octave, finest first."""
    shares = 0.5 ** np.arange(1, len(octave_sds) + 1)
    shares[-1] *= 2
    sigma = float(np.sqrt(shares @ np.square(octave_sds)))
    colour = tuple(sd / sigma for sd in octave_sds)
    if y.size > _LONGEST_UNTHINNED:
        return _smooth_in_blocks(y, sigma, colour, boundary, window, steps)
    circle = y if boundary == "periodic" else _extended(y, 0, 2 * y.size, boundary)
    layout = Layout(circle.size, y.size, False, colour)
    noise = estimate_noise((circle - circle.mean()) / sigma, layout, steps)
    return (y - sigma * noise[: y.size])[window.start : window.stop]


def _smooth_in_blocks(
    y: FloatArray,
    sigma: float,
    colour: tuple[float, ...],
    boundary: str,
    window: range,
    steps: Steps,
) -> FloatArray:
    count = -(-y.size // (_LONGEST_BLOCK - 2 * _MARGIN))
    stride = -(-y.size // count)
    size = _GRAIN * scipy.fft.next_fast_len(-(-(stride + 2 * _MARGIN) // _GRAIN), real=True)
    fade_in = (np.arange(2 * _FADE) + 0.5) / (2 * _FADE)

    def faded_noise(start: int) -> FloatArray:
        """The noise from `start − _FADE` to `start + stride + _FADE`."""
        block = _extended(y, start - _MARGIN, size, boundary)
        block = (block - block.mean()) / sigma
        dtype = np.float32 if max(block.max(), -block.min()) < _FLOAT32_RANGE else np.float64
        noise = estimate_noise(block.astype(dtype), Layout(size, size, True, colour, dtype), steps)
        noise = sigma * noise[_MARGIN - _FADE : _MARGIN + stride + _FADE].astype(np.float64)
        if start > 0:
            noise[: 2 * _FADE] *= fade_in
        if start + stride < y.size:
            noise[-2 * _FADE :] *= fade_in[::-1]
        return noise

    starts = [
        start
        for start in range(0, y.size, stride)
        if start - _FADE < window.stop and start + stride + _FADE > window.start
    ]
    signal = y[window.start : window.stop].copy()
    for start, noise in zip(starts, threaded_map(faded_noise, starts), strict=True):
        offset = start - _FADE - window.start
        noise = noise[max(-offset, 0) : signal.size - offset]
        signal[max(offset, 0) :][: noise.size] -= noise
    return signal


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
