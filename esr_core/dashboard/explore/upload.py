"""The dialog that takes a piece of a user's recording into Explore."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import streamlit as st

from esr_core.dashboard.explore.samples import LONGEST, UPLOADS, sample_from
from esr_core.dashboard.messages import escape_markdown, show_failure
from esr_core.errors import EsrError

if TYPE_CHECKING:
    from esr_core.recordings import OptionNeeded, Recording

_SOURCE, _SAMPLE = "explore_source", "explore_sample"


@dataclass
class _Source:
    """Kept in the session, so that another channel needs no second upload."""

    file: Any
    options: dict[str, Any] = field(default_factory=dict)
    recording: Recording | None = None


def upload_token() -> str:
    return st.session_state[_SAMPLE].token if _SAMPLE in st.session_state else ""


@st.dialog("Explore your own signal")
def ask_for_upload() -> None:
    file = st.file_uploader("A recording (EDF, BDF, CSV and more)", key="explore_file")
    source = st.session_state.get(_SOURCE)
    if file and not (source and source.file.file_id == file.file_id):
        source = st.session_state[_SOURCE] = _Source(file)
    st.caption(
        f"Explore takes up to {LONGEST:,} samples of one channel; Denoise does whole files. "
        "Only you see the data, and a link never holds it."
    )
    try:
        if source and (recording := _read(source)):
            _choose_piece(recording, source.file.name)
    except EsrError as error:
        show_failure(error)


def _read(source: _Source) -> Recording | None:
    """The recording, once the user has settled whatever the file leaves open."""
    # The readers load only now, so that they do not delay the first plot.
    from esr_core.recordings import OptionNeeded, read_recording

    while source.recording is None:
        try:
            source.file.seek(0)
            source.recording = read_recording(source.file, **source.options)
        except OptionNeeded as needed:
            answer = _ask(needed, source.file.file_id)
            if not answer or source.options.get(needed.option) == answer:
                return None
            source.options[needed.option] = answer
        except EsrError:
            # One of the answers may be what is wrong, so ask again next time.
            source.options.clear()
            raise
    return source.recording


def _ask(needed: OptionNeeded, file_id: str) -> Any:
    label, key = escape_markdown(f"{needed.cause} Set “{needed.option}”:"), needed.option + file_id
    if needed.choices:
        return st.selectbox(label, needed.choices, index=None, key=key)
    if needed.option == "rate":
        return st.number_input(label, min_value=1e-9, value=None, key=key)
    return st.text_input(label, key=key)


def _choose_piece(recording: Recording, file_name: str) -> None:
    for warning in recording.warnings:
        st.warning(escape_markdown(warning))
    if not recording.channels:
        return
    name = st.selectbox(
        f"Channel of {escape_markdown(file_name)}", recording.names, (*recording.signals, 0)[0]
    )
    channel = recording.channels[recording.index(name)]
    start = 0
    if len(channel) > LONGEST or len(channel.segments) > 1:
        start = (
            st.number_input(f"First sample, of {len(channel):,}", 1, len(channel), step=1024) - 1
        )
    sample = sample_from(channel, start, name)
    st.caption(f"Samples {start + 1:,} to {start + sample.noisy.size:,}.")
    if st.button("Explore this signal", type="primary"):
        st.session_state[_SAMPLE] = UPLOADS[sample.token] = sample
        st.rerun()
