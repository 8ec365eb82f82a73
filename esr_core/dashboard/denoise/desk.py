"""One user's recording, settings and results. They live in that user's session and nowhere else."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from esr_core.cleaning.mains import Hum
from esr_core.dashboard.denoise.examples import real_ecg, synthetic_eeg
from esr_core.dashboard.denoise.preview import Preview
from esr_core.recordings import Recording, read_recording
from esr_core.workbench.hum import hum_in
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings

EXAMPLES = {
    "Synthetic EEG": ("synthetic_eeg.edf", synthetic_eeg, "Synthetic: made by the code"),
    "Real ECG": ("pywavelets_ecg.csv", real_ecg, "Real: it comes with PyWavelets"),
}


@dataclass(frozen=True)
class File:
    """`example` is a key of EXAMPLES, or None for an upload."""

    name: str
    content: bytes = field(repr=False)
    example: str | None = None


@dataclass(frozen=True)
class Output:
    settings: Settings
    content: bytes = field(repr=False)
    report: FileReport


@dataclass
class Opened:
    """A file as read with certain options, and all that is worked out from it."""

    recording: Recording
    reading: dict[str, Any]
    hum: Hum | None
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    # What the viewer last asked for, and what it needs of each channel whatever the view.
    view: dict[str, Any] = field(default_factory=dict)
    ranges: dict[int, float] = field(default_factory=dict)
    overviews: dict[int, dict[str, Any]] = field(default_factory=dict)
    lanes: dict[object, dict[str, Any]] = field(default_factory=dict)
    output: Output | None = None
    _preview: Preview | None = None

    def preview(self, settings: Settings) -> Preview:
        if self._preview is None or not self._preview.serves(self.recording, settings):
            self._preview, self.lanes = Preview(self.recording, settings), {}
        return self._preview


@dataclass
class Desk:
    """The widgets start from `base`. `by_hand` is what they say now, before any preset."""

    file: File
    base: Settings = field(default_factory=Settings)
    by_hand: Settings = field(default_factory=Settings)
    _generation: int = 0
    _opened: Opened | None = None

    def key(self, name: str) -> str:
        """A widget's key. It changes with `base`, which resets the widget."""
        return f"denoise-{name}-{self._generation}"

    def kept(self, name: str) -> dict[str, Any]:
        """The keywords that make a widget's value survive a change of page."""
        return {"key": self.key(name), "persist_state": "session"}

    def while_current(self, action: Callable[[], None]) -> Callable[[], None]:
        """A callback that does nothing once its widget has been reset.

        A slow browser can send a removed widget's value again, and Streamlit takes it for a change.
        """
        generation = self._generation
        return lambda: action() if generation == self._generation else None

    def adopt(self, settings: Settings) -> None:
        self.base = self.by_hand = settings
        self._generation += 1

    def load(self, file: File) -> None:
        """Put another file on the desk, dropping the settings that only suited the last one."""
        self.file, self._opened = file, None
        last = self.by_hand
        sigma = last.sigma if isinstance(last.sigma, str) else None
        last = replace(last, reading={}, channels=None, format=None, first_samples=None)
        self.adopt(replace(last, sigma=sigma, notch=None))

    def set_reading(self, option: str, value: object) -> None:
        reading = {**self.by_hand.reading, option: value}
        channels = self.by_hand.channels if option == "rate" else None
        self.adopt(replace(self.by_hand, reading=reading, channels=channels))

    def open(self) -> Opened:
        reading = dict(self.base.reading)
        if self._opened is None or self._opened.reading != reading:
            self._opened = None
            recording = read_recording(self.file.content, **reading)
            self._opened = Opened(recording, reading, hum_in(recording))
        return self._opened


def example_file(title: str) -> File:
    name, make, _ = EXAMPLES[title]
    return File(name, make(), title)


def current_desk() -> Desk:
    if "denoise-desk" not in st.session_state:
        st.session_state["denoise-desk"] = Desk(example_file(next(iter(EXAMPLES))))
    desk: Desk = st.session_state["denoise-desk"]
    return desk
