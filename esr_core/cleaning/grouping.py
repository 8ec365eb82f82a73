"""Joins what was found in overlapping windows into repairs, each with a start and an end."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import scipy

from esr_core.cleaning.repairs import Repair
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import runs

# A repair reaches as far as it exceeds this share of the background's SD.
FLOOR = 0.1
RAMP = 0.15
PEAK = 0.7


def grouped(
    pieces: Sequence[Repair], size: int, hop: int, usual: float, blinks: Sequence[int]
) -> Iterator[Repair]:
    """`pieces` are of one kind, `usual` is the background's SD, and each blink is a repair."""
    height = np.zeros(size)
    for piece in pieces:
        height[piece.span] += np.abs(piece.waves[0])
    ramp = round(RAMP * hop)
    core = scipy.ndimage.maximum_filter1d(height > FLOOR * usual, 2 * ramp + 1)
    gate = scipy.ndimage.uniform_filter1d(core.astype(float), ramp | 1).round(9)
    for start, stop in zip(*runs(gate > 0), strict=True):
        peaks = [peak for peak in blinks if start <= peak < stop]
        if height[start:stop].max() < PEAK * usual and not peaks:
            continue
        cuts = [(a + b) // 2 for a, b in pairwise(peaks)]
        for first, last in pairwise([start, *cuts, stop]):
            yield _cut(pieces, int(first), gate[first:last])


def _cut(pieces: Sequence[Repair], start: int, gate: FloatArray) -> Repair:
    stop = start + gate.size
    inside = [piece for piece in pieces if piece.start < stop and piece.stop > start]
    count = len(inside[0].maps)
    # Very many pieces take less room as channels.
    as_channels = len(inside) > count
    maps = np.eye(count) if as_channels else np.hstack([piece.maps for piece in inside])
    waves = np.zeros((maps.shape[1], gate.size))
    for index, piece in enumerate(inside):
        wave = piece.waves[:, max(start - piece.start, 0) : stop - piece.start]
        there = waves[:, max(piece.start - start, 0) :][:, : wave.shape[1]]
        if as_channels:
            there += piece.maps @ wave
        else:
            there[index] = wave[0]
    return Repair(inside[0].kind, start, maps, waves * gate)
