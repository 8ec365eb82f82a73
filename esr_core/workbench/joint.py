"""Channels denoised together, in fixed blocks so that a long file needs little memory."""

import threading
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from esr_core.denoising import denoise_window
from esr_core.recordings import Channel, Recording
from esr_core.workbench.channels import (
    denoise_keywords,
    notch_warnings,
    notched,
    segments_within,
    treated_length,
)
from esr_core.workbench.cleaned import Cleaned, Piece, joined
from esr_core.workbench.settings import Settings

_BLOCK_CELLS = 2**22
_SHORTEST_BLOCK = 2**15
# On each side of a block, for the wavelets to reach into and the notch to settle in.
_MARGIN, _MARGIN_SECONDS = 2048, 4
_BLOCKS_KEPT = 2


class JointGroup:
    """Channels of one rate and length."""

    def __init__(self, recording: Recording, settings: Settings, indices: tuple[int, ...]) -> None:
        self.indices, self._first = indices, recording.channels[indices[0]]
        self._block = partial(_block, {i: recording.channels[i] for i in indices}, settings)
        self.length = treated_length(self._first, settings)
        self._held = lru_cache(_BLOCKS_KEPT)(self._block)
        self._lock = threading.Lock()

    def window(self, start: int, stop: int) -> Piece:
        with self._lock:
            blocks = [self._held(*block).channels for block in self._blocks(start, stop)]
        return Piece({i: joined([b[i] for b in blocks]).part(start, stop) for i in self.indices})

    def pieces(self) -> Iterator[Piece]:
        return (self._block(*block) for block in self._blocks(0, self.length))

    def _blocks(self, start: int, stop: int) -> Iterator[tuple[range, range]]:
        """Each block that `start:stop` touches, and the same with its margins."""
        longest = max(_SHORTEST_BLOCK, _BLOCK_CELLS // len(self.indices))
        margin = max(_MARGIN, round(_MARGIN_SECONDS * (self._first.rate or 0)))
        for first, end in segments_within(self._first, start, stop, self.length):
            count = -(-(end - first) // longest)
            for number in range(count):
                low, high = (first + (end - first) * n // count for n in (number, number + 1))
                if low < stop and high > start:
                    yield range(low, high), range(max(first, low - margin), min(end, high + margin))


def _block(channels: dict[int, Channel], settings: Settings, own: range, wide: range) -> Piece:
    warnings = notch_warnings(next(iter(channels.values())), settings)
    rows = np.array([notched(each, settings, wide.start, wide.stop) for each in channels.values()])
    keywords = denoise_keywords(settings, 1.0)
    start, stop = own.start - wide.start, own.stop - wide.start
    if rows.shape[1] > len(rows):
        results = denoise_window(rows, start, stop, joint=True, **keywords).channels
    else:
        # So few samples cannot show what the channels share.
        results = tuple(denoise_window(row, start, stop, **keywords) for row in rows)
    return Piece(
        {
            index: Cleaned(
                own.start,
                each.signal,
                each.sigma,
                (*warnings, *each.warnings),
                remedy=each.remedy,
            )
            for index, each in zip(channels, results, strict=True)
        }
    )
