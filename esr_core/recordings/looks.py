"""A recording in a notebook: its summary and its plot."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from esr_core.drawing.figures import themed
from esr_core.drawing.stacks import MOST_ROWS, Row, first_of, stack_figure, stretch
from esr_core.drawing.summary import summary_html
from esr_core.errors import EsrError
from esr_core.recordings.model import Channel, Recording

# By default, as much as an EEG reader puts on a page, or all of a short recording.
_PAGE_SECONDS, _SHORT = 10.0, 3000


def recording_summary(recording: Recording) -> str:
    timed = [channel for channel in recording.channels if channel.rate and len(channel)]
    facts = {
        "Channels": len(recording.channels),
        "Length": f"{max(map(_end, timed)) - min(map(_first, timed)):,.6g} s" if timed else None,
        "Start": recording.start,
        "Gaps": len(recording.gaps) or None,
        "Annotations": len(recording.annotations) or None,
    }
    table = [
        {
            "Channel": name,
            "Kind": channel.kind,
            "Unit": channel.unit,
            "Rate (Hz)": channel.rate and f"{channel.rate:g}",
            "Samples": len(channel),
            "Left alone as": channel.left_alone,
        }
        for name, channel in zip(recording.names, recording.channels, strict=True)
    ]
    title = f"{recording.format} recording"
    return summary_html(title, facts, table=table, warnings=recording.warnings)


def recording_figure(
    recording: Recording,
    channels: str | Sequence[str] | None,
    start: float | None,
    seconds: float | None,
) -> go.Figure:
    if channels is None:
        indices = list(recording.signals or range(len(recording.channels)))
    else:
        indices = list(map(recording.index, [channels] if isinstance(channels, str) else channels))
    drawn = {recording.names[i]: recording.channels[i] for i in indices[:MOST_ROWS]}
    if not drawn or not all(map(len, drawn.values())):
        raise EsrError("There are no samples to draw.")
    first, last = min(map(_first, drawn.values())), max(map(_end, drawn.values()))
    is_timed = all(channel.rate for channel in drawn.values())
    if seconds is None:
        is_long = is_timed and max(map(len, drawn.values())) > _SHORT
        step = 1 / max(channel.rate or 1 for channel in drawn.values())
        seconds = max(_PAGE_SECONDS, _SHORT / 3 * step) if is_long else last - first
    begin, end = stretch(first, last, start, seconds)
    rows = [_row(name, channel, begin, end) for name, channel in drawn.items()]
    if not any(row.x.size for row in rows):
        raise EsrError(f"Nothing was recorded from {begin:g} to {end:g}. Choose another start.")
    notes = [(a.onset, a.onset + (a.duration or 0), a.text) for a in recording.annotations]
    figure = stack_figure(rows, x="Time (s)" if is_timed else "Sample", name="Signal", spans=notes)
    return themed(figure, first_of(len(indices)))


def _row(name: str, channel: Channel, begin: float, end: float) -> Row:
    start, stop = (
        bisect_left(range(len(channel)), time, key=lambda i: channel.times(i, i + 1)[0])
        for time in (begin, end)
    )
    # A missing value at each gap breaks the line.
    breaks = [part.start - start for part in channel.segments if start < part.start < stop]
    times = channel.times(start, stop)
    samples = np.insert(channel.read(start, stop), breaks, np.nan)
    return Row(name, np.insert(times, breaks, times[breaks]), samples, unit=channel.unit)


def _first(channel: Channel) -> float:
    return float(channel.times(0, 1)[0])


def _end(channel: Channel) -> float:
    return float(channel.times(-1)[0] + 1 / (channel.rate or 1))
