"""Denoised windows on demand, so that an hour can be browsed before it is all denoised."""

import threading
from dataclasses import replace

from esr_core.recordings import Recording
from esr_core.workbench.channels import Cleaned, clean
from esr_core.workbench.effect import Effect, measure_effect
from esr_core.workbench.settings import Settings

# Denoised with each window, so that the next few pages are ready.
_MARGIN = 2**15
_MOST_SAMPLES_KEPT = 2**25
_MEASURED_SAMPLES = 2**16


class Preview:
    """Keeps the latest stretch of each channel. It belongs to one user."""

    def __init__(self, recording: Recording, settings: Settings) -> None:
        self.recording = recording
        self.settings = settings
        self._stretches: dict[int, Cleaned] = {}
        self._effect: tuple[tuple[int, int, int], Effect] | None = None
        self._lock = threading.Lock()

    def serves(self, recording: Recording, settings: Settings) -> bool:
        """Whether those would give the same samples."""
        own = self.settings
        alike = replace(settings, channels=own.channels, format=own.format, anonymize=own.anonymize)
        return recording is self.recording and alike == own

    def window(self, index: int, start: int, stop: int) -> Cleaned:
        """Exactly the samples that the denoised file gets."""
        with self._lock:
            held = self._stretches.pop(index, None)
            if held is None or start < held.start or stop > held.stop:
                wider = max(0, start - _MARGIN), stop + _MARGIN
                held = clean(self.recording.channels[index], self.settings, *wider)
            self._make_room(held.samples.size)
            self._stretches[index] = held
        return replace(
            held, start=start, samples=held.samples[start - held.start : stop - held.start]
        )

    def measured_stretch(self, index: int, sample: int) -> tuple[int, int]:
        """What `effect` measures near a sample: a short channel whole, or a fixed part of it."""
        channel = self.recording.channels[index]
        length = min(len(channel), self.settings.first_samples or len(channel))
        parts = max(1, length // max(_MEASURED_SAMPLES, round(10 * (channel.rate or 0))))
        part = min(parts - 1, sample * parts // length)
        return part * length // parts, (part + 1) * length // parts

    def effect(self, index: int, start: int, stop: int) -> Effect:
        key, latest = (index, start, stop), self._effect
        if latest is None or latest[0] != key:
            channel = self.recording.channels[index]
            latest = self._effect = key, measure_effect(channel, self.window(*key))
        return latest[1]

    def _make_room(self, size: int) -> None:
        size += sum(held.samples.size for held in self._stretches.values())
        while size > _MOST_SAMPLES_KEPT and self._stretches:
            size -= self._stretches.pop(next(iter(self._stretches))).samples.size
