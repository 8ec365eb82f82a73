"""Choosing a file, and saying what it is."""

from dataclasses import replace

import streamlit as st

from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.examples import EXAMPLES
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.wording import describe
from esr_core.dashboard.messages import escape_markdown
from esr_core.dashboard.upload_questions import ask_for_rate, read_or_ask, reading_options
from esr_core.dashboard.uploads import Upload, close_upload, upload_box
from esr_core.recordings import Recording

_NOTES_IN_FRONT = 3


def choose_file(desk: Desk) -> None:
    with st.container(key="denoise-upload"):
        upload_box(
            "Your recording: EDF, BDF, CSV…",
            help="Drop an EDF, BDF, EEGLAB, BrainVision, CSV, XLSX, NPY, MAT or WAV file here. A "
            "header goes with its companions. Many recordings, or a zip of them, share one recipe.",
        )
    if example := desk.upload.example:
        st.segmented_control(
            "Example",
            EXAMPLES,
            default=example,
            format_func=lambda name: EXAMPLES[name][0],
            required=True,
            label_visibility="collapsed",
            width="stretch",
            **desk.widget("example", example, desk.choose_example),
        )


def open_file(desk: Desk) -> Opened | None:
    """Read the file and say what it is. If it cannot be read, say why, or ask what is missing."""
    heading, notices = st.container(key="denoise-heading", horizontal=True), st.container()
    upload = desk.follow_upload()
    heading.subheader(escape_markdown(upload.name), width="content")
    with notices:
        if recording := read_or_ask(upload):
            _show_notes(upload, recording)
    opened = desk.open(recording) if recording else None
    with heading:
        if upload.example:
            st.badge(EXAMPLES[upload.example][3], color="orange")
        if recording:
            st.caption(escape_markdown(describe(recording)), width="content")
        if not upload.example:
            st.button(
                "Close this file" if len(upload.files) == 1 else "Close these files",
                icon=":material/close:",
                type="tertiary",
                help="Drop the upload from the server's memory and go back to the examples.",
                on_click=close_upload,
            )
        _offer_last_settings(desk)
    return opened


def _offer_last_settings(desk: Desk) -> None:
    if (last := desk.last) is None or desk.step.settings or desk.step.preset:
        return
    if last.settings == desk.opening and not last.preset:
        return

    def reuse() -> None:
        desk.step = replace(desk.step, settings=last.settings, preset=last.preset)

    st.button("Use the last settings", icon=":material/history:", type="tertiary", on_click=reuse)


def _show_notes(upload: Upload, recording: Recording) -> None:
    if upload.example:
        return
    notes = [escape_markdown(note) for note in recording.warnings]
    needs_rate = any(channel.rate is None for channel in recording.channels) and not recording.axis
    if not notes and not needs_rate:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if notes:
            st.info("  \n".join(notes[:_NOTES_IN_FRONT]), icon=":material/info:")
        if needs_rate:
            ask_for_rate(upload)
    if more := notes[_NOTES_IN_FRONT:]:
        st.expander(f"{len(more)} more about this file").markdown("  \n".join(more))


def reading_controls(desk: Desk) -> None:
    with st.popover("Reading", width="stretch"):
        reading_options(desk.upload)
