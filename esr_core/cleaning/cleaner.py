"""Cleans a recording of any length, a block at a time.

Blocks are cut at places that depend on the recording alone, and fade into each other. So any
window has exactly the samples of the whole.
"""

import copy
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from esr_core.cleaning.applicable import Read, applicable_steps
from esr_core.cleaning.block import Block, Shrink, clean_block
from esr_core.cleaning.drift import SETTLING_PERIODS
from esr_core.cleaning.events import Event
from esr_core.cleaning.recipe import Cleaning, Undo
from esr_core.cleaning.result import CleanResult
from esr_core.cleaning.sites import is_other_organ
from esr_core.denoising import denoise_window
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray

# Long enough to learn the background, and short enough for it to stay the same.
_BLOCK_SECONDS = 130
# Very many channels at a high rate get shorter blocks, for the sake of memory.
_SHORTEST_BLOCK_SECONDS, _MOST_VALUES = 30, 2**23
_MARGIN_SECONDS, _FADE_SECONDS = 6, 0.5
_BLOCKS_KEPT = 3
# Lengths are worked out at this rate if there is none.
_NOMINAL_RATE = 256.0


@dataclass(frozen=True)
class _Place:
    """A block gives `core`, fades over `reach`, and reads `seen`. Sample 0 would be at `origin`."""

    core: range
    reach: range
    seen: range
    origin: float


class Cleaner:
    """`read(start, stop)` gives channels × samples, and `segments` are (onset, start, stop).

    `shrink` is the noise step. Channels labelled EOG, ECG or EMG come back as they are.
    """

    def __init__(
        self,
        read: Read,
        segments: Sequence[tuple[float, int, int]],
        rate: float | None,
        labels: Sequence[str],
        cleaning: Cleaning,
        shrink: Shrink | None = None,
    ) -> None:
        for name in (*cleaning.bad, *(undo.channel for undo in cleaning.undo if undo.channel)):
            if name not in labels:
                raise EsrError(
                    f"No channel that is cleaned is named {name!r}: {', '.join(labels)}."
                )
        rows = [row for row, label in enumerate(labels) if not is_other_organ(label)]
        self._rows = rows or list(range(len(labels)))
        self._read, self._count, self._rate = read, len(labels), rate or 1.0
        self._labels = [labels[row] for row in self._rows]
        self._undo = cleaning.undo
        read_eeg = partial(_rows_of, read, self._rows)
        spans = [range(start, stop) for _, start, stop in segments]
        steps, warnings = applicable_steps(cleaning, read_eeg, spans, rate, self._labels)
        self.hum = steps.notch if isinstance(steps.notch, int) else None
        self.highpass, self.warnings = steps.highpass, tuple(warnings)
        self._places = [p for each in segments for p in _cut(each, rate, len(self._rows), steps)]
        self._cores = np.array([place.core.stop for place in self._places])
        pace, names, noise_step = rate or _NOMINAL_RATE, self._labels, shrink or _denoised

        @lru_cache(_BLOCKS_KEPT)
        def block(seen: range) -> Block:
            return clean_block(read_eeg(seen.start, seen.stop), pace, names, steps, noise_step)

        self._block = block

    def with_undo(self, undo: Sequence[Undo]) -> "Cleaner":
        """The same cleaner with other repairs taken back. It shares the blocks that are done."""
        other = copy.copy(self)
        other._undo = Cleaning(undo=undo).undo
        return other

    def window(self, start: int, stop: int) -> CleanResult:
        """Samples `start:stop`, and the events that reach into them."""
        start, stop, _ = slice(start, stop).indices(self._cores[-1])
        first, last = np.searchsorted(self._cores, [start, stop])
        signal = np.array(self._read(start, max(start, stop)), np.float64)
        signal[self._rows] = 0
        events: tuple[list[Event], list[Event]] = [], []
        warnings = list(self.warnings)
        for place in self._places[max(first - 1, 0) : last + 2]:
            part = range(max(start, place.reach.start), min(stop, place.reach.stop))
            if part:
                samples, found = self._part(place, part)
                signal[self._rows, part.start - start : part.stop - start] += samples
                for listed, more in zip(events, found, strict=True):
                    listed[:] = _joined(listed, more)
                warnings += self._block(place.seen).warnings
        done, undone = (tuple(sorted(listed)) for listed in events)
        unique = tuple(dict.fromkeys(warnings))
        return CleanResult(signal, done, undone, unique, self.hum, self.highpass)

    def pieces(self) -> Iterator[tuple[int, CleanResult]]:
        """The whole, in order, with each piece's start. An event is in the piece where it ends."""
        held: list[list[Event]] = [[], []]
        for place, following in zip(self._places, [*self._places[1:], None], strict=True):
            piece = self.window(place.core.start, place.core.stop)
            seam = self._time(place, place.core.stop)
            continues = following is not None and place.reach.stop > place.core.stop
            lists = [
                _joined(*pair) for pair in zip(held, (piece.events, piece.undone), strict=True)
            ]
            held = [[e for e in each if continues and _meet(e.end, seam)] for each in lists]
            done, undone = (
                tuple(sorted(e for e in each if e not in waiting))
                for each, waiting in zip(lists, held, strict=True)
            )
            yield place.core.start, replace(piece, events=done, undone=undone)

    def _part(self, place: _Place, part: range) -> tuple[FloatArray, list[list[Event]]]:
        """A block's faded samples, with the events that were done and undone in its core."""
        block, shift = self._block(place.seen), place.seen.start
        samples = block.signal[:, part.start - shift : part.stop - shift].copy()
        done, undone = [], []
        for repair in block.repairs:
            span = range(shift + repair.start, shift + repair.stop)
            shared = range(max(span.start, part.start), min(span.stop, part.stop))
            if not shared:
                continue
            names = tuple(self._labels[row] for row in repair.rows)
            event = self._event(place, span, repair.kind, names)
            taken = {undo.channel for undo in self._undo if undo.covers(event)}
            restored = np.array([None in taken or label in taken for label in self._labels])
            if restored.any():
                back = restored[:, None] * repair.removed * ~block.missing[:, repair.span]
                there = slice(shared.start - part.start, shared.stop - part.start)
                samples[:, there] += back[:, shared.start - span.start : shared.stop - span.start]
            core = place.core
            if max(shared.start, core.start) < min(shared.stop, core.stop):
                inside = range(max(span.start, core.start), min(span.stop, core.stop))
                kept = () if None in taken else tuple(n for n in names if n not in taken)
                listed = done if kept else undone
                listed.append(self._event(place, inside, repair.kind, kept or names))
        return samples * _fade(place, part), [done, undone]

    def _event(self, place: _Place, span: range, kind: str, names: tuple[str, ...]) -> Event:
        return Event(self._time(place, span.start), len(span) / self._rate, kind, names)

    def _time(self, place: _Place, sample: int) -> float:
        return place.origin + sample / self._rate


