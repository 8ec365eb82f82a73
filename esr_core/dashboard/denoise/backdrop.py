"""What the viewer shows around the traces: the x axis, the overview, names, notes and gaps."""

from typing import Any

import numpy as np

from esr_core.dashboard.denoise.lanes import View
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.rows import packed, page_samples
from esr_core.dashboard.denoise.traces import samples_before, spread_out, time_span, window_of
from esr_core.dashboard.denoise.wording import axis_title, result_name
from esr_core.drawing import palette
from esr_core.recordings import Recording
from esr_core.workbench.treatment import Treatment

_OVERVIEW_BINS = 600
_MOST_MARKS = 300
_MOST_LISTED = 1000
# A file's own x is sent for so many samples in view, which is each one that is drawn as itself.
_KNOTS_IN_VIEW = 3003
_KNOTS_ELSEWHERE = 200
_COLORS = {
    "original": palette.ORIGINAL,
    "denoised": palette.DENOISED,
    "band": palette.translucent(palette.DENOISED, 0.25),
    "removed": palette.REMOVED,
    "note": palette.VARIANCE,
    "repair": palette.TRUTH,
    "shade": palette.translucent(palette.TRUTH, 0.13),
}


def backdrop(opened: Opened, treatment: Treatment, view: View) -> dict[str, Any]:
    recording = opened.recording
    return {
        "token": opened.token,
        "extent": extent(recording),
        "step": time_step(recording),
        "axis": _axis(recording, view),
        "channels": [
            {"name": name, "alone": treatment.left_alone.get(index)}
            for index, name in enumerate(recording.names)
        ],
        "names": {
            "original": "Original",
            "denoised": result_name(treatment.settings),
            "removed": "Removed",
            "lower": "Lower limit",
            "upper": "Upper limit",
        },
        "annotations": [
            [a.onset, a.text[:60]] for a in spread_out(recording.annotations, _MOST_LISTED)
        ],
        "gaps": spread_out(recording.gaps, _MOST_MARKS),
        "overview": _overview(opened, view.focus),
        "marks": _marks(recording, view),
        "colors": _COLORS,
    }


def extent(recording: Recording) -> tuple[float, float]:
    return time_span(max(recording.channels, key=len))


def time_step(recording: Recording) -> float:
    return 1 / (max(recording.channels, key=len).rate or 1)


def page_length(recording: Recording) -> float:
    return page_samples(max(recording.channels, key=len)) * time_step(recording)


def _axis(recording: Recording, view: View) -> dict[str, Any]:
    """With a file's own x, `values` has it at each of `times`. Dates are in milliseconds."""
    channel, axis = max(recording.channels, key=len), recording.axis
    if axis is None or len(channel) < 2:
        return {"title": axis_title(recording), "unit": "s" if channel.rate else ""}
    start, stop = samples_before(channel, [view.begin, view.end])
    near = np.linspace(max(0, start - 1), min(stop, len(channel) - 1), _KNOTS_IN_VIEW)
    far = np.linspace(0, len(channel) - 1, _KNOTS_ELSEWHERE)
    numbers = np.union1d(near.round(), far.round()).astype(np.intp)
    values, dates = axis.values[numbers], axis.values.dtype.kind == "M"
    if dates:
        values = (values - np.datetime64(0, "ms")) / np.timedelta64(1, "ms")
    known = np.isfinite(values)
    return {
        "title": axis_title(recording),
        "unit": axis.unit,
        "dates": dates,
        "times": channel.times()[numbers[known]].tolist(),
        "values": values[known].tolist(),
    }


def _overview(opened: Opened, index: int) -> dict[str, Any]:
    if index not in opened.overviews:
        channel = opened.recording.channels[index]
        first, last = extent(opened.recording)
        window = window_of(channel, first, last, _OVERVIEW_BINS)
        points = window.reduce(channel.read(window.start, window.stop))
        points -= np.fmin.reduce(points, initial=np.inf)
        opened.overviews[index] = {"times": packed(window.times - first), "values": packed(points)}
    return opened.overviews[index]


def _marks(recording: Recording, view: View) -> dict[str, Any]:
    notes = [
        [note.onset, note.duration or 0, note.text[:200]]
        for note in recording.annotations
        if note.onset <= view.end and note.onset + (note.duration or 0) >= view.begin
    ]
    gaps = [gap for gap in recording.gaps if gap[0] <= view.end and gap[1] >= view.begin]
    return {"notes": spread_out(notes, _MOST_MARKS), "gaps": spread_out(gaps, _MOST_MARKS)}
