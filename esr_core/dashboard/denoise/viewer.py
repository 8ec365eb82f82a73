"""Feeds assets/viewer.js. The browser says what it is looking at, and gets those points."""

from typing import Any

import numpy as np
import streamlit as st

from esr_core.dashboard import palette
from esr_core.dashboard.components import mount
from esr_core.dashboard.denoise.desk import Opened
from esr_core.dashboard.denoise.lanes import View, gather_lanes, packed, page_samples
from esr_core.dashboard.denoise.traces import time_span, window_of
from esr_core.dashboard.messages import show_failure
from esr_core.recordings import Recording
from esr_core.workbench.settings import Settings

_KEY = "denoise-viewer"
_OVERVIEW_BINS = 600
_FIRST_LANES = 4
_MOST_LANES = 32
_MOST_MARKS = 300
_MOST_LISTED = 1000


def show_viewer(opened: Opened, settings: Settings) -> View | None:
    """Returns the view, or None while some of it is not denoised."""
    recording = opened.recording
    view, chosen = _view(opened), settings.chosen(recording)
    shown = range(view.top, view.top + view.lanes)
    lanes, failure = gather_lanes(opened, view, settings)
    pending = sum(lane["pending"] for lane in lanes.values())
    data = {
        **_about(opened, chosen),
        "view": {**opened.view, **vars(view)},
        "lanes": [lanes[index] for index in shown],
        "focus": lanes[view.focus],
        "overview": _overview(opened, view.focus),
        "marks": _marks(recording, view),
        "pending": pending,
    }
    mount("viewer", key=_KEY, data=data, on_view_change=lambda: None)
    if failure:
        show_failure(failure)
    return None if pending or failure else view


def _view(opened: Opened) -> View:
    """What the browser last asked of this recording, brought within bounds."""
    asked = (st.session_state.get(_KEY) or {}).get("view")
    if isinstance(asked, dict) and asked.get("token") == opened.token:
        opened.view = asked
    recording, asked = opened.recording, opened.view
    count, (first, last) = len(recording.channels), _extent(recording)
    fastest = max(recording.channels, key=len)
    begin = float(np.clip(asked.get("begin", first), first, last - _step(recording) / 2))
    end = float(asked.get("end", begin + page_samples(fastest) * _step(recording)))
    lanes = int(np.clip(asked.get("lanes", _FIRST_LANES), 1, min(count, _MOST_LANES)))
    focus = int(np.clip(asked.get("focus", min(recording.signals, default=0)), 0, count - 1))
    top = int(np.clip(asked.get("top", focus), 0, count - lanes))
    return View(begin, min(max(end, begin + _step(recording)), last), top, lanes, focus)


def _extent(recording: Recording) -> tuple[float, float]:
    return time_span(max(recording.channels, key=len))


def _step(recording: Recording) -> float:
    return 1 / (max(recording.channels, key=len).rate or 1)


def _overview(opened: Opened, index: int) -> dict[str, Any]:
    if index not in opened.overviews:
        channel = opened.recording.channels[index]
        first, last = _extent(opened.recording)
        window = window_of(channel, first, last, _OVERVIEW_BINS)
        points = window.reduce(channel.read(window.start, window.stop))
        points -= np.fmin.reduce(points, initial=np.inf)
        opened.overviews[index] = {
            "times": packed(window.times - first),
            "values": packed(points),
        }
    return opened.overviews[index]


def _about(opened: Opened, chosen: tuple[int, ...]) -> dict[str, Any]:
    recording, denoised = opened.recording, set(chosen)
    return {
        "token": opened.token,
        "extent": _extent(recording),
        "step": _step(recording),
        "timed": all(channel.rate for channel in recording.channels),
        "channels": [
            {"name": name, "alone": None if i in denoised else channel.left_alone or "not chosen"}
            for i, (name, channel) in enumerate(
                zip(recording.names, recording.channels, strict=True)
            )
        ],
        "annotations": [
            [a.onset, a.text[:60]] for a in _spread(recording.annotations, _MOST_LISTED)
        ],
        "gaps": _spread(recording.gaps, _MOST_MARKS),
        "colors": {
            "original": palette.ORIGINAL,
            "denoised": palette.DENOISED,
            "removed": palette.REMOVED,
            "note": palette.VARIANCE,
        },
    }


def _marks(recording: Recording, view: View) -> dict[str, Any]:
    notes = [
        [note.onset, note.duration or 0, note.text[:200]]
        for note in recording.annotations
        if note.onset <= view.end and note.onset + (note.duration or 0) >= view.begin
    ]
    gaps = [gap for gap in recording.gaps if gap[0] <= view.end and gap[1] >= view.begin]
    return {"notes": _spread(notes, _MOST_MARKS), "gaps": _spread(gaps, _MOST_MARKS)}


def _spread(items: Any, most: int) -> Any:
    return items[:: (len(items) - 1) // most + 1 or 1]
