"""Joins what was found in overlapping windows into repairs, each with a start and an end."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import scipy

from esr_core.cleaning.repairs import Repair
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import runs

# In SDs of the background: a repair reaches as far as it exceeds the first, and is made only if
# it somewhere exceeds the second.
_REACH, _WORTH_MAKING = 0.1, 1.0
_RAMP_SECONDS = 0.15
# A repair that lies mostly within one of over twice its energy is a part of that one.
_PART_SHARE = 0.5


def grouped(
    pieces: Sequence[Repair], size: int, hop: int, usual_sd: float, blinks: Sequence[int]
) -> list[Repair]:
    """`blinks` are the samples where they peak. Each gets its own repair."""
    repairs = []
    for kind in sorted({piece.kind for piece in pieces}):
        alike = [piece for piece in pieces if piece.kind == kind and piece.waves.size]
        peaks = blinks if kind == "blink" else []
        for start, gate in _gates(alike, size, round(_RAMP_SECONDS * hop), usual_sd, peaks):
            whole = _sum(kind, alike, start, start + gate.size)
            repairs.append(Repair(kind, start, whole.maps, whole.waves * gate))
    return _with_parts_absorbed(repairs)


def _gates(
    pieces: Sequence[Repair], size: int, ramp: int, usual_sd: float, peaks: Sequence[int]
) -> Iterator[tuple[int, FloatArray]]:
    """Where each repair starts, and how it fades in and out."""
    height = np.zeros(size)
    for piece in pieces:
        height[piece.span] += np.abs(piece.waves[0]) / usual_sd
    wide = scipy.ndimage.maximum_filter1d(height > _REACH, 2 * ramp + 1)
    gate = scipy.ndimage.uniform_filter1d(wide.astype(float), ramp | 1).round(9)
    for start, stop in zip(*(edges.tolist() for edges in runs(gate > 0)), strict=True):
        inside = [peak for peak in peaks if start <= peak < stop]
        if inside or (not peaks and height[start:stop].max() > _WORTH_MAKING):
            cuts = [(a + b) // 2 for a, b in pairwise(inside)] or _lulls(height, start, stop, ramp)
            cuts = cuts if len(inside) != 1 else []
            yield from ((a, gate[a:b]) for a, b in pairwise([start, *cuts, stop]))


def _lulls(height: FloatArray, start: int, stop: int, ramp: int) -> list[int]:
    """The quietest sample between each two outbursts that only their slow tails connect."""
    loud = scipy.ndimage.maximum_filter1d(height[start:stop], 6 * ramp + 1) > 2 * _WORTH_MAKING
    begins, ends = runs(loud)
    between = zip(start + ends[:-1], start + begins[1:], strict=True)
    return [int(a + height[a:b].argmin()) for a, b in between]


def _with_parts_absorbed(repairs: list[Repair]) -> list[Repair]:
    wholes: list[list[Repair]] = []
    for repair in sorted(repairs, key=lambda each: -each.power.sum()):
        home = next((parts for parts in wholes if _is_part(repair, parts[0])), None)
        if home and repair.kind != "blink":
            home.append(repair)
        else:
            wholes.append([repair])
    return [
        _sum(parts[0].kind, parts, min(p.start for p in parts), max(p.stop for p in parts))
        for parts in wholes
    ]


def _is_part(repair: Repair, whole: Repair) -> bool:
    core = whole.core
    if core.stop <= repair.start or core.start >= repair.stop:
        return False
    within = repair.power[max(core.start - repair.start, 0) : core.stop - repair.start].sum()
    return (
        within > 0.5 * repair.power.sum() and repair.power.sum() < _PART_SHARE * whole.power.sum()
    )


def _sum(kind: str, pieces: Sequence[Repair], start: int, stop: int) -> Repair:
    inside = [piece for piece in pieces if piece.start < stop and piece.stop > start]
    maps = np.hstack([piece.maps for piece in inside])
    # Very many sources take less room as channels.
    as_channels = maps.shape[1] > len(maps)
    waves, row = np.zeros((min(maps.shape), stop - start)), 0
    for piece in inside:
        part = piece.within(slice(start, stop))
        if as_channels:
            waves[:, part.span] += part.removed
        else:
            waves[row : row + len(part.waves), part.span] = part.waves
            row += len(part.waves)
    return Repair(kind, start, np.eye(len(maps)) if as_channels else maps, waves)
