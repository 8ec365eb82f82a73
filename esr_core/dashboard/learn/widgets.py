"""The Streamlit parts of Learn: choosing a lesson, and predicting an answer."""

from functools import cache

import streamlit as st

from esr_core.dashboard.learn.texts import FIGURES, LESSONS, TEXTS, Text, unbroken
from esr_core.dashboard.messages import escape_markdown
from esr_core.dashboard.navigation import page
from esr_core.teaching.answers import ANSWERS, Answer

_LAST_OPENED = "learn_last_opened"


def choose_lesson() -> str:
    """Show the contents, and return the name of the lesson or figure that the link asks for."""
    usual = st.session_state.get(_LAST_OPENED, next(iter(LESSONS)))
    name = st.query_params.get("lesson", usual)
    if name not in TEXTS:
        st.warning(f"There is no lesson called “{escape_markdown(name[:40])}”. Here is another.")
        name = usual
        _open_lesson(name)
    elif "lesson" not in st.query_params:
        st.query_params["lesson"] = name
    st.session_state[_LAST_OPENED] = name
    with st.container(key="contents", gap=None):
        _tabs("Lessons", LESSONS, name)
        with st.container(horizontal=True, vertical_alignment="center"):
            _tabs("The paper's figures", FIGURES, name)
            link_to_box_plots()
    return name


def _tabs(label: str, texts: dict[str, Text], current: str) -> None:
    st.session_state[label] = current if current in texts else None
    st.pills(
        label,
        texts,
        format_func=lambda name: texts[name].tab,
        key=label,
        on_change=_open_chosen,
        args=(label, current),
        wrap=True,
    )


def _open_chosen(key: str, current: str) -> None:
    _open_lesson(st.session_state[key] or current)


def _open_lesson(name: str) -> None:
    # This also drops the last lesson's slider values from the link.
    st.query_params.from_dict({"lesson": name})


def link_to_box_plots() -> None:
    """The one figure of the paper that is a study, and so lives on Compare."""
    st.page_link(page("compare"), label="MSE box plots", query_params={"preset": "paper-boxplots"})


def ask_question(name: str) -> None:
    """The answer stays hidden until the student has made a prediction and asks for it."""
    text = LESSONS[name]
    guess = st.radio(
        f"**Predict.** {unbroken(text.question)}",
        text.options,
        format_func=text.options.__getitem__,
        index=None,
        horizontal=True,
        key=f"guess-{name}",
    )
    if guess and st.session_state.get(f"reveal-{name}"):
        answer = _answer(name)
        verdict = "Yes." if guess == answer.option else f"No: “{text.options[answer.option]}”."
        say = st.success if guess == answer.option else st.info
        say(f"**{verdict}** {unbroken(text.explanation).format_map(answer.numbers)}")
    else:
        revealed = {f"reveal-{name}": True}
        st.button("Reveal", disabled=not guess, on_click=st.session_state.update, args=(revealed,))


@cache
def _answer(name: str) -> Answer:
    return ANSWERS[name]()
