"""One user's settings, and the way back through them. They live in that user's session alone."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from esr_core.cleaning import Cleaning
from esr_core.dashboard.denoise.examples import EXAMPLES, cleaned_example, example_upload
from esr_core.dashboard.denoise.link import for_any_file, without_choices
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.preview import Preview
from esr_core.dashboard.messages import escape_markdown
from esr_core.dashboard.uploads import Upload, close_upload, current_upload
from esr_core.errors import EsrError
from esr_core.recordings import Recording
from esr_core.workbench.grouping import is_eeg
from esr_core.workbench.paper_analysis import with_paper_preset
from esr_core.workbench.settings import Settings

_STEPS_KEPT = 200


@dataclass(frozen=True)
class Step:
    """What one entry of the browser's history stands for. `settings` of None suit the file."""

    settings: Settings | None = None
    preset: bool = False
    reading: Mapping[str, Any] = field(default_factory=dict)
    example: str = next(iter(EXAMPLES))


@dataclass
class Desk:
    """The widgets only show `step`, and change it.

    `opening` are the settings that suit the file. `last` are the last file's, if they were the
    user's own, and `from_link` is true while a link's settings wait for the first upload.
    """

    step: Step = field(default_factory=Step)
    opening: Settings = field(default_factory=Settings)
    last: Step | None = None
    from_link: bool = False
    # The cleaning that Noise only put aside, so that a look at that loses no choice.
    shelved: Cleaning | None = None
    # True from the first move of a slider to its release. Only the viewer follows meanwhile.
    dragging: bool = False
    # Why a change was not made. It waits for a full run: a fragment's toast displaces CSS.
    refusal: str | None = None
    # The history, by the name that the browser keeps. The latest is the one in the address.
    steps: dict[str, Step] = field(default_factory=dict)
    _example: Upload | None = None
    _seen: tuple[str, str] | None = None
    _widgets: dict[str, tuple[Any, int]] = field(default_factory=dict)

    @property
    def is_new(self) -> bool:
        return self._seen is None

    @property
    def upload(self) -> Upload:
        if upload := current_upload():
            return upload
        if self._example is None or self._example.example != self.step.example:
            self._example = example_upload(self.step.example)
        return self._example

    @property
    def by_hand(self) -> Settings:
        return replace(self.step.settings or self.opening, reading=self.step.reading)

    @property
    def settings(self) -> Settings:
        """Those in force."""
        return with_paper_preset(self.by_hand) if self.step.preset else self.by_hand

    def change(self, **changes: Any) -> None:
        self.step = replace(self.step, settings=replace(self.by_hand, **changes))

    def change_cleaning(self, **changes: Any) -> None:
        self.change(cleaning=replace(self.by_hand.cleaning or Cleaning(), **changes))

    def adopt(self, step: Step) -> None:
        """Take whole settings, with their reading options."""
        self.step = step
        self.upload.read_with(step.reading)
        self._seen = self.upload.serial, self.upload.name

    def choose_example(self, name: str) -> None:
        close_upload()
        self.step = replace(self.step, example=name)

    def follow_upload(self) -> Upload:
        """The file on show. Another file starts afresh, so that no unseen setting carries over."""
        upload, step = self.upload, self.step
        general = replace(step, settings=step.settings and for_any_file(step.settings), reading={})
        if self._seen and self._seen[0] != upload.serial:
            self.steps, self.shelved = {}, None
            keeps = self.from_link and not upload.example
            self.last = general if not keeps and (step.settings or step.preset) else None
            step = general if keeps else Step(example=step.example)
            self.from_link = False
            if keeps:
                st.toast("The settings of this page's link apply to the file.", duration="long")
        elif self._seen and self._seen[1] != upload.name:
            self.steps, self.shelved = {}, None
            step = replace(step, settings=without_choices(self.by_hand))
        elif step.settings and step.reading != upload.reading:
            step = replace(step, settings=without_choices(step.settings))
        self._seen = upload.serial, upload.name
        self.step = replace(step, reading=upload.reading)
        return upload

    @property
    def opened(self) -> Opened | None:
        return self.upload.derived.get("denoise")

    def open(self, recording: Recording) -> Opened:
        upload, opened = self.upload, self.opened
        if opened is None and upload.example == "eeg" and not upload.reading:
            shared = cleaned_example()
            opened = Opened(shared.recording, is_eeg=True, latest=Preview(shared))
        opened = upload.derived["denoise"] = opened or Opened(recording, is_eeg(recording))
        self.opening = Settings(cleaning=Cleaning() if opened.is_eeg else None)
        return opened

    def tell_refusal(self) -> None:
        if self.refusal:
            st.toast(escape_markdown(self.refusal), icon=":material/error:", duration="long")
            self.refusal = None

    @property
    def is_recorded(self) -> bool:
        return self.step == next(reversed(self.steps.values()), None)

    def record(self) -> str:
        """The name of the step in force, which is a new one after a change."""
        if not self.is_recorded:
            self.steps[secrets.token_hex(6)] = self.step
        if len(self.steps) > _STEPS_KEPT:
            del self.steps[next(iter(self.steps))]
        return next(reversed(self.steps))

    def widget(self, name: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
        """The key and callback of a widget that shows `value`, and gives a new one to `apply`.

        The key changes when something else changes the value, which resets the widget. A slow
        browser can send a removed widget's value again, and Streamlit takes that for a change.
        """
        held, turn = self._widgets.get(name, (value, 0))
        turn += held != value
        self._widgets[name] = value, turn
        key = f"denoise-{name}-{turn}"

        def on_change() -> None:
            shown, current = self._widgets[name]
            if current == turn and st.session_state[key] != shown:
                self._widgets[name] = st.session_state[key], turn
                try:
                    apply(st.session_state[key])
                except EsrError as error:
                    self.refusal = str(error)

        return {"key": key, "on_change": on_change}

    def setting(self, name: str) -> dict[str, Any]:
        """`widget` for the field of that name."""
        return self.widget(
            name, getattr(self.settings, name), lambda new: self.change(**{name: new})
        )


def current_desk() -> Desk:
    desk: Desk = st.session_state.setdefault("denoise-desk", Desk())
    return desk
