"""The session's upload on Explore: the dialog that takes it, and its way to and from Denoise."""

import secrets
from typing import Any

import streamlit as st

from esr_core.dashboard.explore import handover
from esr_core.dashboard.explore.settings import LONGEST
from esr_core.dashboard.explore.stretches import UPLOADS, Source
from esr_core.dashboard.live.links import State
from esr_core.dashboard.messages import escape_markdown, show_failure
from esr_core.dashboard.uploads import Upload, current_upload, hand_over, take_handover, upload_box
from esr_core.errors import EsrError

_CHANGES, _SEEN = "explore-changes", "explore-seen"


def for_the_scene() -> tuple[dict[str, Any], bool]:
    """The upload's token with any changes to the link, and whether a new upload needs an answer."""
    upload, arrival = current_upload(), take_handover("explore")
    source = _source(upload) if upload else None
    is_new = upload is not None and st.session_state.get(_SEEN) != upload.token
    st.session_state[_SEEN] = upload and upload.token
    if source and arrival:
        _change(handover.from_denoise(arrival, source))
    elif source and is_new:
        _change(handover.for_a_new_upload(None))
    token = upload.token if upload and source else ""
    return {"upload": token, "changes": st.session_state.get(_CHANGES, ())}, is_new and not source


def apply_to_the_whole(link: str) -> None:
    upload = current_upload()
    hand_over("denoise", handover.to_denoise(link, upload.token if upload else ""))


def _change(changes: State) -> None:
    # Pairs, because a dict in a component's data makes Streamlit import pandas, which is slow.
    st.session_state[_CHANGES] = secrets.token_hex(8), tuple(changes.items())


def _source(upload: Upload) -> Source | None:
    """None if the file cannot be read as it stands. The dialog says why."""
    if "explore" not in upload.derived:
        try:
            recording = upload.read()
        except EsrError:
            return None
        if not recording.channels:
            return None
        source = Source(upload.name, recording, upload.reading)
        upload.derived["explore"] = UPLOADS[upload.token] = source
    return upload.derived["explore"]


@st.dialog("Explore your own signal", on_dismiss="rerun")
def ask_for_upload() -> None:
    upload_box("A recording (EDF, BDF, CSV and more)")
    st.caption(
        f"Explore tunes on up to {LONGEST:,} samples of one channel at a time, and Denoise then "
        "does the whole file. Only you see the data, and a link never holds it."
    )
    if upload := current_upload():
        _settle(upload)


def _settle(upload: Upload) -> None:
    # The readers load only now, so that they do not delay the first plot.
    from esr_core.dashboard.upload_questions import ask_for_rate, read_or_ask, reading_options

    # If the dialog is dismissed with a question open, it must not come straight back.
    if not (recording := read_or_ask(upload)):
        st.session_state[_SEEN] = upload.token
    else:
        for warning in recording.warnings:
            st.warning(escape_markdown(warning))
        if recording.axis is None and any(each.rate is None for each in recording.channels):
            ask_for_rate(upload)
    with st.expander("How the file is read"):
        reading_options(upload)
    if recording and (source := _source(upload)):
        _choose_channel(source, upload.token)


def _choose_channel(source: Source, token: str) -> None:
    label, choices = f"Channel of {escape_markdown(source.name)}", source.choices
    first = next((i for i, index in enumerate(choices) if index in source.recording.signals), 0)
    index = source.recording.names.index(st.selectbox(label, list(choices.values()), first))
    view = source.view(index)
    try:
        view.sample(*view.fitted_in(view.first_live_sample(), LONGEST))
    except EsrError as error:
        show_failure(error)
        return
    if st.button("Explore this signal", type="primary"):
        st.session_state[_SEEN] = token
        _change(handover.for_a_new_upload(index))
        st.rerun()
