"""What the settings do to the whole recording, worked out behind the first view."""

from dataclasses import replace
from functools import partial

from esr_core.cleaning import Event, Undo
from esr_core.dashboard.denoise.background import Job, Tell
from esr_core.dashboard.denoise.traces import time_span
from esr_core.workbench.findings import Findings, combined
from esr_core.workbench.measuring import assess
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings
from esr_core.workbench.treatment import Treatment

# A recording with more samples is checked on its opening stretch until its download is made.
_MOST_CHECKED = 2**22
_SECONDS_CHECKED = 60
# One no longer than this is a block or two, which the first view has all but cleaned.
_SECONDS_AT_ONCE = 150


class Search:
    """Every repair in the recording. It serves whatever is undone, and any method for the noise."""

    def __init__(self, treatment: Treatment) -> None:
        self._settings = _bearing_on_repairs(treatment.settings)
        self._job: Job[Findings] | None = None
        self._seen = Findings()
        self._is_short = _length(treatment) <= _SECONDS_AT_ONCE
        self._has_looked = False

    def serves(self, settings: Settings) -> bool:
        return self._settings == _bearing_on_repairs(settings)

    def look(self, treatment: Treatment, begin: float, end: float) -> None:
        """Take in a stretch that is already cleaned, and start on the rest."""
        if self._has_looked and not self.is_running:
            return
        settings = treatment.settings
        all_done = settings.cleaning and replace(settings.cleaning, undo=())
        untouched = treatment.with_settings(replace(settings, cleaning=all_done))
        if self._is_short:
            self._seen = untouched.found()
        else:
            self._seen = untouched.found(begin, end)
            self._job = self._job or Job(
                partial(_scan, Treatment(treatment.recording, self._settings))
            )
        self._has_looked = True

    @property
    def is_running(self) -> bool:
        return bool(self._job and self._job.is_running())

    @property
    def failure(self) -> str | None:
        return self._job.failure if self._job else None

    @property
    def share(self) -> float:
        return self._job.share if self._job else float(self._has_looked)

    @property
    def findings(self) -> Findings:
        """So far, and as if nothing were undone."""
        scanned = self._job and self._job.result
        if scanned and self.share == 1:
            return scanned
        return combined([scanned or Findings(), self._seen])


def still_repaired(event: Event, undo: tuple[Undo, ...]) -> tuple[str, ...]:
    """The event's channels that no undo restores."""
    restored = {each.channel for each in undo if each.covers(event)}
    return () if None in restored else tuple(n for n in event.channels if n not in restored)


def sentence(findings: Findings, undo: tuple[Undo, ...]) -> str:
    events = (replace(event, channels=still_repaired(event, undo)) for event in findings.events)
    return replace(findings, events=tuple(event for event in events if event.channels)).sentence


def checked_until(treatment: Treatment) -> float | None:
    """The time at which the check ends, or None if it covers the whole recording."""
    spans = [treatment.span(index, None, None) for index in treatment.chosen]
    if (samples := sum(stop - start for start, stop in spans)) <= _MOST_CHECKED:
        return None
    length = _length(treatment) * _MOST_CHECKED / samples / 2
    first, _ = time_span(max(treatment.recording.channels, key=len))
    return first + (min(length, _SECONDS_CHECKED) if treatment.settings.cleaning else length)


def start_check(treatment: Treatment) -> Job[FileReport]:
    def check(tell: Tell[FileReport]) -> None:
        end = checked_until(treatment)
        tell(1, assess(treatment, end=end, progress=lambda share: tell(share, None)))

    return Job(check)


def _scan(treatment: Treatment, tell: Tell[Findings]) -> None:
    for share, findings in treatment.scan():
        tell(share, findings)


def _length(treatment: Treatment) -> float:
    """In seconds without the gaps, or in samples if there is no rate."""
    return max(len(channel) / (channel.rate or 1) for channel in treatment.recording.channels)


def _bearing_on_repairs(settings: Settings) -> Settings:
    return Settings(
        cleaning=settings.cleaning and replace(settings.cleaning, undo=(), noise=False),
        channels=settings.channels,
        first_samples=settings.first_samples,
    )
