"""Feeds assets/viewer.js. The browser says what it is looking at, and gets those points."""

import time
from dataclasses import dataclass

import numpy as np
import streamlit as st

from esr_core.cleaning import Undo
from esr_core.dashboard.components import mount
from esr_core.dashboard.denoise.backdrop import backdrop, extent, page_length, time_step
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.lanes import Lane, View, gather_lanes, share_done
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.preview import Preview
from esr_core.dashboard.denoise.repairs import repairs_near, set_undone
from esr_core.dashboard.denoise.rows import rows_of
from esr_core.dashboard.denoise.survey import start_check
from esr_core.errors import EsrError

_KEY = "denoise-viewer"
_MOST_LANES = 32
_SECONDS_AT_HAND = 60
# Rows that take longer stand still during a drag, so that the rule can keep up.
_SECONDS_TO_FOLLOW = 0.5


@dataclass(frozen=True)
class Shown:
    """What the viewer has on screen. It is ready once all of that is worked out."""

    preview: Preview
    view: View
    focus: Lane
    is_ready: bool
    failure: EsrError | None


def show_viewer(desk: Desk, opened: Opened) -> Shown:
    lags = desk.dragging and opened.seconds_to_draw > _SECONDS_TO_FOLLOW
    preview = opened.latest if lags and opened.latest else opened.preview(desk.settings)
    treatment, started, is_new = preview.treatment, time.monotonic(), not preview.lanes
    view = _view(opened)
    lanes, failure = gather_lanes(preview, view)
    if is_new:
        opened.seconds_to_draw = time.monotonic() - started
    done = 1.0 if failure else share_done(lanes)
    is_ready, search = done == 1 and not failure, opened.search(treatment)
    if is_ready and not desk.dragging and treatment.chosen:
        preview.check = preview.check or start_check(treatment)
        if search:
            # Of a long view, only the end is still at hand.
            search.look(treatment, max(view.begin, view.end - _SECONDS_AT_HAND), view.end)
    rows, repairs = rows_of(opened, treatment.settings, view, lanes), None
    if search and (cleaning := treatment.settings.cleaning):
        selected = opened.view.get("repair")
        repairs = repairs_near(search.findings.events, cleaning, opened.recording, view, selected)
    data = {
        **backdrop(opened, treatment, view),
        "view": {**opened.view, **vars(view)},
        "lanes": [rows[index] for index in range(view.top, view.top + view.lanes)],
        "focus": rows[view.focus],
        "repairs": repairs,
        "done": done,
        "stamp": f"{preview.stamp} {done}",
        "expectsNews": bool(preview.check and preview.check.is_running())
        or bool(search and search.is_running),
    }
    token = opened.token
    mount(
        "viewer",
        key=_KEY,
        data=data,
        on_view_change=lambda: None,
        on_choice_change=lambda: _take_choice(desk, token),
    )
    return Shown(preview, view, lanes[view.focus], is_ready, failure)


def _take_choice(desk: Desk, token: str) -> None:
    choice = st.session_state[_KEY].get("choice")
    if choice and choice["token"] == token:
        set_undone(desk, Undo(**choice["undo"]), is_undone=choice["isUndone"])


def _view(opened: Opened) -> View:
    """What the browser last asked of this recording, brought within bounds."""
    recording = opened.recording
    count, (first, last), step = len(recording.channels), extent(recording), time_step(recording)
    asked = (st.session_state.get(_KEY) or {}).get("view")
    if isinstance(asked, dict) and asked.get("token") == opened.token:
        opened.view = asked
    asked = opened.view
    begin = float(np.clip(asked["begin"], first, last - step / 2))
    end = float(asked.get("end", begin + page_length(recording)))
    lanes = int(np.clip(asked["lanes"], 1, min(count, _MOST_LANES)))
    focus = int(np.clip(asked["focus"], 0, count - 1))
    top = int(np.clip(asked.get("top", focus), 0, count - lanes))
    return View(begin, min(max(end, begin + step), last), top, lanes, focus)
