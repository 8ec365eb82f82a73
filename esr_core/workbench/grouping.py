"""Which channels of a recording are worked on together."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from esr_core.cleaning import looks_like_eeg
from esr_core.cleaning.likeness import LOWEST_RATE, why_not_eeg
from esr_core.recordings import Channel, Recording, microvolts_per_unit
from esr_core.support.checks import FloatArray

# A converter's steps, which headsets often give instead of volts.
_RAW_UNITS = ("", "count", "counts", "adc", "adu", "lsb", "raw", "au", "a.u.", "n/a", "none")
_SECONDS_JUDGED = 60
_MOST_CHANNELS_JUDGED = 32
# In µV. A usual deviation above this is no voltage on a head, even with drift and hum.
_LARGEST_DEVIATION = 50_000


@dataclass(frozen=True)
class Montage:
    """The indices of EEG channels sampled together.

    If it is `doubtful`, the cleaner decides which steps suit it.
    """

    eeg: tuple[int, ...]
    doubtful: bool = False


def sampled_together(recording: Recording, indices: Iterable[int]) -> list[tuple[int, ...]]:
    """The channels in sets of one rate and length."""
    sets = defaultdict(list)
    for index in indices:
        channel = recording.channels[index]
        sets[channel.rate, channel.segments].append(index)
    return [tuple(each) for each in sets.values()]


def montages(recording: Recording) -> list[Montage]:
    """The recording's EEG, by labels or else by samples. If it has none, whatever may be EEG."""
    channels = recording.channels
    usable = [index for index, channel in enumerate(channels) if _is_usable(channel)]
    named_anywhere = sum(channels[index].kind == "eeg" for index in usable)
    found, doubtful = [], []
    for together in sampled_together(recording, usable):
        eeg = [index for index in together if channels[index].kind == "eeg"]
        unnamed = [index for index in together if may_be_eeg(channels[index])]
        # A few odd channels beside named electrodes are something else. Many are the cap itself.
        if len(unnamed) > named_anywhere and _passes_for_eeg([channels[i] for i in unnamed]):
            eeg += unnamed
        if eeg:
            found.append(Montage(tuple(sorted(eeg))))
        elif unnamed:
            doubtful.append(Montage(tuple(unnamed), doubtful=True))
    return found or doubtful


def is_eeg(recording: Recording) -> bool:
    """Whether to clean the recording without being asked."""
    sure = (montage.eeg for montage in montages(recording) if not montage.doubtful)
    return any(not why_not_eeg(*_sample([recording.channels[i] for i in eeg])) for eeg in sure)


def _passes_for_eeg(channels: list[Channel]) -> bool:
    rows, rate, labels = _sample(channels)
    if not looks_like_eeg(rows, rate, labels):
        return False
    microvolts = microvolts_per_unit(channels[0].unit)
    known = (y[np.isfinite(y)] for y in rows)
    deviation = np.median([np.median(np.abs(y - np.median(y))) for y in known if y.size] or [0])
    return not microvolts or bool(deviation * microvolts < _LARGEST_DEVIATION)


def _is_usable(channel: Channel) -> bool:
    # A dead electrode is constant, and is one to repair.
    is_dead = channel.kind == "eeg" and channel.left_alone == "constant"
    is_signal = channel.left_alone is None or is_dead
    return is_signal and channel.calibrated and (channel.rate or 0) >= LOWEST_RATE


def may_be_eeg(channel: Channel) -> bool:
    unit = channel.unit.casefold()
    is_voltage = unit in _RAW_UNITS or microvolts_per_unit(unit) is not None
    return channel.kind == "signal" and is_voltage


def _sample(channels: list[Channel]) -> tuple[FloatArray, float, list[str]]:
    """Rows, rate and labels, from the middle: recordings often start before they settle."""
    judged = channels[:: len(channels) // _MOST_CHANNELS_JUDGED + 1]
    rate = judged[0].rate or 1.0
    part = max(judged[0].segments, key=lambda segment: segment.stop - segment.start)
    size = min(part.stop - part.start, max(1, round(_SECONDS_JUDGED * rate)))
    start = (part.start + part.stop - size) // 2
    rows = np.array([channel.read(start, start + size) for channel in judged])
    return rows, rate, [channel.label for channel in judged]
