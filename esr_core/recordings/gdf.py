"""GDF files. MNE reads their events and start.

The samples are read where they are later written over, which also keeps each channel's own rate.
"""

import io
import struct
from dataclasses import replace
from functools import partial
from typing import Any

import mne
import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.edf.header import BLOCK, decode
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.lanes import Lane, rewrite_lanes
from esr_core.recordings.model import Recording
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.source import Source, damage_reported
from esr_core.recordings.through_mne import annotations_of, start_of

_TYPES = {1: "<i1", 2: "<u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8"}
_TYPES |= {16: "<f4", 17: "<f8", 279: "<i3"}
_UNITS = {4256: "V", 4274: "mV", 4275: "µV", 4276: "nV"}


class _Writable(io.BytesIO):
    """MNE changes arrays that it makes straight from what is read."""

    def read(self, size: int | None = -1) -> Any:
        return bytearray(super().read(size))


def read_gdf(source: Source, options: ReadOptions) -> Recording:
    content, warnings = source.whole(), list[str]()
    with damage_reported("GDF"):
        version = float(content[4:8])
        described, lanes = _layout(content, is_old=version < 1.9)
        numerator, denominator = struct.unpack_from("<II", content, 244)
        duration = numerator / denominator if denominator else 0.0
        duration = struct.unpack_from("<d", content, 244)[0] if version >= 2.21 else duration
    most = max(lane.per_record for lane in lanes)
    stated = float(f"{most / duration:.12g}") if 1e-9 < duration < 1e9 else None
    rate = settle_rate(stated, options.rate, warnings)
    channels = with_kinds(
        lane.channel(source, label, unit, rate and rate * lane.per_record / most)
        for lane, (label, unit) in zip(lanes, described, strict=True)
    )
    rewrite = partial(rewrite_lanes, source, lanes)
    recording = Recording(channels, "GDF", warnings=tuple(warnings), _rewrite=rewrite)
    try:
        with damage_reported("GDF"):
            raw = mne.io.read_raw_gdf(_Writable(content), preload=True, verbose="error")
            return replace(recording, annotations=annotations_of(raw), start=start_of(raw))
    except EsrError:
        lost = "MNE cannot read this file's events. They are kept in GDF, and in no other format."
        return replace(recording, warnings=(*warnings, lost))


def _layout(content: bytes, *, is_old: bool) -> tuple[list[tuple[str, str]], list[Lane]]:
    """Each channel's label and unit, and its lane."""
    records, count = struct.unpack_from("<q8xH", content, 236)
    limits.check(count, limits.CHANNELS, "channels")
    offset = int.from_bytes(content[184 : 192 if is_old else 186], "little") * (
        1 if is_old else BLOCK
    )

    def field(place: int, code: str) -> list[Any]:
        return np.frombuffer(content, code, count, BLOCK + place * count).tolist()

    def texts(place: int, width: int) -> list[str]:
        return [decode(raw.partition(b"\0")[0]).strip() for raw in field(place, f"S{width}")]

    labels = [label or f"Channel {n}" for n, label in enumerate(texts(0, 16), start=1)]
    units = texts(96, 8 if is_old else 6)
    if not is_old:
        units = [
            _UNITS.get(code, text) for code, text in zip(field(102, "<u2"), units, strict=True)
        ]
    digital = "<i8" if is_old else "<f8"
    ranges = zip(
        field(104, "<f8"), field(112, "<f8"), field(120, digital), field(128, digital), strict=True
    )
    sizes, codes = field(216, "<u4"), [_TYPES[kind] for kind in field(220, "<u4")]
    stride = sum(size * int(code[2:]) for size, code in zip(sizes, codes, strict=True))
    held = (len(content) - offset) // stride
    records = held if records == -1 else records
    if not 0 < records <= held or offset < BLOCK * (count + 1):
        raise ValueError(f"the header claims {records:,} records, and the file holds {held:,}")
    limits.check(records * max(sizes) * count, limits.CELLS, "samples in the GDF file")
    described, lanes = [], []
    for label, unit, size, code, ends in zip(labels, units, sizes, codes, ranges, strict=True):
        # A channel with no samples has its values among the events.
        if size:
            low, high, digital_low, digital_high = ends
            gain = (high - low) / (digital_high - digital_low)
            if not 1e-100 < abs(gain) < 1e100:
                raise ValueError(f"channel {label} has no range")
            lanes.append(Lane(code, offset, stride, records, size, gain, low / gain - digital_low))
            described.append((label, unit))
            offset += size * int(code[2:])
    return described, lanes
