"""Explore: the rule, its risk and a denoised signal, all following three sliders."""

import streamlit as st

from esr_core.dashboard.explore.settings import WHEN_UPLOADED
from esr_core.dashboard.explore.upload import ask_for_upload, upload_token
from esr_core.dashboard.learn.texts import FIGURES
from esr_core.dashboard.learn.widgets import link_to_box_plots
from esr_core.dashboard.live.view import show_scene
from esr_core.dashboard.navigation import page

explore = show_scene(
    "explore",
    layout="explore",
    extra={"upload": upload_token(), "changes": (upload_token(), WHEN_UPLOADED)},
    on_upload_change=lambda: None,
)
if explore.upload:
    ask_for_upload()

st.subheader("The paper's figures")
with st.container(horizontal=True, key="paper-figures"):
    for name, figure in FIGURES.items():
        st.page_link(page("learn"), label=figure.tab, query_params={"lesson": name})
    link_to_box_plots()
