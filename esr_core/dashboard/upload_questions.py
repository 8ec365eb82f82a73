"""Settling what an upload leaves open, on whichever page it is read."""

import weakref
from collections.abc import Callable
from dataclasses import fields
from itertools import islice
from typing import Any

import streamlit as st

from esr_core.dashboard.messages import escape_markdown, show_failure
from esr_core.dashboard.uploads import Upload
from esr_core.errors import EsrError
from esr_core.recordings import OptionNeeded, ReadOptions, Recording

_OPTIONS = {option.name: option.metadata for option in fields(ReadOptions)}
_FEW_CHOICES = 6
_MOST_LISTED = 100


def read_or_ask(upload: Upload) -> Recording | None:
    """The recording. If it cannot be read, say why, or ask what is missing."""
    _choose_recording(upload)
    try:
        with st.spinner("Reading the file…"):
            return upload.read()
    except OptionNeeded as question:
        st.warning(escape_markdown(question.cause), icon=":material/help:")
        _ask(upload, question.option, "question", question.choices)
    except EsrError as error:
        show_failure(error)
    return None


def _choose_recording(upload: Upload) -> None:
    names, passed_over = list(upload.recordings), upload.passed_over
    if len(names) < 2 and not passed_over:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(names) > 1:
            key = f"upload-recording-{upload.token}"
            st.selectbox(
                "Recording on show",
                names,
                names.index(upload.name),
                lambda name: f"{names.index(name) + 1:,} of {len(names):,}: {name}",
                key=key,
                on_change=_while_current(upload, lambda own: own.show(st.session_state[key])),
                label_visibility="collapsed",
            )
        if passed_over:
            with st.popover(f"{len(passed_over):,} passed over", type="tertiary"):
                for name, reason in islice(passed_over.items(), _MOST_LISTED):
                    st.caption(escape_markdown(f"{name}: {reason}"))


def _while_current(upload: Upload, action: Callable[[Upload], None]) -> Callable[[], None]:
    """A callback that keeps no closed file alive, and ignores a removed widget's late message."""
    owner, token = weakref.ref(upload), upload.token
    return lambda: action(own) if (own := owner()) and own.token == token else None


def ask_for_rate(upload: Upload) -> None:
    _ask(upload, "rate", "question")


def reading_options(upload: Upload) -> None:
    """Every option of reading, for a popover or an expander."""
    st.caption("Set these only where the file is misread or leaves something open.")
    for option, about in _OPTIONS.items():
        _ask(upload, option, "reading", about["choices"])


def _ask(upload: Upload, option: str, place: str, choices: tuple[str, ...] = ()) -> None:
    token, label, value = upload.token, _OPTIONS[option]["help"], upload.reading.get(option)
    key = f"upload-{place}-{option}-{token}"

    def answer(own: Upload) -> None:
        own.read_with({**own.reading, option: st.session_state[key] or None})

    shared: dict[str, Any] = {
        "key": key,
        "on_change": _while_current(upload, answer),
        "placeholder": "From the file" if place == "reading" else "Your answer",
        "width": 220 if (place, option) == ("question", "rate") else 340,
    }
    if option == "rate":
        st.number_input(label, min_value=0.0, value=value, step=1.0, format="%g", **shared)
    elif choices and place == "question" and len(choices) <= _FEW_CHOICES:
        del shared["placeholder"], shared["width"]
        st.radio(label, choices, None, escape_markdown, horizontal=True, **shared)
    elif choices:
        index = choices.index(value) if value in choices else None
        st.selectbox(label, choices, index, **shared)
    else:
        st.text_input(label, value or "", **shared)
