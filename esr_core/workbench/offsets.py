"""Where a channel must sit, once its drift is gone, to stay inside its file's range."""

from collections.abc import Sequence

import numpy as np

from esr_core.recordings import Channel

_PROBES, _PROBE_SECONDS = 24, 4
# The probes miss some peaks, and a high-pass adds an undershoot to those that it keeps.
_SPARE = 2


def offsets(channels: Sequence[Channel]) -> list[float]:
    """For each channel, zero if its range has room around zero, or else a level that has.

    They come from the original samples, so a window gets the same ones as the whole.
    """
    probed = [_probe(channel) if _may_need_one(channel) else None for channel in channels]
    swings = [each[1:] for each in probed if each]
    # A flat channel may be rebuilt from the others, and then swings as they do.
    least = np.median(swings, axis=0) if swings else np.zeros(2)
    return [
        _offset(channel.limits, each[0], *np.maximum(each[1:], least))
        if each and channel.limits
        else 0.0
        for channel, each in zip(channels, probed, strict=True)
    ]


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


def _offset(limits: tuple[float, float], level: float, down: float, up: float) -> float:
    low, high = limits
    lowest, highest = low + _SPARE * down, high - _SPARE * up
    if lowest <= 0 <= highest:
        return 0.0
    if lowest <= highest:
        return float(np.clip(level, lowest, highest))
    # The range only just holds the samples, so its room is shared between the two sides.
    if low + down <= 0 <= high - up:
        return 0.0
    return float(low + (high - low) * down / (down + up))
