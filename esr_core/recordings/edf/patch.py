"""Writing into a copy of an EDF or BDF file, so that every other byte survives."""

import io
import mmap
import re
from collections.abc import Mapping, Sequence
from typing import BinaryIO

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings import integers
from esr_core.recordings.edf.header import (
    PATIENT,
    SIGNAL_FIELDS,
    Header,
    Signal,
    as_ascii,
    field_offset,
)
from esr_core.recordings.model import Channel, Replacements, WriteReport
from esr_core.recordings.source import WINDOW_BYTES, ByteArray, Source, map_window
from esr_core.support.checks import FloatArray


def rewrite_edf(
    source: Source,
    header: Header,
    signals: Sequence[Signal],
    destination: BinaryIO,
    denoised: Replacements,
) -> WriteReport:
    source.copy_to(destination)
    clipped = {}
    for index, samples in denoised:
        if count := store_samples(destination, header, signals[index], samples):
            clipped[index] = count
        del samples  # Free it before the next channel is computed.
    return WriteReport(clipped)


def store_samples(
    destination: BinaryIO, header: Header, signal: Signal, samples: FloatArray
) -> int:
    """Overwrite one signal in a whole file, and count the samples that had to be clipped."""
    records = samples.reshape(header.records, signal.per_record)
    step = max(1, WINDOW_BYTES // 4 // header.record_bytes)
    clipped = 0
    for first in range(0, header.records, step):
        part = records[first : first + step]
        if np.isnan(part).any():
            raise EsrError(f"The samples for {signal.label!r} hold NaN, which EDF cannot store.")
        raw, count = integers.pack(part.ravel() / signal.gain - signal.shift, header.sample_bytes)
        offset = header.size + first * header.record_bytes + signal.offset
        _scatter(destination, offset, header.record_bytes, raw.reshape(len(part), -1))
        clipped += count
    return clipped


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


def note_prefilters(
    destination: BinaryIO, header: Header, channels: Sequence[Channel], texts: Mapping[int, str]
) -> None:
    """Add to the channels' prefiltering fields. The old words that no longer fit give way."""
    places, width = list(header.channels), SIGNAL_FIELDS["prefilter"]
    for index, text in texts.items():
        old, new = as_ascii(channels[index].prefilter), as_ascii(text).strip()[:width]
        while len(joined := f"{old} {new}".strip()) > width:
            old = old.rpartition(" ")[0].rstrip()
        destination.seek(field_offset("prefilter", places[index], len(header.signals)))
        destination.write(joined.encode().ljust(width))


def blank_patient(destination: BinaryIO, header: Header) -> None:
    """Replace who was recorded, and by whom, with the X that EDF+ has for "unknown"."""
    # Readers check this date against the header's own, so it stays.
    dated = re.match(rb"Startdate \d\d-[A-Z]{3}-\d{4}", header.recording_field)
    destination.seek(PATIENT.start)
    destination.write(b"X X X X".ljust(80))
    destination.write(((dated[0] if dated else b"Startdate X") + b" X X X").ljust(80))