def _cut(
    segment: tuple[float, int, int], rate: float | None, channels: int, steps: Cleaning
) -> Iterator[_Place]:
    onset, first, last = segment
    pace = max(rate or _NOMINAL_RATE, 16)
    seconds = np.clip(_MOST_VALUES / channels / pace, _SHORTEST_BLOCK_SECONDS, _BLOCK_SECONDS)
    margin = round(pace * max(_MARGIN_SECONDS, SETTLING_PERIODS / (steps.highpass or np.inf)))
    fade, count = round(pace * _FADE_SECONDS), -(-(last - first) // round(seconds * pace))
    for start, stop in pairwise(np.linspace(first, last, count + 1).astype(int).tolist()):
        reach, seen = (range(max(start - by, first), min(stop + by, last)) for by in (fade, margin))
        yield _Place(range(start, stop), reach, seen, onset - first / (rate or 1))


def _fade(place: _Place, part: range) -> FloatArray:
    core, reach, middles = place.core, place.reach, np.arange(part.start, part.stop) + 0.5
    weights = np.ones(len(part))
    for edge, end in ((core.start, reach.start), (core.stop, reach.stop)):
        if edge != end:
            weights *= np.clip((middles - end) / (2 * (edge - end)), 0, 1)
    return weights


def _joined(earlier: Iterable[Event], later: Iterable[Event]) -> list[Event]:
    """Events of two blocks in a row. One that the seam has cut in two becomes whole again."""
    joined, rest = list(earlier), []
    for event in later:
        for index, other in enumerate(joined):
            alike = event.kind == other.kind and _meet(other.end, event.onset)
            if alike and (event.kind != "channel" or event.channels == other.channels):
                names = tuple(dict.fromkeys(other.channels + event.channels))
                joined[index] = replace(other, duration=event.end - other.onset, channels=names)
                break
        else:
            rest.append(event)
    return joined + rest


def _meet(time: float, other: float) -> bool:
    return abs(time - other) < 1e-6


def _rows_of(read: Read, rows: list[int], start: int, stop: int) -> FloatArray:
    values = np.asarray(read(start, stop), np.float64)[rows]
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise EsrError(
            f"Sample {start + column} of channel {rows[row]} is infinite. "
            "Set it to NaN to treat it as a gap."
        )
    return values


def _denoised(rows: FloatArray) -> FloatArray:
    return np.array([denoise_window(y, 0, y.size).signal for y in rows])
