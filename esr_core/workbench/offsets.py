"""Where a channel must sit, once its drift is gone, to stay inside its file's range."""

from collections.abc import Callable, Sequence

import numpy as np

from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray

_PROBES, _PROBE_SECONDS = 24, 4
# The probes miss some peaks, and a high-pass adds an undershoot to those that it keeps.
_SPARE = 2


def offsets(channels: Sequence[Channel], cleaned: Callable[[], FloatArray] | None) -> list[float]:
    """For each channel, zero if its range has room around zero, or else a level that has.

    `cleaned` gives all the cleaned rows, if that is cheap. Otherwise probes of the original stand
    in for them, so that a window need not wait for the whole.
    """
    probed = {row: _probe(each) for row, each in enumerate(channels) if _may_need_one(each)}
    levels = [0.0] * len(channels)
    if not (known := {row: probe for row, probe in probed.items() if probe}):
        return levels
    rows = cleaned() if cleaned else None
    # A flat channel may be rebuilt from the others, and then swings as they do.
    least = np.median([probe[1:] for probe in known.values()], axis=0)
    for row, (level, *swings) in known.items():
        down, up = np.maximum(swings, least)
        rooms = [(_SPARE * down, _SPARE * up), (down, up)]
        if rows is not None:
            rooms = [(-np.nanmin(rows[row]), np.nanmax(rows[row]))]
        levels[row] = _offset(channels[row].limits or (0, 0), level, rooms)
    return levels


def _may_need_one(channel: Channel) -> bool:
    """Not if zero is in the middle of the range, where no level has more room."""
    if channel.limits is None:
        return False
    low, high = channel.limits
    return abs(low + high) > 0.01 * (high - low)


def _probe(channel: Channel) -> tuple[float, float, float] | None:
    """The usual level, and the furthest swings below and above the level of their own seconds."""
    size = min(len(channel), round(_PROBE_SECONDS * (channel.rate or 1)) + 1)
    starts = np.linspace(0, len(channel) - size, min(_PROBES, -(-len(channel) // size)))
    pieces = [channel.read(start, start + size) for start in starts.astype(int).tolist()]
    spreads = [np.nanpercentile(y, [0, 50, 100]) for y in pieces if not np.isnan(y).all()]
    if not spreads:
        return None
    lows, levels, highs = np.transpose(spreads)
    return float(np.median(levels)), float((levels - lows).max()), float((highs - levels).max())


def _offset(limits: tuple[float, float], level: float, rooms: list[tuple[float, float]]) -> float:
    """`rooms` are the swings to allow for below and above, the most generous first."""
    low, high = limits
    for down, up in rooms:
        lowest, highest = low + down, high - up
        if lowest <= 0 <= highest:
            return 0.0
        if lowest <= highest:
            break
    # A range that only just holds the samples shares its room between the two sides.
    margin = min((highest - lowest) / 2, (down + up) / 4)
    return float(np.clip(level, lowest + margin, highest - margin))
