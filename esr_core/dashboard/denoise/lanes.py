"""The points of each channel on screen, worked out a piece at a time."""

import time
from dataclasses import dataclass

import numpy as np

from esr_core.dashboard.denoise.preview import Preview
from esr_core.dashboard.denoise.traces import window_of
from esr_core.drawing.thinning import envelope
from esr_core.errors import EsrError
from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray

_BINS = 1000
# After so long, what is ready is sent, and the browser asks again for the rest.
_SECONDS_A_TURN = 1.5
# Channels that are worked on together come in pieces of this length, which bounds the memory.
_PIECE = 2**16


@dataclass(frozen=True)
class View:
    """Channels `top` to `top + lanes` between two times. `focus` is the one that is analysed."""

    begin: float
    end: float
    top: int
    lanes: int
    focus: int


class Lane:
    """One channel's curves by name. `waiting` lists the ranges of bins that are still to do."""

    def __init__(self, preview: Preview, index: int, view: View) -> None:
        self.index = index
        self.channel: Channel = preview.treatment.recording.channels[index]
        self.window = window = window_of(self.channel, view.begin, view.end, _BINS)
        self.curves = {"original": window.reduce(self.channel.read(window.start, window.stop))}
        pieces = 1
        if preview.in_blocks(index) and not window.exact:
            pieces = min(_BINS, -(-(window.stop - window.start) // _PIECE))
        edges = np.linspace(0, _BINS, pieces + 1).astype(int)
        self.waiting = (
            list(map(range, edges, edges[1:])) if index in preview.treatment.chosen else []
        )

    def advance(self, preview: Preview) -> None:
        window, bins = self.window, self.waiting[0]
        start, stop = window.start, window.stop
        if not window.exact:
            cuts = window.cuts[bins.start : bins.stop + 1]
            start, stop = start + int(cuts[0]), start + int(cuts[-1])
        result = preview.window(self.index, start, stop)
        curves: dict[str, FloatArray | None] = {
            "denoised": result.samples,
            "removed": self.channel.read(start, stop) - result.samples,
            "lower": result.lower,
            "upper": result.upper,
            "sigma": result.local_sigma,
        }
        for name, y in curves.items():
            if y is None:
                continue
            if window.exact:
                self.curves[name] = window.reduce(y)
                continue
            points = envelope(y, cuts - cuts[0])
            if name in ("lower", "upper"):
                pairs = points.reshape(-1, 2)
                points = np.repeat(pairs.min(axis=1) if name == "lower" else pairs.max(axis=1), 2)
            whole = self.curves.setdefault(name, np.full(2 * _BINS, np.nan))
            whole[2 * bins.start : 2 * bins.stop] = points
        del self.waiting[0]


def gather_lanes(preview: Preview, view: View) -> tuple[dict[int, Lane], EsrError | None]:
    """The lanes in view and the one in focus. After a failure, the rest show the original alone."""
    deadline = time.monotonic() + _SECONDS_A_TURN
    indices = dict.fromkeys([view.focus, *range(view.top, view.top + view.lanes)])
    keys = {index: (index, view.begin, view.end) for index in indices}
    lanes = {i: preview.lanes.get(key) or Lane(preview, i, view) for i, key in keys.items()}
    preview.lanes = {keys[index]: lane for index, lane in lanes.items()}
    while unfinished := [lane for lane in lanes.values() if lane.waiting]:
        lane = min(unfinished, key=lambda lane: lane.waiting[0].start)
        try:
            lane.advance(preview)
        except EsrError as error:
            return lanes, EsrError(f"{preview.treatment.recording.names[lane.index]}: {error}")
        # The other channels of a block that is done cost next to nothing.
        fellows = [other for other in unfinished if other.waiting and other is not lane]
        is_free = preview.in_blocks(lane.index) and any(
            not lane.waiting or other.waiting[0].start < lane.waiting[0].start for other in fellows
        )
        if time.monotonic() > deadline and not is_free:
            break
    return lanes, None


def share_done(lanes: dict[int, Lane]) -> float:
    return float(
        np.mean([lane.waiting[0].start / _BINS if lane.waiting else 1 for lane in lanes.values()])
    )
