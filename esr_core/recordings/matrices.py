"""A vector or matrix of numbers as channels, and back."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits, numbers
from esr_core.recordings.building import as_floats, numbered_labels
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.missing import missing_codes
from esr_core.recordings.model import Channel, Replacements, Segment, WriteReport
from esr_core.recordings.options import OptionNeeded


def channel_axis(shape: Sequence[int], channels_in: str | None, warnings: list[str]) -> int:
    """Which axis of the array, squeezed to two, runs over channels: by default the shorter."""
    long = [size for size in shape if size != 1]
    if 0 in shape or not long:
        raise EsrError(f"The array has shape {tuple(shape)}, which is too small to be a signal.")
    if len(long) > 2:
        raise EsrError(
            f"The array has shape {tuple(shape)}. Save one signal, or a matrix of channels and "
            "samples: epochs must be saved one by one or joined."
        )
    if len(long) == 1:
        return 0
    if channels_in is None and long[0] == long[1]:
        cause = f"The array is square ({long[0]} × {long[1]}), so either axis may be time."
        raise OptionNeeded(cause, "channels_in", ["rows", "columns"])
    axis = int(channels_in == "columns" if channels_in else long[1] < long[0])
    if channels_in is None and max(long) < 4 * min(long):
        warnings.append(
            f"The array was read as {long[axis]} channels of {long[1 - axis]} samples. "
            "The option channels_in changes that."
        )
    limits.check(long[axis], limits.CHANNELS, "channels")
    return axis


class Matrices:
    """One matrix whose `axis` runs over channels, or several vectors, by name.

    Integers would round the denoising away, so they become floats, unless another file depends on
    their type. Then they are kept as WFDB has them, where the lowest marks an invalid sample.
    With `has_codes`, numbers such as -9999 that lie far from the others are missing samples.
    """

    def __init__(
        self,
        arrays: Mapping[str, NDArray[Any]],
        axis: int,
        *,
        keeps_integers: bool = False,
        has_codes: bool = True,
    ) -> None:
        self._arrays, self._axis = arrays, axis
        self._places = [(n, i) for n, a in arrays.items() for i in range(len(self._rows_of(a)))]
        self.rows = [self._rows_of(arrays[name])[number] for name, number in self._places]
        self._limits: list[tuple[float, float] | None] = []
        self._codes: list[tuple[float, ...]] = []
        for row in self.rows:
            if keeps_integers and (ends := numbers.limits_of(row.dtype.str)):
                self._limits.append((ends[0] + 1, ends[1]) if ends[0] else ends)
                self._codes.append(ends[:1] if ends[0] and row.min() == ends[0] else ())
            else:
                self._limits.append(None)
                self._codes.append(missing_codes(as_floats(row, 0, len(row))) if has_codes else ())

    def _rows_of(self, array: NDArray[Any]) -> NDArray[Any]:
        matrix = np.atleast_2d(array.squeeze())
        return matrix.T if self._axis else matrix

    def channels(
        self,
        labels: Sequence[str] | None,
        rate: float | None,
        warnings: list[str],
        segments: tuple[Segment, ...] = (),
    ) -> tuple[Channel, ...]:
        if codes := sorted({code for each in self._codes for code in each}):
            listed = ", ".join(f"{code:.10g}" for code in codes)
            warnings.append(f"The value {listed} is taken to mark missing samples, and is kept.")
        return with_kinds(self.plain_channels(labels, "", rate, segments), by_values=True)

    def plain_channels(
        self,
        labels: Sequence[str] | None,
        unit: str,
        rate: float | None,
        segments: tuple[Segment, ...] = (),
    ) -> list[Channel]:
        segments = segments or (Segment(0.0, 0, len(self.rows[0])),)
        labels = labels or numbered_labels(len(self.rows))
        return [
            Channel(label, unit, rate, segments, partial(as_floats, row, codes=codes), limits=ends)
            for label, row, codes, ends in zip(
                labels, self.rows, self._codes, self._limits, strict=True
            )
        ]

    def replaced(self, denoised: Replacements) -> tuple[dict[str, NDArray[Any]], WriteReport]:
        """Copies of the arrays that have a new channel."""
        edited, clipped, notes = {}, {}, {}
        for index, samples in denoised:
            (name, number), ends = self._places[index], self._limits[index]
            if name not in edited:
                old = self._arrays[name].dtype
                edited[name] = self._arrays[name].astype(old if ends or old.kind == "f" else "f8")
                if edited[name].dtype != old:
                    notes[old] = (
                        f"The {old} values are written as float64, so that none is rounded."
                    )
            row, missing = self._rows_of(edited[name])[number], np.isnan(samples)
            if ends:
                values, clipped[index] = numbers.rounded(samples, *ends)
                values[missing] = np.iinfo(row.dtype).min
            else:
                values = np.clip(samples, -np.finfo(row.dtype).max, np.finfo(row.dtype).max)
            # What was read as missing, a code or an infinity, stays what it was.
            missing[missing] = np.isnan(as_floats(row[missing], 0, len(row), self._codes[index]))
            np.copyto(row, values, casting="unsafe", where=~missing)
        return edited, WriteReport(clipped, tuple(notes.values()))
