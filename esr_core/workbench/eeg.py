"""A recording's EEG channels, handed to the cleaner and taken back in their own units."""

import threading
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from esr_core.cleaning import Cleaner, Cleaning, CleanResult, Undo
from esr_core.denoising import denoise_eeg
from esr_core.recordings import Channel, Recording, microvolts_per_unit
from esr_core.support.checks import FloatArray
from esr_core.workbench.channels import (
    keywords_for,
    treated_length,
    unit_factor,
)
from esr_core.workbench.cleaned import Cleaned, Piece
from esr_core.workbench.findings import Findings
from esr_core.workbench.grouping import Montage
from esr_core.workbench.offsets import offsets
from esr_core.workbench.settings import Settings

_CELLS_CLEANED_AT_ONCE = 2**21


class EegGroup:
    """All of a montage is always cleaned, so a channel's samples do not depend on the choice."""

    def __init__(
        self, recording: Recording, settings: Settings, cleaning: Cleaning, montage: Montage
    ) -> None:
        self.indices, self._settings = montage.eeg, settings
        self._channels = [recording.channels[i] for i in montage.eeg]
        self.length = treated_length(self._channels[0], settings)
        names = recording.names
        self._labels = [names[index] for index in montage.eeg]
        bad = tuple(name for name in cleaning.bad if name in self._labels)
        self._cleaning = replace(cleaning, bad=bad, undo=self._own(cleaning.undo))
        sizes = [microvolts_per_unit(channel.unit) for channel in self._channels]
        # The cleaner compares channels, so all go in the unit of the first.
        self._factors = [size / sizes[0] if size and sizes[0] else 1.0 for size in sizes]
        self._keeps_range = settings.format in (None, recording.suffix[1:])
        self._lock = threading.Lock()
        self._latest: tuple[tuple[int, int], Piece] | None = None

    def with_undo(self, undo: Sequence[Undo]) -> "EegGroup":
        other, undo = copy(self), self._own(undo)
        other._cleaning, other._latest = replace(self._cleaning, undo=undo), None
        vars(other).pop("offsets", None)
        for name in vars(other).keys() & {"_cleaner", "_scout"}:
            vars(other)[name] = vars(self)[name].with_undo(undo)
        return other

    def window(self, start: int, stop: int) -> Piece:
        with self._lock:
            if self._latest is None or self._latest[0] != (start, stop):
                result = self._cleaner.window(start, stop)
                self._latest = (start, stop), self._piece(start, result, self.offsets)
            return self._latest[1]

    def pieces(self) -> Iterator[Piece]:
        return (
            self._piece(start, result, self.offsets) for start, result in self._cleaner.pieces()
        )

    def scan(self) -> Iterator[Piece]:
        """The same findings as `pieces`, sooner, with samples that still hold their noise."""
        return (self._piece(start, result, {}) for start, result in self._scout.pieces())

    def before_shrinking(self, index: int, start: int, stop: int) -> FloatArray:
        with self._lock:
            return self._piece(start, self._scout.window(start, stop), {}).channels[index].samples

    @cached_property
    def offsets(self) -> dict[int, float]:
        """What is added to the channels whose file cannot hold a signal around zero."""
        if not (self._keeps_range and self._cleaner.highpass):
            return {}
        is_short = self.length * len(self.indices) <= _CELLS_CLEANED_AT_ONCE
        levels = offsets(self._channels, self._whole if is_short else None)
        return {index: level for index, level in zip(self.indices, levels, strict=True) if level}

    @cached_property
    def _cleaner(self) -> Cleaner:
        return self._new_cleaner(self._cleaning)

    @cached_property
    def _scout(self) -> Cleaner:
        return self._new_cleaner(replace(self._cleaning, noise=False))

    def _whole(self) -> FloatArray:
        return self._cleaner.window(0, self.length).signal / np.array(self._factors)[:, None]

    def _own(self, undo: Sequence[Undo]) -> list[Undo]:
        return [each for each in undo if each.channel in (None, *self._labels)]

    def _new_cleaner(self, cleaning: Cleaning) -> Cleaner:
        first, settings = self._channels[0], self._settings
        segments = [
            (part.onset, part.start, min(part.stop, self.length))
            for part in first.segments
            if part.start < self.length
        ]
        # Bound methods would tie this group into a cycle, which keeps the recording in memory.
        shrink = partial(_shrink, first, settings)
        read = partial(_read, self._channels, self._factors)
        return Cleaner(read, segments, first.rate or 1.0, self._labels, cleaning, shrink)

    def _piece(self, start: int, result: CleanResult, levels: dict[int, float]) -> Piece:
        channels = {}
        for index, samples, factor in zip(self.indices, result.signal, self._factors, strict=True):
            channels[index] = Cleaned(start, samples / factor + levels.get(index, 0.0), 0.0)
        findings = Findings(
            result.events, result.undone, result.hum, result.highpass, result.warnings
        )
        return Piece(channels, findings)


def _read(channels: list[Channel], factors: list[float], start: int, stop: int) -> FloatArray:
    rows = np.empty((len(channels), stop - start))
    for row, channel, factor in zip(rows, channels, factors, strict=True):
        np.multiply(channel.read(start, stop), factor, out=row)
    return rows


def _shrink(first: Channel, settings: Settings, rows: FloatArray) -> FloatArray:
    """The noise step, for rows in the unit of the channel `first`."""
    factor = unit_factor(first, settings)
    keywords = keywords_for(first, settings, rows.shape[1])
    return denoise_eeg(rows * factor, **keywords) / factor
