"""Cleans a recording of any length, a block at a time.

Blocks lie at fixed places and fade into each other, so any window has the samples of the whole.
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from esr_core.cleaning.applicable import Read, applicable_steps
from esr_core.cleaning.block import Block, Shrink, clean_block
from esr_core.cleaning.events import Event, joined
from esr_core.cleaning.places import Place, cut, shared
from esr_core.cleaning.recipe import Cleaning, Undo
from esr_core.cleaning.result import CleanResult
from esr_core.cleaning.sites import is_not_eeg
from esr_core.denoising import denoise_eeg
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray
from esr_core.support.threads import thread_count, thread_pool

_BLOCKS_KEPT = 3
_BLOCKS_AT_ONCE = 2
# Lengths are worked out at this rate if there is none.
_NOMINAL_RATE = 256.0


class Cleaner:
    """`read(start, stop)` gives channels × samples, and `segments` are (onset, start, stop).

    `shrink` is the noise step. Channels labelled EOG, ECG, EMG or trigger come back as they are.
    """

    def __init__(
        self,
        read: Read,
        segments: Sequence[tuple[float, int, int]],
        rate: float | None,
        labels: Sequence[str],
        cleaning: Cleaning,
        shrink: Shrink = denoise_eeg,
    ) -> None:
        rows = [row for row, label in enumerate(labels) if not is_not_eeg(label)]
        self._rows = rows or list(range(len(labels)))
        self._labels = names = [labels[row] for row in self._rows]
        for name in (*cleaning.bad, *(undo.channel for undo in cleaning.undo if undo.channel)):
            if name not in names:
                raise EsrError(f"No EEG channel is named {name!r}. They are: {', '.join(names)}.")
        self._read, self._count = read, len(labels)
        self._rate, self._undo = rate or 1.0, cleaning.undo
        read_eeg, pace = partial(_rows_of, read, self._rows), rate or _NOMINAL_RATE
        spans = [range(start, stop) for _, start, stop in segments]
        steps, warnings = applicable_steps(cleaning, read_eeg, spans, rate, names)
        self.hum = steps.notch if isinstance(steps.notch, int) else None
        self.highpass, self.warnings = steps.highpass, tuple(warnings)
        self._places = [p for each in segments for p in cut(each, pace, len(names), self.highpass)]
        self._stops = np.array([place.core.stop for place in self._places])

        @lru_cache(_BLOCKS_KEPT)
        def block(place: Place) -> Block:
            rows = read_eeg(place.seen.start, place.seen.stop)
            return clean_block(rows, pace, names, steps, shrink)

        self._block = block

    def with_undo(self, undo: Sequence[Undo]) -> "Cleaner":
        """The same cleaner with other repairs taken back. It shares the blocks that are done."""
        other = copy.copy(self)
        other._undo = Cleaning(undo=undo).undo
        return other

    def window(self, start: int, stop: int) -> CleanResult:
        """Samples `start:stop`, and the events that reach into them."""
        return self._window(range(self._stops[-1])[start:stop], self._block)

    def whole(self) -> CleanResult:
        """The same as a window on everything, but sooner."""
        signal = np.empty((self._count, self._stops[-1]))
        events: list[list[Event]] = [[], []]
        warnings: list[str] = []
        for start, piece in self.pieces():
            signal[:, start : start + piece.signal.shape[1]] = piece.signal
            events[0] += piece.events
            events[1] += piece.undone
            warnings += piece.warnings
        return self._result(signal, events, warnings)

    def pieces(self) -> Iterator[tuple[int, CleanResult]]:
        """The whole, in order, with each piece's start. An event is in the piece where it ends."""
        held: list[list[Event]] = [[], []]
        blocks: dict[Place, Future[Block]] = {}
        with thread_pool(min(thread_count(), _BLOCKS_AT_ONCE, len(self._places))) as pool:
            for index, place in enumerate(self._places):
                near = self._places[max(index - 1, 0) : index + 1 + _BLOCKS_AT_ONCE]
                blocks = {each: blocks.get(each) or pool.submit(self._block, each) for each in near}
                piece = self._window(place.core, partial(_finished, blocks))
                lists = list(map(joined, held, (piece.events, piece.undone)))
                continues, seam = (
                    place.reach.stop > place.core.stop,
                    self._time(place, place.core.stop),
                )
                held = [[e for e in each if continues and e.ends_at(seam)] for each in lists]
                done, undone = (
                    tuple(sorted(set(each) - set(waiting)))
                    for each, waiting in zip(lists, held, strict=True)
                )
                yield place.core.start, replace(piece, events=done, undone=undone)

    def _window(self, wanted: range, block_at: Callable[[Place], Block]) -> CleanResult:
        first, last = np.searchsorted(self._stops, [wanted.start, wanted.stop])
        signal = np.array(self._read(wanted.start, wanted.start + len(wanted)), np.float64)
        signal[self._rows] = 0
        events: list[list[Event]] = [[], []]
        warnings = list(self.warnings)
        for place in self._places[max(first - 1, 0) : last + 2]:
            if part := shared(wanted, place.reach):
                block = block_at(place)
                samples, found = self._part(block, place, part)
                signal[self._rows, _within(part, wanted.start)] += samples * place.fade(part)
                events = list(map(joined, events, found))
                warnings += block.warnings
        return self._result(signal, events, warnings)

    def _result(
        self, signal: FloatArray, events: list[list[Event]], warnings: list[str]
    ) -> CleanResult:
        done, undone = (tuple(sorted(each)) for each in events)
        unique = tuple(dict.fromkeys(warnings))
        return CleanResult(signal, done, undone, unique, self.hum, self.highpass)

    def _part(
        self, block: Block, place: Place, part: range
    ) -> tuple[FloatArray, list[list[Event]]]:
        """A block's samples after any undo, with the events done and undone in its core."""
        shift = place.seen.start
        samples = block.signal[:, _within(part, shift)].copy()
        done: list[Event] = []
        undone: list[Event] = []
        for repair in block.repairs:
            if not (there := shared(range(shift + repair.start, shift + repair.stop), part)):
                continue
            names = tuple(self._labels[row] for row in repair.rows)
            span = range(shift + repair.core.start, shift + repair.core.stop)
            event = self._event(place, span, repair.kind, names)
            taken = {undo.channel for undo in self._undo if undo.covers(event)}
            if taken:
                restored = np.array([[None in taken or label in taken] for label in self._labels])
                restored = restored & ~block.missing[:, _within(there, shift)]
                back = repair.within(_within(there, shift)).removed
                samples[:, _within(there, part.start)] += restored * back
            if shared(inside := shared(span, place.core), part):
                kept = () if None in taken else tuple(n for n in names if n not in taken)
                listed = done if kept else undone
                listed.append(self._event(place, inside, repair.kind, kept or names))
        return samples, [done, undone]

    def _event(self, place: Place, span: range, kind: str, names: tuple[str, ...]) -> Event:
        return Event(self._time(place, span.start), len(span) / self._rate, kind, names)

    def _time(self, place: Place, sample: int) -> float:
        return place.onset + (sample - place.first) / self._rate


def _finished(blocks: dict[Place, Future[Block]], place: Place) -> Block:
    return blocks[place].result()


def _within(part: range, origin: int) -> slice:
    return slice(part.start - origin, part.stop - origin)


def _rows_of(read: Read, rows: list[int], start: int, stop: int) -> FloatArray:
    values = np.asarray(read(start, stop), np.float64)[rows]
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise EsrError(
            f"Sample {start + column} of channel {rows[row]} is infinite. "
            "Set it to NaN to treat it as a gap."
        )
    return values
