"""Where a channel's samples lie in a binary file, so that they can be read and overwritten."""

import io
import mmap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import numbers
from esr_core.recordings.model import Channel, Replacements, Segment, WriteReport
from esr_core.recordings.source import WINDOW_BYTES, ByteArray, Source, map_window
from esr_core.support.checks import FloatArray


@dataclass(frozen=True)
class Lane:
    """`records` runs of `per_record` numbers, `stride` bytes apart, from byte `offset` on.

    `code` is their type, as `numbers` spells it. A stored number d means `(d + shift) * gain`.
    """

    code: str
    offset: int
    stride: int
    records: int
    per_record: int = 1
    gain: float = 1.0
    shift: float = 0.0

    def __len__(self) -> int:
        return self.records * self.per_record

    def channel(
        self,
        source: Source,
        label: str,
        unit: str,
        rate: float | None,
        segments: tuple[Segment, ...] = (),
    ) -> Channel:
        segments = segments or (Segment(0.0, 0, len(self)),)
        limits = numbers.limits_of(self.code, self.gain, self.shift)
        return Channel(label, unit, rate, segments, partial(self.read, source), limits=limits)

    def windows(self, source: Source, first: int, last: int) -> Iterator[ByteArray]:
        """The bytes of records `first:last`, a row for each."""
        step, width = max(1, WINDOW_BYTES // self.stride), self.per_record * int(self.code[2:])
        for record in range(first, last, step):
            count = min(step, last - record)
            raw = source.window(
                self.offset + record * self.stride, (count - 1) * self.stride + width
            )
            yield np.ndarray((count, width), np.uint8, raw.data, strides=(self.stride, 1))

    def read(self, source: Source, start: int, stop: int) -> FloatArray:
        first, last = start // self.per_record, -(-stop // self.per_record)
        samples = np.empty((last - first, self.per_record))
        done = 0
        for window in self.windows(source, first, last):
            part = samples[done : done + len(window)]
            with np.errstate(all="ignore"):
                np.add(numbers.unpack(window, self.code), self.shift, out=part, dtype=np.float64)
                part *= self.gain
            if numbers.is_float(self.code):
                part[np.isinf(part)] = np.nan
            done += len(window)
        skipped = first * self.per_record
        return samples.reshape(-1)[start - skipped : stop - skipped]

    def store(self, destination: BinaryIO, samples: FloatArray) -> int:
        """Overwrite the lane in a whole file, and count the samples that had to be clipped."""
        records = samples.reshape(self.records, self.per_record)
        step = max(1, WINDOW_BYTES // 4 // self.stride)
        clipped = 0
        for first in range(0, self.records, step):
            part = records[first : first + step]
            raw, count = numbers.pack(part.ravel() / self.gain - self.shift, self.code)
            offset = self.offset + first * self.stride
            _scatter(destination, offset, self.stride, raw.reshape(len(part), -1))
            clipped += count
        return clipped


def matrix_lanes(
    code: str, channels: int, samples: int, *, interleaved: bool, offset: int = 0
) -> list[Lane]:
    """The rows of a matrix that is stored sample by sample, or else channel by channel."""
    width = int(code[2:])
    step, stride = (width, channels * width) if interleaved else (samples * width, width)
    return [Lane(code, offset + row * step, stride, samples) for row in range(channels)]


def rewrite_lanes(
    source: Source, lanes: Sequence[Lane], destination: BinaryIO, denoised: Replacements
) -> WriteReport:
    """A copy of the source with new samples, so that every other byte survives."""
    source.copy_to(destination)
    clipped = {}
    for index, samples in denoised:
        refuse_missing(samples, lanes[index].code, index)
        clipped[index] = lanes[index].store(destination, samples)
        del samples  # Free it before the next channel is computed.
    return WriteReport(clipped)


def refuse_missing(samples: FloatArray, code: str, index: int) -> None:
    if not numbers.is_float(code) and np.isnan(samples.min()):
        raise EsrError(
            f"The samples for channel {index + 1} hold NaN, which the file's integers cannot store."
        )


def _scatter(destination: BinaryIO, offset: int, stride: int, rows: ByteArray) -> None:
    """Write row i at `offset + i * stride`."""
    window = _writable_window(destination, offset, (len(rows) - 1) * stride + rows.shape[1])
    if window is not None:
        np.ndarray(rows.shape, np.uint8, window.data, strides=(stride, 1))[:] = rows
        return
    for number, row in enumerate(rows):
        destination.seek(offset + number * stride)
        destination.write(row.tobytes())


def _writable_window(destination: BinaryIO, offset: int, count: int) -> ByteArray | None:
    if isinstance(destination, io.BytesIO):
        return np.frombuffer(destination.getbuffer(), np.uint8, count, offset)
    destination.flush()
    try:
        return map_window(destination, offset, count, mmap.ACCESS_WRITE)
    except (OSError, ValueError):
        # The file is open for writing only, or its file system has no maps.
        return None


def rewrite_frames(
    raw: bytes,
    starts: NDArray[np.int64],
    code: str,
    gains: Sequence[float],
    destination: BinaryIO,
    denoised: Replacements,
) -> WriteReport:
    """The same for a file whose frames, of one number for each channel, lie at any `starts`."""
    edited, width, clipped = np.frombuffer(bytearray(raw), np.uint8), int(code[2:]), {}
    for index, samples in denoised:
        refuse_missing(samples, code, index)
        stored, clipped[index] = numbers.pack(samples / gains[index], code)
        for byte in range(width):
            edited[starts + (index * width + byte)] = stored[:, byte]
    destination.write(edited.data)
    return WriteReport(clipped)
