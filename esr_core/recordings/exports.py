"""New CSV and NPY files from any recording."""

import io
import re
from collections.abc import Sequence
from typing import Any, BinaryIO, Literal

import numpy as np
from numpy.typing import NDArray

from esr_core.recordings import limits
from esr_core.recordings.model import Channel, Recording, Replacements, WriteReport
from esr_core.support.checks import FloatArray

_BLOCK_CELLS = 2**20


def spreadsheet_text(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would take it for a formula.

    Parameters
    ----------
    text : str
        A label or other text that is bound for a cell.

    Examples
    --------
    >>> from esr_core.recordings import spreadsheet_text
    >>> print(spreadsheet_text("=1+1"), spreadsheet_text("Cz"))
    '=1+1 Cz
    """
    return "'" + text if re.match(r"\s*[-=+@]|[\t\r]", text) else text


def every_channel(recording: Recording, denoised: Replacements) -> Replacements:
    """The denoised channels as they come, then all others as they were."""
    others = dict(enumerate(recording.channels))
    for index, samples in denoised:
        del others[index]
        yield index, samples
    for index, channel in others.items():
        yield index, channel.samples


def write_npy(recording: Recording, destination: BinaryIO, denoised: Replacements) -> WriteReport:
    fastest = max(recording.channels, key=len)
    shape = (len(recording.channels), len(fastest))
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(destination, header)
    first = destination.tell()
    for index, samples in every_channel(recording, denoised):
        destination.seek(first + index * len(fastest) * 8)
        destination.write(np.ascontiguousarray(_spread(samples, len(fastest)), "<f8").data)
    notes = [
        f"The array is channels × samples ({shape[0]:,} × {shape[1]:,}). NPY has no place for "
        "labels, units, annotations or the rate"
        + (f" ({fastest.rate:g} Hz)." if fastest.rate else ".")
    ]
    if len(recording.segments) > 1:
        starts = ", ".join(str(segment.start) for segment in recording.segments[:20])
        more = "…" if len(recording.segments) > 20 else "."
        notes.append(f"The segments are joined end to end. They start at samples {starts}{more}")
    return WriteReport(notes=(*notes, *_mixed_rate_notes(recording.channels, "NaN")))


def write_csv(recording: Recording, destination: BinaryIO, denoised: Replacements) -> WriteReport:
    import pyarrow as pa
    import pyarrow.csv

    fastest = max(recording.channels, key=len)
    limits.check(len(fastest) * len(recording.channels), limits.CELLS, "cells for a CSV file")
    spread = {i: _spread(y, len(fastest)) for i, y in every_channel(recording, denoised)}
    times = fastest.times()
    heading, x = _first_column(recording, times)
    # A column that serves as the axis is also a channel, and is written once.
    kept = [i for i in sorted(spread) if not _is_axis(recording.channels[i], spread[i], x)]
    columns = [x, *(spread[index] for index in kept)]
    texts = _annotation_cells(recording, times) if fastest.rate else {}
    names = recording.names
    headings = [heading, *(_heading(names[i], recording.channels[i].unit) for i in kept)]
    destination.write(_heading_line(headings + ["annotations"] * bool(texts)))
    step = max(1, _BLOCK_CELLS // len(columns))
    for first in range(0, len(times), step):
        block = [pa.array(column[first : first + step], from_pandas=True) for column in columns]
        if texts:
            rows = range(first, first + len(block[0]))
            block.append(pa.array(map(texts.get, rows), pa.string(), size=len(rows)))
        lines = io.BytesIO()
        table = pa.table(block, names=[""] * len(block))
        pyarrow.csv.write_csv(table, lines, pyarrow.csv.WriteOptions(include_header=False))
        destination.write(lines.getvalue())
    notes = _mixed_rate_notes(recording.channels, "empty cells")
    if texts:
        notes.append("Each annotation is in the last column, on the row of its onset.")
    elif recording.annotations:
        notes.append("The annotations are left out: without a rate they have no row.")
    if any(begins < ends for begins, ends in recording.gaps):
        notes.append("The time column jumps where the recording has a gap.")
    elif len(recording.segments) > 1:
        notes.append(f"The {len(recording.segments):,} segments are joined end to end.")
    return WriteReport(notes=tuple(notes))


def _first_column(recording: Recording, times: FloatArray) -> tuple[str, NDArray[Any]]:
    """The heading and the values of the file's own axis, or else of seconds or sample numbers."""
    axis = recording.axis
    if axis is None:
        return "time (s)" if max(recording.channels, key=len).rate else "sample index", times
    if axis.values.dtype.kind != "M":
        return _heading(axis.name, axis.unit), axis.values
    units: tuple[Literal["D", "s", "ms", "us"], ...] = ("D", "s", "ms", "us")
    exact = (unit for unit in units if (axis.values.astype(f"M8[{unit}]") == axis.values).all())
    unit = next(exact, units[-1])
    dates = np.datetime_as_string(axis.values, unit)
    offset = recording.start.isoformat(timespec="seconds")[19:] if recording.start else ""
    return axis.name, dates if unit == "D" else np.char.add(dates, offset)


def _is_axis(channel: Channel, samples: FloatArray, x: NDArray[Any]) -> bool:
    return bool(channel.left_alone) and x.dtype == samples.dtype and np.array_equal(samples, x)


def _heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _heading_line(headings: Sequence[str]) -> bytes:
    cells = [spreadsheet_text(heading) for heading in headings]
    quoted = ['"' + c.replace('"', '""') + '"' if re.search('[,;"\t\r\n]', c) else c for c in cells]
    return (",".join(quoted) + "\n").encode(errors="replace")


def _annotation_cells(recording: Recording, times: FloatArray) -> dict[int, str]:
    onsets = np.array([note.onset for note in recording.annotations])
    rows: NDArray[np.intp] = np.searchsorted((times[1:] + times[:-1]) / 2, onsets)
    cells: dict[int, list[str]] = {}
    for row, note in zip(rows.tolist(), recording.annotations, strict=True):
        text = f"{note.text} ({note.duration:.12g} s)" if note.duration else note.text
        cells.setdefault(row, []).append(spreadsheet_text(text))
    return {row: " | ".join(texts) for row, texts in cells.items()}


def _spread(samples: FloatArray, length: int) -> FloatArray:
    """A slower channel on the time axis of the fastest, with NaN between its samples."""
    if len(samples) == length:
        return samples
    spread = np.full(length, np.nan)
    spread[np.arange(len(samples)) * length // len(samples)] = samples
    return spread


def _mixed_rate_notes(channels: Sequence[Channel], filler: str) -> list[str]:
    longest = max(map(len, channels))
    slower = [channel.label for channel in channels if len(channel) < longest]
    if not slower:
        return []
    return [
        f"The rates differ and nothing is resampled. Each sample of {', '.join(slower)} is at the "
        f"last time of the fastest channel that is not after its own, with {filler} between."
    ]
