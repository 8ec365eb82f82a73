"""The Streamlit parts of Learn: the menu, a lesson's words, and its question."""

import streamlit as st

from esr_core.dashboard.components import mount
from esr_core.dashboard.learn.questions import question
from esr_core.dashboard.learn.texts import FIGURES, LESSONS, TEXTS, Text
from esr_core.dashboard.messages import escape_markdown
from esr_core.dashboard.navigation import page

# The names of what this session has opened, the latest last.
_OPENED = "learn_opened"
_MENU = "lesson-menu"
# The one figure of the paper that is a study, and so lives on Compare.
_BOX_PLOTS, _BOX_PLOTS_LABEL = "paper-boxplots", "MSE box plots"
_CONTENTS = [
    ("Lessons", [(name, f"{i} {text.tab}") for i, (name, text) in enumerate(LESSONS.items(), 1)]),
    ("The paper's figures", [(name, text.tab) for name, text in FIGURES.items()]),
    ("On Compare", [(_BOX_PLOTS, _BOX_PLOTS_LABEL)]),
]

# One student works out an answer while the rest of the class waits for it.
_shared_question = st.cache_resource(show_spinner=False)(question)


def choose_lesson() -> str:
    """Show the menu, and return the name of the lesson or figure that the link asks for."""
    opened = st.session_state.setdefault(_OPENED, [])
    usual = opened[-1] if opened else next(iter(LESSONS))
    name = st.query_params.get("lesson", usual)
    if name not in TEXTS:
        st.warning(f"There is no lesson called “{escape_markdown(name[:40])}”. Here is another.")
        name = usual
        _open_lesson(name)
    elif "lesson" not in st.query_params:
        st.query_params["lesson"] = name
    opened[:] = [*(other for other in opened if other != name), name]
    data = {"contents": _CONTENTS, "steps": list(TEXTS), "current": name}
    menu = mount("lessons/menu", key=_MENU, data=data, on_open_change=_open_chosen)
    if menu.open == _BOX_PLOTS:
        st.switch_page(page("compare"), query_params={"preset": _BOX_PLOTS})
    return name


def _open_chosen() -> None:
    if (name := st.session_state[_MENU]["open"]) in TEXTS:
        _open_lesson(name)


def _open_lesson(name: str) -> None:
    """This drops the last lesson's values from the link. One opened before recalls its own."""
    opening = {} if name in st.session_state[_OPENED] else TEXTS[name].opening
    st.query_params.from_dict({"lesson": name, **opening})


def link_to_box_plots() -> None:
    st.page_link(page("compare"), label=_BOX_PLOTS_LABEL, query_params={"preset": _BOX_PLOTS})


def show_words(text: Text) -> None:
    st.header(text.title, anchor=False)
    st.html(text.body_html)
    st.latex(r"\begin{gathered}" + r"\\".join(text.equations) + r"\end{gathered}")


def ask_question(name: str) -> None:
    mount("lessons/question", key=f"question-{name}", data=_shared_question(name))
