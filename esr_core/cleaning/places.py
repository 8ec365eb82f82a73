"""Where a recording is cut into blocks. It depends on the recording alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from esr_core.cleaning.drift import SETTLING_PERIODS
from esr_core.support.checks import FloatArray

# Long enough to learn the background, and short enough for it to stay the same.
_BLOCK_SECONDS = 130
# Very many channels at a high rate get shorter blocks, for the sake of memory.
_SHORTEST_BLOCK_SECONDS, _MOST_VALUES = 30, 2**23
_MARGIN_SECONDS, _FADE_SECONDS = 6, 0.5


@dataclass(frozen=True)
class Place:
    """A block gives `core`, fades over `reach`, and reads `seen`. Its segment has an `onset`."""

    core: range
    reach: range
    seen: range
    onset: float
    first: int

    def fade(self, part: range) -> FloatArray:
        """Its weight at those samples. Those of neighbours add up to 1."""
        weights, middles = np.ones(len(part)), np.arange(part.start, part.stop) + 0.5
        for edge, end in ((self.core.start, self.reach.start), (self.core.stop, self.reach.stop)):
            if edge != end:
                weights *= np.clip((middles - end) / (2 * (edge - end)), 0, 1)
        return weights


def cut(
    segment: tuple[float, int, int], rate: float, channels: int, highpass: float | None
) -> Iterator[Place]:
    onset, first, last = segment
    # A slow signal still needs some samples in a block.
    pace = max(rate, 16)
    seconds = np.clip(_MOST_VALUES / channels / pace, _SHORTEST_BLOCK_SECONDS, _BLOCK_SECONDS)
    margin = round(pace * max(_MARGIN_SECONDS, SETTLING_PERIODS / (highpass or np.inf)))
    fade, count = round(pace * _FADE_SECONDS), -(-(last - first) // round(seconds * pace))
    for start, stop in pairwise(np.linspace(first, last, count + 1).astype(int).tolist()):
        reach, seen = (range(max(start - by, first), min(stop + by, last)) for by in (fade, margin))
        yield Place(range(start, stop), reach, seen, onset, first)


def shared(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))
