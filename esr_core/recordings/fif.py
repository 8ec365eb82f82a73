"""Continuous FIF files. MNE reads them, and new samples are written into a copy."""

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import mne
import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits, numbers
from esr_core.recordings.building import array_channel
from esr_core.recordings.declared import declared_kind
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.lanes import rewrite_frames
from esr_core.recordings.model import Recording, Segment
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.source import Source, damage_reported
from esr_core.recordings.through_mne import annotations_of, start_of

_TAG = struct.Struct(">iiii")
_DIRECTORY_POINTER, _NOTHING, _BUFFER, _SKIP = 101, 108, 300, 301
_OTHER_FILE = (117, 118)
_TYPES = {2: ">i2", 16: ">i2", 3: ">i4", 4: ">f4", 5: ">f8"}
_VOLT = 107
_UNITS = {_VOLT: "µV", 112: "T", 201: "T/m", 110: "S", 114: "°C"}


@dataclass(frozen=True)
class _Tag:
    kind: int
    type: int
    size: int
    at: int

    @property
    def content(self) -> int:
        return self.at + _TAG.size


def read_fif(source: Source, options: ReadOptions) -> Recording:
    content, warnings = source.whole(), list[str]()
    with damage_reported("FIF"):
        tags = list(_tags(content))
        code = _sample_type(content, tags)
        if any(tag.kind in _OTHER_FILE for tag in tags):
            warnings.append("The file is one part of a split recording. Only this part was read.")
        file = io.BytesIO(_self_contained(content, tags))
        raw = mne.io.read_raw_fif(file, allow_maxshield="yes", preload=True, verbose="error")
        limits.check(len(raw.ch_names), limits.CHANNELS, "channels")
        stated = float(f"{raw.info['sfreq']:.8g}")
        rate = settle_rate(stated if 1e-9 < stated < 1e12 else None, options.rate, warnings)
        starts, places = _frames(content, tags, len(raw.ch_names) * int(code[2:]))
        if places[-1] + 1 != raw.n_times:
            raise ValueError("its buffers do not add up to its samples")
        segments = _segments(places, rate or 1, warnings)
        channels, gains = [], []
        for index, about in enumerate(raw.info["chs"]):
            scale, label = 1e6 if about["unit"] == _VOLT else 1.0, about["ch_name"]
            kind = declared_kind(mne.channel_type(raw.info, index), label)
            scale = 1.0 if kind == "trigger" else scale
            unit = "" if kind == "trigger" else _UNITS.get(about["unit"], "")
            gains.append(float(about["cal"]) * float(about["range"]) * scale)
            values = raw.get_data([index])[0, places] * scale
            channel = array_channel(values, label, unit, rate, segments=segments)
            channels.append(replace(channel, kind=kind, limits=numbers.limits_of(code, gains[-1])))
        if not all(1e-100 < abs(gain) < 1e100 for gain in gains):
            raise ValueError("a channel has no calibration")
        annotations, start = annotations_of(raw), start_of(raw)
    rewrite = partial(rewrite_frames, content, starts, code, gains)
    return Recording(
        with_kinds(channels), "FIF", annotations, tuple(warnings), start, _rewrite=rewrite
    )


def _tags(content: bytes) -> Iterator[_Tag]:
    """In their order, which must lead forwards and stay within the file."""
    at = 0
    while 0 <= at < len(content):
        kind, type, size, following = _TAG.unpack_from(content, at)
        end = at + _TAG.size + size
        if size < 0 or end > len(content) or 0 < following < end:
            raise ValueError(f"a tag claims {size:,} bytes where {len(content) - at:,} remain")
        yield _Tag(kind, type, size, at)
        at = following or end


def _skipped(content: bytes, tag: _Tag) -> int:
    """The number of buffers that were not recorded."""
    return int.from_bytes(content[tag.content : tag.content + 4])


def _sample_type(content: bytes, tags: list[_Tag]) -> str:
    buffers = [tag for tag in tags if tag.kind == _BUFFER]
    codes = {_TYPES.get(tag.type) for tag in buffers}
    if len(codes) != 1 or not (code := codes.pop()):
        raise EsrError("The FIF file holds no continuous recording of real numbers.")
    skipped = sum(
        _skipped(content, tag) for tag in tags if tag.kind == _SKIP and tag.at > buffers[0].at
    )
    # MNE fills what was skipped with zeros.
    size = (len(buffers) + skipped) * max(tag.size for tag in buffers)
    limits.check(size, limits.unpacked(len(content)), "bytes in the recording with its gaps")
    limits.check(size // int(code[2:]), limits.CELLS, "samples in the FIF file")
    return code


def _self_contained(content: bytes, tags: list[_Tag]) -> bytearray:
    """Without the names of other files, which MNE would open, and the unchecked directory."""
    copy = bytearray(content)
    for tag in tags:
        if tag.kind in _OTHER_FILE:
            struct.pack_into(">i", copy, tag.at, _NOTHING)
        elif tag.kind == _DIRECTORY_POINTER:
            struct.pack_into(">i", copy, tag.content, -1)
    return copy


def _frames(content: bytes, tags: list[_Tag], size: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Where each stored frame starts, and its place in time, counted in samples."""
    starts: list[NDArray[Any]] = []
    places, place, skipped = [], 0, 0
    for tag in tags:
        if tag.kind == _SKIP and starts:
            skipped = _skipped(content, tag)
        elif tag.kind == _BUFFER:
            frames = np.arange(tag.size // size, dtype=np.int64)
            place += skipped * len(frames)
            starts.append(tag.content + frames * size)
            places.append(place + frames)
            place, skipped = place + len(frames), 0
    return np.concatenate(starts), np.concatenate(places)


def _segments(places: NDArray[Any], rate: float, warnings: list[str]) -> tuple[Segment, ...]:
    edges = [0, *(np.flatnonzero(np.diff(places) > 1) + 1).tolist(), len(places)]
    if len(edges) > 2:
        warnings.append(f"The recording's {len(edges) - 1:,} segments are denoised apart.")
    return tuple(Segment(int(places[a]) / rate, a, b) for a, b in pairwise(edges))
