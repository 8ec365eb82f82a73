"""Explore: the rule, its risk and a denoised signal, all following three sliders."""

import streamlit as st

from esr_core.dashboard.explore import upload
from esr_core.dashboard.learn.texts import FIGURES
from esr_core.dashboard.learn.widgets import link_to_box_plots
from esr_core.dashboard.live.view import show_scene
from esr_core.dashboard.navigation import page

extra, has_a_question = upload.for_the_scene()
explore = show_scene(
    "explore",
    layout="explore",
    extra=extra,
    on_upload_change=lambda: None,
    on_apply_change=lambda: None,
)
if explore.apply:
    upload.apply_to_the_whole(explore.apply)
if explore.upload or has_a_question:
    upload.ask_for_upload()

st.subheader("The paper's figures")
with st.container(horizontal=True, key="paper-figures"):
    for name, figure in FIGURES.items():
        st.page_link(page("learn"), label=figure.tab, query_params={"lesson": name})
    link_to_box_plots()
