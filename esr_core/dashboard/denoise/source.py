"""Choosing a file, and settling what it leaves open."""

from dataclasses import fields

import streamlit as st
from streamlit.typing import UploadedFile

from esr_core.dashboard.denoise.desk import EXAMPLES, Desk, File, Opened, example_file
from esr_core.dashboard.denoise.wording import describe
from esr_core.dashboard.internals import forget_upload
from esr_core.dashboard.messages import escape_markdown, show_failure
from esr_core.errors import EsrError
from esr_core.recordings import OptionNeeded, ReadOptions
from esr_core.workbench.recipes import plain_name

_OPTIONS = {option.name: option.metadata for option in fields(ReadOptions)}
_NOTES_IN_FRONT = 3
_FEW_CHOICES = 6


def choose_file(desk: Desk) -> None:
    key = desk.key("upload")
    with st.container(key="denoise-upload"):
        st.file_uploader(
            "Your recording: EDF, BDF, CSV…",
            help="Drop an EDF, BDF, CSV, TSV, TXT, XLSX, NPY, MAT or WAV file here.",
            key=key,
            on_change=lambda: _take_upload(desk, key),
        )
    if desk.file.example is None:
        st.button(
            "Close this file",
            icon=":material/close:",
            width="stretch",
            help="Drop it from the server's memory and go back to the examples.",
            on_click=lambda: desk.load(example_file(next(iter(EXAMPLES)))),
        )
        return
    example = desk.key("example")
    st.segmented_control(
        "Example",
        EXAMPLES,
        default=desk.file.example,
        required=True,
        key=example,
        on_change=desk.while_current(lambda: desk.load(example_file(st.session_state[example]))),
        label_visibility="collapsed",
        width="stretch",
    )


def _take_upload(desk: Desk, key: str) -> None:
    # A slow browser can name an upload again after it was taken. It is then a stub with no bytes.
    if not isinstance(upload := st.session_state[key], UploadedFile):
        return
    desk.load(File(plain_name(upload.name), upload.getvalue()))
    forget_upload(upload.file_id)


def open_file(desk: Desk) -> Opened | None:
    """Read the file and say what it is. If it cannot be read, say why, or ask what is missing."""
    heading, notices = st.container(key="denoise-heading", horizontal=True), st.container()
    heading.subheader(escape_markdown(desk.file.name), width="content")
    with notices:
        try:
            with st.spinner("Reading the file…"):
                opened = desk.open()
        except OptionNeeded as question:
            st.warning(escape_markdown(question.cause), icon=":material/help:")
            _ask(desk, question.option, "question", question.choices)
            return None
        except EsrError as error:
            show_failure(error)
            return None
        _show_notes(desk, opened)
    if desk.file.example:
        heading.badge(EXAMPLES[desk.file.example][2], color="orange")
    heading.caption(escape_markdown(describe(opened.recording)), width="content")
    return opened


def _show_notes(desk: Desk, opened: Opened) -> None:
    recording = opened.recording
    notes = [] if desk.file.example else [escape_markdown(note) for note in recording.warnings]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    if notes:
        row.info("  \n".join(notes[:_NOTES_IN_FRONT]), icon=":material/info:")
    if not desk.file.example and any(channel.rate is None for channel in recording.channels):
        with row:
            _ask(desk, "rate", "question")
    if more := notes[_NOTES_IN_FRONT:]:
        st.expander(f"{len(more)} more about this file").markdown("  \n".join(more))


def reading_options(desk: Desk) -> None:
    with st.popover("Reading", width="stretch"):
        st.caption("Set these only where the file is misread or leaves something open.")
        for option, about in _OPTIONS.items():
            _ask(desk, option, "reading", about["choices"])


def _ask(desk: Desk, option: str, place: str, choices: tuple[str, ...] = ()) -> None:
    key, label = desk.key(f"{place}-{option}"), _OPTIONS[option]["help"]
    value = desk.base.reading.get(option)
    shared: dict = {
        "key": key,
        "on_change": desk.while_current(
            lambda: desk.set_reading(option, st.session_state[key] or None)
        ),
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
