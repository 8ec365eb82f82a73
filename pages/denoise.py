"""Denoise: open a recording, see what is removed from it, and take the result away."""

import streamlit as st

from esr_core.dashboard import ASSETS
from esr_core.dashboard.denoise import arrival, controls, drawers, export, source
from esr_core.dashboard.denoise.desk import current_desk
from esr_core.dashboard.denoise.stage import show_stage

st.html(ASSETS / "viewer.css")
desk = current_desk()
desk.dragging = False
desk.tell_refusal()
arrival.open_link(desk)
panel, stage = st.container(key="denoise-page").columns([1, 3], gap="medium")

with panel:
    source.choose_file(desk)
with stage:
    opened = source.open_file(desk)

if opened is None or not opened.recording.channels:
    arrival.keep_link(desk)
    with panel:
        source.reading_controls(desk)
else:
    arrival.arrive_from_explore(desk, opened)
    drawers.fit_to_file(desk, opened)
    arrival.keep_link(desk)
    with panel:
        controls.main_controls(desk, opened)
        with st.container(key="denoise-drawers", horizontal=True):
            drawers.channel_controls(desk, opened)
            source.reading_controls(desk)
            drawers.more_controls(desk)
        export.output_controls(desk, opened.recording)
    with stage:
        with st.container():
            export.show_archive_summary(desk, opened)
        show_stage(desk)
        export.show_recipes(desk, opened)
        st.caption(
            "For research and teaching: this is not a medical device. "
            "Your file stays in this session's memory, and goes when the session ends."
        )
    # Last, so that the rest of the page is in place while a long file is being denoised.
    with panel:
        export.offer_downloads(desk, opened)
