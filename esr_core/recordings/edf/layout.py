"""The layout of a new EDF+ or BDF+ file, and its bytes on Pythons that have no pyEDFlib."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import BinaryIO

from esr_core.recordings.edf.header import BLOCK, SIGNAL_FIELDS, Header, read_header
from esr_core.recordings.model import Annotation
from esr_core.recordings.source import Source

# As pyEDFlib has it: room for a record's time and one annotation.
_ANNOTATION_SIGNAL_BYTES = 114
# Spelled out, because strftime follows the locale.
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"


@dataclass(frozen=True)
class Layout:
    sample_bytes: int
    duration: float
    per_record: Sequence[int]
    records: int

    def annotation_signals(self, annotations: int) -> int:
        return max(1, -(-annotations // self.records))

    def file_size(self, annotations: int) -> int:
        slots = self.annotation_signals(annotations)
        record = sum(self.per_record) * self.sample_bytes + slots * _ANNOTATION_SIGNAL_BYTES
        return BLOCK * (len(self.per_record) + slots + 1) + self.records * record


def write_without_pyedflib(
    destination: BinaryIO, layout: Layout, start: datetime, marks: Sequence[Annotation]
) -> Header:
    """A file of zeros, with the same bytes as pyEDFlib's."""
    slots = layout.annotation_signals(len(marks))
    head = _header(layout, start, slots)
    destination.write(head)
    zeros = bytes(sum(layout.per_record) * layout.sample_bytes)
    for record in range(layout.records):
        entries = [_entry(mark, start) for mark in marks[record * slots : (record + 1) * slots]]
        entries += [b""] * (slots - len(entries))
        is_whole = layout.duration.is_integer() and not start.microsecond
        time = _seconds(record * layout.duration + start.microsecond / 1e6, 7, whole=is_whole)
        entries[0] = f"+{time}\x14\x14\0".encode() + entries[0]
        destination.write(zeros)
        destination.writelines(entry.ljust(_ANNOTATION_SIGNAL_BYTES, b"\0") for entry in entries)
    # The header alone would be read as a file that was cut short.
    one_record = head + zeros + bytes(slots * _ANNOTATION_SIGNAL_BYTES)
    return replace(read_header(Source(one_record), []), records=layout.records)


def _header(layout: Layout, start: datetime, slots: int) -> bytes:
    kind = "EDF" if layout.sample_bytes == 2 else "BDF"
    count, top = len(layout.per_record) + slots, 2 ** (8 * layout.sample_bytes - 1)
    month = _MONTHS[3 * start.month - 3 : 3 * start.month]
    fields: list[tuple[object, int]] = [
        ("0" if kind == "EDF" else "\xffBIOSEMI", 8),
        ("X X X X", 80),
        (f"Startdate {start.day:02}-{month}-{start.year} X X X", 80),
        (f"{start:%d.%m.%y%H.%M.%S}", 16),
        (BLOCK * (count + 1), 8),
        (f"{kind}+C", 44),
        (layout.records, 8),
        (f"{layout.duration:.5f}".rstrip("0").rstrip("."), 8),
        (count, 4),
    ]
    ranges: dict[str, object] = {
        "physical minimum": -1,
        "physical maximum": 1,
        "digital minimum": -top,
        "digital maximum": top - 1,
    }
    room = _ANNOTATION_SIGNAL_BYTES // layout.sample_bytes
    signals = [ranges | {"samples": samples} for samples in layout.per_record]
    signals += [ranges | {"samples": room, "label": f"{kind} Annotations"}] * slots
    fields += [(s.get(name, ""), width) for name, width in SIGNAL_FIELDS.items() for s in signals]
    return "".join(str(value).ljust(width) for value, width in fields).encode("latin-1")


def _entry(mark: Annotation, start: datetime) -> bytes:
    rounded = [(round(mark.onset * 1e4) + start.microsecond // 100) / 1e4]
    rounded += [] if mark.duration is None else [round(mark.duration * 1e4) / 1e4]
    stamp = "\x15".join(_seconds(time, 4, whole=time.is_integer()) for time in rounded)
    return f"+{stamp}\x14{mark.text}\x14".encode()


def _seconds(time: float, decimals: int, *, whole: bool) -> str:
    return f"{time:.{0 if whole else decimals}f}"
