"""Stretches of a channel, reduced to what a screen can show without losing a spike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esr_core.drawing.thinning import envelope
from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray
from esr_core.workbench.channels import breaks_within

T = TypeVar("T")

_PIECES_FOR_A_SCALE = 9


@dataclass(frozen=True, eq=False)
class Window:
    """Samples `start:stop` of a channel, and the `times` at which `reduce` puts its points.

    If `exact`, the points are the samples, with a NaN between segments at `cuts`. Otherwise they
    are the least and the greatest value between each two `cuts`.
    """

    start: int
    stop: int
    times: FloatArray
    exact: bool
    cuts: NDArray[np.intp]

    def reduce(self, samples: FloatArray) -> FloatArray:
        return np.insert(samples, self.cuts, np.nan) if self.exact else envelope(samples, self.cuts)


def window_of(channel: Channel, begin: float, end: float, bins: int) -> Window:
    """The window between two times, in at most about 3 × `bins` points."""
    edges = np.linspace(begin, end, bins + 1)
    cuts = samples_before(channel, edges)
    if cuts[-1] - cuts[0] > 3 * bins:
        times = np.linspace(begin, end, 4 * bins + 1)[1::2]
        return Window(int(cuts[0]), int(cuts[-1]), times, False, cuts - cuts[0])
    # One more sample on each side takes the line to the edges of the plot.
    start, stop = max(0, int(cuts[0]) - 1), min(len(channel), int(cuts[-1]) + 1)
    breaks = np.array(breaks_within(channel, start, stop), np.intp)
    times = channel.times(start, stop)
    return Window(start, stop, np.insert(times, breaks, times[breaks]), True, breaks)


def samples_before(channel: Channel, times: ArrayLike) -> NDArray[np.intp]:
    """How many samples were taken before each time. Without a rate, times are sample numbers."""
    times = np.asarray(times, np.float64)
    if channel.rate is None:
        return np.clip(np.ceil(times), 0, len(channel)).astype(np.intp)
    onsets, starts, stops = np.array([(s.onset, s.start, s.stop) for s in channel.segments]).T
    part = np.maximum(np.searchsorted(onsets, times, side="right") - 1, 0)
    count = starts[part] + np.ceil((times - onsets[part]) * channel.rate - 1e-6)
    return np.clip(count, starts[part], stops[part]).astype(np.intp)


def time_span(channel: Channel) -> tuple[float, float]:
    """From the first sample to one step past the last."""
    return float(channel.times(0, 1)[0]), float(channel.times(-1)[0] + 1 / (channel.rate or 1))


def usual_range(channel: Channel, length: int) -> float:
    """How far the channel usually swings within `length` samples. Zero only if it is flat."""
    starts = np.linspace(0, max(0, len(channel) - length), _PIECES_FOR_A_SCALE).astype(int)
    ranges = [_range(channel.read(start, start + length)) for start in np.unique(starts)]
    moving = [each for each in ranges if each > 0]
    return float(np.median(moving)) if moving else _range(channel.samples)


def round_up(value: float) -> float:
    """The next round number."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 1.5, 2, 3, 4, 6, 8, 10, 15) if step * power >= value)


def spread_out(items: Sequence[T], most: int) -> Sequence[T]:
    """At most so many, at even steps."""
    return items[:: (len(items) - 1) // most + 1 or 1]


def _range(y: FloatArray) -> float:
    return float(np.nan_to_num(np.fmax.reduce(y) - np.fmin.reduce(y)))
