"""Learn: one lesson or figure of the paper at a time, its words beside its live picture."""

import streamlit as st

from esr_core.dashboard import ASSETS
from esr_core.dashboard.learn.texts import LESSONS, TEXTS, unbroken
from esr_core.dashboard.learn.widgets import ask_question, choose_lesson
from esr_core.dashboard.live.view import show_scene

st.html(ASSETS / "lessons" / "lessons.css")
name = choose_lesson()
text = TEXTS[name]

with st.container(key="lesson"):
    with st.container(key="words"):
        st.header(text.title, anchor=False)
        st.markdown(unbroken(text.body))
        st.latex(text.formula)
    with st.container(key="picture"):
        show_scene(name, layout="lesson")
    if name in LESSONS:
        with st.container(key="question"):
            ask_question(name)
