"""Denoised windows on demand, so that an hour can be browsed before it is all denoised."""

import secrets
from dataclasses import replace
from typing import Any

from esr_core.dashboard.denoise.background import Job
from esr_core.dashboard.upload_budget import MOST_SAMPLES_KEPT
from esr_core.workbench.cleaned import Cleaned
from esr_core.workbench.effect import Effect
from esr_core.workbench.report import FileReport
from esr_core.workbench.settings import Settings
from esr_core.workbench.treatment import Treatment

# Denoised with each window, so that the next few pages are ready.
_MARGIN = 2**15
_MEASURED_SAMPLES = 2**16
_MEASURED_SECONDS_OF_BLOCKS = 30


class Preview:
    """One user's recording under given settings, with the latest stretch of each channel."""

    def __init__(self, treatment: Treatment) -> None:
        self.treatment = treatment
        self.stamp = secrets.token_hex(4)
        self.lanes: dict[object, Any] = {}
        self.check: Job[FileReport] | None = None
        self._stretches: dict[int, Cleaned] = {}
        self._effect: tuple[tuple[int, int, int], Effect] | None = None

    def with_settings(self, settings: Settings) -> "Preview":
        """It keeps the stretches, if those settings give the same samples."""
        if settings == (own := self.treatment.settings):
            return self
        other = Preview(self.treatment.with_settings(settings))
        alike = replace(settings, channels=own.channels, format=own.format, anonymize=own.anonymize)
        if alike == own:
            other._stretches = self._stretches
        return other

    def in_blocks(self, index: int) -> bool:
        """Whether the channel is worked on with others, in blocks that the treatment keeps."""
        return any(index in group.indices for group in self.treatment.groups)

    def window(self, index: int, start: int, stop: int) -> Cleaned:
        """Exactly the samples that the download gets."""
        if self.in_blocks(index):
            return self.treatment.window(index, start, stop)
        held = self._stretches.pop(index, None)
        if held is None or start < held.start or stop > held.stop:
            held = self.treatment.window(index, max(0, start - _MARGIN), stop + _MARGIN)
        self._make_room(_size(held))
        self._stretches[index] = held
        return held.part(start, stop)

    def measured_stretch(self, index: int, sample: int) -> tuple[int, int]:
        """What `effect` measures near a sample: a short channel whole, or a fixed part of it."""
        rate = self.treatment.recording.channels[index].rate or 0
        _, length = self.treatment.span(index, None, None)
        size = max(_MEASURED_SAMPLES, round(10 * rate))
        # A longer stretch would often need a block that the view does not.
        if rate and self.in_blocks(index) and length > 5 * _MEASURED_SECONDS_OF_BLOCKS * rate:
            size = max(1, round(_MEASURED_SECONDS_OF_BLOCKS * rate))
        parts = max(1, length // size)
        part = min(parts - 1, sample * parts // length)
        return part * length // parts, (part + 1) * length // parts

    def effect(self, index: int, start: int, stop: int) -> Effect:
        key, latest = (index, start, stop), self._effect
        if latest is None or latest[0] != key:
            latest = self._effect = key, self.treatment.effect(*key)
        return latest[1]

    def _make_room(self, size: int) -> None:
        size += sum(map(_size, self._stretches.values()))
        while size > MOST_SAMPLES_KEPT and self._stretches:
            size -= _size(self._stretches.pop(next(iter(self._stretches))))


def _size(held: Cleaned) -> int:
    curves = held.samples, held.lower, held.upper, held.local_sigma
    return sum(curve.size for curve in curves if curve is not None)
