"""An EDF+ or BDF+ file of zeros, made by pyEDFlib if it is there. No samples touch the disk."""

import errno
import tempfile
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings.edf.header import Header, read_header
from esr_core.recordings.edf.layout import Layout, write_without_pyedflib
from esr_core.recordings.model import Annotation
from esr_core.recordings.source import Source, failure_reported

# pyEDFlib's limits. It counts a record's duration in ticks of 10 µs.
MAX_SIGNALS = 576
TICKS = 100_000
_ANNOTATION_SIGNALS = 64
_ANNOTATION_BYTES = 40
_UNKNOWN_START = datetime(1985, 1, 1)
# It keeps its open files in global state.
_LOCK = threading.Lock()


def write_empty_edf(
    destination: BinaryIO,
    layout: Layout,
    start: datetime | None,
    marks: Sequence[Annotation],
    notes: list[str],
) -> Header:
    if start is None or not 1985 <= start.year < 2085:
        start = _UNKNOWN_START
        notes.append("The start is not known, and is written as 1 January 1985.")
    marks = _fitting(marks, layout.records * _ANNOTATION_SIGNALS, notes)
    # Onsets count from the whole second in steps of 0.1 ms, and must not precede the first sample.
    if rest := start.microsecond % 100 / 1e6:
        marks = [replace(mark, onset=max(mark.onset + rest, 1e-4)) for mark in marks]
    try:
        import pyedflib
    except ImportError:
        return write_without_pyedflib(destination, layout, start, marks)
    kind = pyedflib.FILETYPE_EDFPLUS if layout.sample_bytes == 2 else pyedflib.FILETYPE_BDFPLUS
    with ExitStack() as stack:
        with failure_reported("The temporary folder"), _LOCK:
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "empty.edf")
            path.touch()
            handle = pyedflib.open_file_writeonly(str(path), kind, len(layout.per_record))
            try:
                _fill(_succeeded(handle), layout, start, marks)
            finally:
                pyedflib.close_file(handle)
            # It does not notice when its last bytes find no room.
            if path.stat().st_size < layout.file_size(len(marks)):
                raise _no_room()
        empty = Source(path)
        empty.copy_to(destination)
        return read_header(empty, [])


def _fill(handle: int, layout: Layout, start: datetime, marks: Sequence[Annotation]) -> None:
    import pyedflib

    top = 2 ** (8 * layout.sample_bytes - 1)
    # It cuts the duration down to whole ticks, so give it a little more.
    _succeeded(pyedflib.set_datarecord_duration(handle, layout.duration + 0.25 / TICKS))
    _succeeded(pyedflib.set_startdatetime(handle, *start.timetuple()[:6]))
    _succeeded(pyedflib.set_starttime_subsecond(handle, 10 * start.microsecond))
    pyedflib.set_number_of_annotation_signals(handle, layout.annotation_signals(len(marks)))
    for index, count in enumerate(layout.per_record):
        _succeeded(pyedflib.set_samples_per_record(handle, index, count))
        pyedflib.set_digital_minimum(handle, index, -top)
        pyedflib.set_digital_maximum(handle, index, top - 1)
        pyedflib.set_physical_minimum(handle, index, -1)
        pyedflib.set_physical_maximum(handle, index, 1)
    zeros = np.zeros(sum(layout.per_record), np.int32)
    for _ in range(layout.records):
        if pyedflib.blockwrite_digital_samples(handle, zeros) < 0:
            raise _no_room()
    for mark in marks:
        length = -1 if mark.duration is None else round(mark.duration * 1e4)
        onset = round(mark.onset * 1e4)
        _succeeded(pyedflib.write_annotation_utf8(handle, onset, length, mark.text.encode()))


def _fitting(marks: Sequence[Annotation], room: int, notes: list[str]) -> Sequence[Annotation]:
    if len(marks) > room:
        notes.append(f"Only the first {room:,} of the {len(marks):,} annotations fit in the file.")
    if long := sum(len(mark.text.encode(errors="replace")) > _ANNOTATION_BYTES for mark in marks):
        notes.append(f"{long:,} annotations are cut to their first {_ANNOTATION_BYTES} bytes.")
    if early := sum(mark.onset < 0 for mark in marks):
        notes.append(f"{early:,} annotations from before the first sample are moved to it.")
    return [
        Annotation(
            max(0, mark.onset),
            mark.duration,
            mark.text.encode(errors="replace")[:_ANNOTATION_BYTES].decode(errors="ignore"),
        )
        for mark in marks[:room]
    ]


def _no_room() -> OSError:
    return OSError(errno.ENOSPC, "Make room, or set TMPDIR to another folder")


def _succeeded(code: int) -> int:
    if code < 0:
        raise EsrError(f"pyEDFlib could not write the new file (its error {code}).")
    return code
