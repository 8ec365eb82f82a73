"""An upload as Explore sees it: channels, an outline of each, and the stretch on show."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from esr_core.dashboard.explore.samples import Sample
from esr_core.dashboard.explore.settings import LONGEST, SHORTEST
from esr_core.dashboard.live.links import State
from esr_core.dashboard.live.memo import Memo
from esr_core.dashboard.live.panels import in_unit
from esr_core.dashboard.live.picture import Axis
from esr_core.drawing.text import escape_plotly
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import find_holes

if TYPE_CHECKING:
    from esr_core.recordings import Recording

_BINS = 600
_BINS_A_READ = 20


@dataclass(frozen=True)
class Outline:
    """A whole channel in bins. Bin i holds samples `edges[i]` to `edges[i + 1]`."""

    edges: NDArray[np.intp]
    places: FloatArray
    low: FloatArray
    high: FloatArray


class ChannelView:
    """One channel, in the unit and on the x axis that Explore draws."""

    def __init__(self, recording: Recording, index: int) -> None:
        # The readers load only now, so that they do not delay the first plot.
        from esr_core.recordings import microvolts_per_unit

        self.index, self.name = index, recording.names[index]
        self.channel = channel = recording.channels[index]
        # The paper's λ(s) depends on the unit, and was made for microvolts.
        factor = microvolts_per_unit(channel.unit)
        self.factor, self.unit = (factor, "µV") if factor else (1.0, channel.unit)
        axis = recording.axis
        self.axis = axis if axis is not None and axis.values.size == len(channel) else None

    @property
    def x_title(self) -> str:
        if self.axis:
            return in_unit(self.axis.name or "x", self.axis.unit)
        return "Time (s)" if self.channel.rate else "Sample"

    def own_x(self, start: int, stop: int) -> NDArray[Any]:
        """Numbers or dates, as the file has them."""
        return self.axis.values[start:stop] if self.axis else self.channel.times(start, stop)

    @cached_property
    def runs_one_way(self) -> bool:
        """An axis that turns back or has blanks cannot be drawn along."""
        if not self.axis:
            return True
        steps = np.diff(_as_numbers(self.axis.values))
        return bool(((steps >= 0).all() or (steps <= 0).all()) and steps.any())

    def places(self, start: int, stop: int) -> FloatArray:
        if not self.runs_one_way:
            return np.arange(start, stop, dtype=float)
        return _as_numbers(self.own_x(start, stop))

    def x_axis(self, places: FloatArray) -> Axis:
        title = escape_plotly(self.x_title) if self.runs_one_way else "Sample"
        dates = self.runs_one_way and self.own_x(0, 1).dtype.kind == "M"
        # Coarse time stamps can be the same all along a short stretch.
        return Axis(title, places[0], places[-1] + (places[-1] == places[0]), dates=dates)

    @cached_property
    def outline(self) -> Outline:
        size = len(self.channel)
        edges = np.linspace(0, size, min(size, _BINS) + 1).astype(np.intp)
        low, high = [], []
        for first in range(0, edges.size - 1, _BINS_A_READ):
            cuts = edges[first : first + _BINS_A_READ + 1]
            values = self.channel.read(cuts[0], cuts[-1]) * self.factor
            values[np.isinf(values)] = np.nan
            low.append(np.fmin.reduceat(values, cuts[:-1] - cuts[0]))
            high.append(np.fmax.reduceat(values, cuts[:-1] - cuts[0]))
        places = np.array([self.places(i, i + 1)[0] for i in np.minimum(edges, size - 1)])
        return Outline(edges, places, np.concatenate(low), np.concatenate(high))

    def sample_at(self, x: float) -> int:
        outline = self.outline
        sign = np.sign(outline.places[-1] - outline.places[0])
        return round(float(np.interp(sign * x, sign * outline.places, outline.edges)))

    def first_live_sample(self) -> int:
        """0, unless the first stretch is flat or missing."""
        outline = self.outline
        live = outline.edges[:-1][outline.high > outline.low]
        return int(live[0]) if live.size and live[0] > LONGEST // 2 else 0

    def fitted_in(self, start: int, length: int, *, around: int | None = None) -> tuple[int, int]:
        """The start and stop of a stretch within the unbroken part that holds `around`."""
        around = min(max(start if around is None else around, 0), len(self.channel) - 1)
        part = next(part for part in self.channel.segments if around < part.stop)
        start = max(min(start, part.stop - length), part.start)
        return start, min(start + length, part.stop)

    def sample(self, start: int, stop: int) -> Sample:
        values = self.channel.read(start, stop) * self.factor
        advice = "Choose another channel or stretch."
        if np.isinf(values).any():
            raise EsrError(f"{self.name} has infinite values here. {advice}")
        holes = find_holes(values)
        usable = values if holes is None else values[~holes]
        if usable.size < SHORTEST or np.ptp(usable) == 0:
            raise EsrError(
                f"{self.name} is flat or has fewer than {SHORTEST} usable samples here. {advice}"
            )
        x = self.places(start, stop)
        return Sample(self.name, values, None, x, self.x_axis(x), self.unit)


def _as_numbers(values: NDArray[Any]) -> FloatArray:
    if values.dtype.kind != "M":
        return values
    return (values - np.datetime64(0, "ms")) / np.timedelta64(1, "ms")


@dataclass(frozen=True)
class Stretch:
    source: Source
    view: ChannelView
    start: int
    stop: int

    @property
    def sample(self) -> Sample:
        key = self.view.index, self.start, self.stop
        return self.source.samples.get(key, lambda: self.view.sample(self.start, self.stop))


@dataclass(frozen=True, eq=False)
class Source:
    """The recording in the file `name`, which was read with the options `reading`."""

    name: str
    recording: Recording
    reading: Mapping[str, Any]
    views: Memo = field(default_factory=lambda: Memo(16), repr=False)
    samples: Memo = field(default_factory=lambda: Memo(2), repr=False)

    @property
    def choices(self) -> dict[int, str]:
        """The channels' names by index, without the x axis unless there is nothing else."""
        names, axis = dict(enumerate(self.recording.names)), self.recording.axis
        return {i: name for i, name in names.items() if not axis or name != axis.name} or names

    def view(self, index: int) -> ChannelView:
        return self.views.get(index, lambda: ChannelView(self.recording, index))

    def stretch(self, state: State, notices: list[str]) -> Stretch:
        """The one that `state` names or asks to move to. `state` is mended to name it."""
        if (state["channel"] or 0) >= len(self.recording.channels):
            notices.append(f"This file has no channel {state['channel']}, so another is shown.")
            state["channel"] = None
        index = (*self.recording.signals, 0)[0] if state["channel"] is None else state["channel"]
        view, start, around = self.view(index), state["start"], state["centre"]
        if state["from_x"] is not None and state["to_x"] is not None:
            start, stop = sorted(view.sample_at(state[end]) for end in ("from_x", "to_x"))
            state["length"] = min(max(stop - start, SHORTEST), LONGEST)
            if stop - start > LONGEST:
                notices.append(
                    f"Explore takes {LONGEST:,} samples at most. Denoise takes them all."
                )
        elif around is not None:
            start = around - state["length"] // 2
        elif state["first"] is not None:
            start = state["first"] - 1
            state["length"] = max(min(state["length"], len(view.channel) - start), SHORTEST)
        is_chosen = start is not None
        start, stop = view.fitted_in(
            start if is_chosen else view.first_live_sample(), state["length"], around=around
        )
        state["start"] = start if is_chosen else None
        return Stretch(self, view, start, stop)


# By token. Only its owner's session keeps an upload alive, and only that browser knows the token.
UPLOADS: WeakValueDictionary[str, Source] = WeakValueDictionary()
