"""Learn: one lesson or figure of the paper at a time, its words beside its live picture."""

import streamlit as st

from esr_core.dashboard import ASSETS
from esr_core.dashboard.learn.texts import LESSONS, TEXTS
from esr_core.dashboard.learn.widgets import ask_question, choose_lesson, show_words
from esr_core.dashboard.live.view import show_scene

for sheet in ("page", "lesson"):
    st.html(ASSETS / "lessons" / f"{sheet}.css")
name = choose_lesson()

with st.container(key="lesson"):
    with st.container(key="words"):
        show_words(TEXTS[name])
        if name in LESSONS:
            ask_question(name)
    with st.container(key="picture"):
        show_scene(name, layout="lesson")
