"""A file as read with certain options, and all that the page has worked out from it."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from esr_core.dashboard.denoise.preview import Preview
from esr_core.dashboard.denoise.survey import Search
from esr_core.recordings import Recording
from esr_core.workbench.downloads import Archive, Download
from esr_core.workbench.report import Verdict
from esr_core.workbench.settings import Settings
from esr_core.workbench.treatment import Treatment

T = TypeVar("T")


@dataclass
class Opened:
    recording: Recording
    is_eeg: bool
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    # What the viewer last asked for, and what it needs of each channel whatever the view.
    view: dict[str, Any] = field(default_factory=dict)
    ranges: dict[object, float] = field(default_factory=dict)
    overviews: dict[int, dict[str, Any]] = field(default_factory=dict)
    # The download and the archive, with their settings.
    made: dict[str, tuple[Settings, Download | Archive]] = field(default_factory=dict)
    _memo: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    # How long the rows on screen last took.
    seconds_to_draw: float = 0.0
    # The last verdict, which stays on show while a change is checked.
    verdict: Verdict | None = None
    latest: Preview | None = None
    _search: Search | None = None

    def preview(self, settings: Settings) -> Preview:
        if self.latest is None:
            self.latest = Preview(Treatment(self.recording, settings))
        self.latest = self.latest.with_settings(settings)
        return self.latest

    def search(self, treatment: Treatment) -> Search | None:
        if treatment.settings.cleaning is None:
            self._search = None
        elif self._search is None or not self._search.serves(treatment.settings):
            self._search = Search(treatment)
        return self._search

    def remembered(self, name: str, inputs: object, work: Callable[[], T]) -> T:
        """The result of `work`, which is done again only when its inputs change."""
        if name not in self._memo or self._memo[name][0] != inputs:
            self._memo[name] = inputs, work()
        return self._memo[name][1]

    def download(self, settings: Settings) -> Download | None:
        return self._ready("download", settings)

    def archive(self, settings: Settings) -> Archive | None:
        return self._ready("archive", settings)

    def _ready(self, name: str, settings: Settings) -> Any:
        """What was made under other settings is dropped."""
        if name in self.made and self.made[name][0] != settings:
            del self.made[name]
        return self.made[name][1] if name in self.made else None
