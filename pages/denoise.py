"""Denoise: open a recording, see what denoising does to it, and take the result away."""

import streamlit as st

from esr_core.dashboard import ASSETS
from esr_core.dashboard.denoise import controls, export, source
from esr_core.dashboard.denoise.analysis import show_signals
from esr_core.dashboard.denoise.desk import current_desk

st.html(ASSETS / "viewer.css")
desk = current_desk()
panel, stage = st.container(key="denoise-page").columns([1, 3], gap="medium")

with panel:
    source.choose_file(desk)
with stage:
    opened = source.open_file(desk)

if opened is None or not opened.recording.channels:
    with panel:
        source.reading_options(desk)
else:
    with panel:
        preset = controls.main_controls(desk, opened)
        with st.container(key="denoise-drawers", horizontal=True):
            controls.channel_controls(desk, opened.recording)
            source.reading_options(desk)
            controls.more_controls(desk, preset=preset)
        export.output_controls(desk, opened.recording)
        settings = controls.settings_in_force(desk, preset=preset)
    with stage:
        show_signals(opened, settings, preset=preset)
        export.show_recipes(desk, opened, settings)
        st.caption(
            "For research and teaching: this is not a medical device. "
            "Your file stays in this session's memory, and goes when the session ends."
        )
    # Last, so that the rest of the page is in place while a long file is being denoised.
    with panel:
        export.offer_download(desk, opened, settings)
