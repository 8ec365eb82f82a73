"""The session's one upload, which Explore and Denoise share, and what they hand each other.

The readers load only once there is a file, so that they do not delay the first plot.
"""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import streamlit as st
from streamlit.typing import UploadedFile

from esr_core.dashboard import upload_budget
from esr_core.dashboard.components import mount
from esr_core.dashboard.internals import forget_upload
from esr_core.dashboard.messages import show_failure
from esr_core.dashboard.upload_gate import refusal_of
from esr_core.errors import EsrError

if TYPE_CHECKING:
    from esr_core.recordings import FileSet, Recording

_UPLOAD, _TURN, _REFUSAL, _HANDOVER = "upload", "upload-turn", "upload-refusal", "upload-handover"


@dataclass(eq=False)
class Upload:
    """Files that came together, by name. `name` is the recording on show.

    `reading` holds the options of `read_recording`. `token` changes with it and with `name`, so
    whatever was worked out under another token is out of date. `serial` never changes.
    """

    name: str
    files: Mapping[str, bytes] = field(repr=False)
    reading: Mapping[str, Any] = field(default_factory=dict)
    # The dashboard's own examples are named here, and take nothing from the budget.
    example: str | None = None
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)
    serial: str = field(default_factory=secrets.token_urlsafe, repr=False)
    # What the pages have worked out from the recording. It is emptied when the token changes.
    derived: dict[str, Any] = field(default_factory=dict, repr=False)
    recordings: dict[str, FileSet] = field(init=False, repr=False)
    # Why each file that is no recording, and belongs to none, is not used.
    passed_over: dict[str, str] = field(init=False, repr=False)
    _recording: Recording | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        from esr_core.recordings import find_recordings

        found, self.passed_over = find_recordings(self.files)
        self.recordings = {each.name: each for each in found}
        if found and self.name not in self.recordings:
            self.name = found[0].name
        elif not found and len(self.files) == 1:
            # A lone file is judged by its content, whatever its name.
            self.passed_over = {}

    @property
    def size(self) -> int:
        """In bytes, once unpacked."""
        unpacked = sum(each.size for each in self.recordings.values())
        return max(unpacked, sum(map(len, self.files.values())))

    def read(self) -> Recording:
        """Read once for each token. Raises `OptionNeeded` if the file leaves something open."""
        from esr_core.recordings import read_recording

        if self._recording is None:
            if self.passed_over and not self.recordings:
                raise EsrError("None of these files is a recording.")
            source = self.recordings.get(self.name) or self.files[self.name]
            recording = read_recording(source, **self.reading)
            self.reserve(sum(map(len, recording.channels)))
            self._recording = recording
        return self._recording

    def reserve(self, samples: int = 0, *, replacing: Upload | None = None) -> None:
        if not self.example:
            size = upload_budget.memory_for(self.size, samples)
            upload_budget.reserve(self, size, replacing=replacing)

    def read_with(self, reading: Mapping[str, Any]) -> None:
        """Replace the reading options. None leaves an option to the file."""
        reading = {option: value for option, value in reading.items() if value is not None}
        if reading != self.reading:
            self.reading = reading
            self._start_again()

    def show(self, name: str) -> None:
        """Turn to another of `recordings`."""
        self.name = name
        self._start_again()

    def joined_by(self, other: Upload) -> Upload:
        """Both together if they are parts of one recording that came apart, and else the other."""
        if self._recording is None and self.files.keys().isdisjoint(other.files):
            both = Upload(self.name, {**self.files, **other.files})
            if len(both.recordings) == 1 and not both.passed_over:
                return both
        return other

    def _start_again(self) -> None:
        self.token, self.derived, self._recording = secrets.token_urlsafe(), {}, None


@dataclass(frozen=True)
class Handover:
    """Samples `start:stop` of the channel of that index, and how they are being denoised.

    `settings` are keywords of `denoise`. They must mean the same on a stretch and on the whole
    file, so levels count from the finest. Voltages are in microvolts.
    """

    channel: int
    start: int
    stop: int
    settings: Mapping[str, Any]


def current_upload() -> Upload | None:
    return st.session_state.get(_UPLOAD)


def keep_upload(upload: Upload) -> None:
    """Make it the session's upload. If there is no room, the last one stays."""
    if upload is current_upload():
        return
    upload.reserve(replacing=current_upload())
    close_upload()
    st.session_state[_UPLOAD] = upload


def close_upload() -> None:
    if last := st.session_state.pop(_UPLOAD, None):
        upload_budget.release(last)
    st.session_state.pop(_HANDOVER, None)


def upload_box(label: str, *, help: str | None = None) -> None:
    """A place to drop files. They become `current_upload()`, and the box empties itself."""
    key = f"upload-box-{st.session_state.get(_TURN, 0)}"
    st.file_uploader(
        label, help=help, key=key, accept_multiple_files=True, on_change=lambda: _take(key)
    )
    upload = current_upload()
    mount("unload", key="upload-guard", data=bool(upload and not upload.example))
    if refusal := st.session_state.pop(_REFUSAL, None):
        show_failure(EsrError(refusal))


def _take(key: str) -> None:
    from esr_core.workbench.recipes import plain_name

    # A slow browser can name an upload again after it was taken. It is then a stub with no bytes.
    given = [file for file in st.session_state.get(key) or () if isinstance(file, UploadedFile)]
    if not given:
        return
    st.session_state[_TURN] = st.session_state.get(_TURN, 0) + 1
    files: dict[str, bytes] = {}
    for place, file in enumerate(given, start=1):
        name = plain_name(file.name)
        files[f"{place}/{name}" if name in files else name] = file.getvalue()
        forget_upload(file.file_id)
    try:
        if refusal := next(filter(None, (refusal_of(file.file_id) for file in given)), None):
            raise EsrError(refusal)
        upload, last = Upload(min(files), files), current_upload()
        keep_upload(last.joined_by(upload) if last else upload)
    except EsrError as error:
        st.session_state[_REFUSAL] = str(error)


def hand_over(to: str, handover: Handover) -> None:
    """Open the page of that name, where `take_handover` gives this. It does not return."""
    from esr_core.dashboard.navigation import page

    st.session_state[_HANDOVER] = to, handover
    st.switch_page(page(to))


def take_handover(name: str) -> Handover | None:
    """What the other page left for the page of that name. It is given once."""
    to, _ = st.session_state.get(_HANDOVER, (None, None))
    return st.session_state.pop(_HANDOVER)[1] if to == name else None
