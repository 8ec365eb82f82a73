"""XDF files of Lab Streaming Layer. pyxdf reads them, and new samples are written into a copy."""

import io
import logging
import struct
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pyxdf

from esr_core.errors import EsrError
from esr_core.recordings import limits, numbers
from esr_core.recordings.building import array_channel, numbered_labels
from esr_core.recordings.declared import declared_kind
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.lanes import rewrite_frames
from esr_core.recordings.model import Annotation, Channel, Recording
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.source import Source, damage_reported
from esr_core.recordings.timing import Stamps, timing
from esr_core.support.checks import FloatArray

Stream = dict[str, Any]

_HEADER, _SAMPLES = 2, 3
_WIDTHS = {"int8": 1, "int16": 2, "int32": 4, "int64": 8, "float32": 4, "double64": 8, "string": 0}
_COUNT_TYPES = {1: "<B", 4: "<I", 8: "<Q"}
_UNITS = {"microvolts": "µV", "millivolts": "mV", "volts": "V"}
# pyxdf reads through a global buffer.
_LOCK = threading.Lock()
# Its remarks on clocks would land in the middle of a batch's output.
logging.getLogger("pyxdf").addHandler(logging.NullHandler())


def read_xdf(source: Source, options: ReadOptions) -> Recording:
    raw, warnings = source.whole(), list[str]()
    with damage_reported("XDF"):
        starts, end = _frame_starts(raw)
        if end < len(raw):
            warnings.append(
                f"The file is cut off: its last {len(raw) - end:,} bytes were not read."
            )
        with _LOCK:
            streams, _ = pyxdf.load_xdf(io.BytesIO(raw[:end]))
        stream = _choose(streams, options.variable, warnings)
        values, times = stream["time_series"], stream["time_stamps"]
        if not np.isfinite(times).all():
            raise ValueError("a time stamp is no number")
        stamps, stated = Stamps(times, "s", "stream's time"), _nominal_rate(stream) or None
        rate, segments = timing(stamps, len(times), stated, options, warnings)
        code = values.dtype.newbyteorder("<").str.replace("|", "<")
        channels = with_kinds(
            (
                replace(
                    array_channel(row, label, unit, rate, segments=segments),
                    kind=kind,
                    limits=numbers.limits_of(code),
                )
                for row, (label, unit, kind) in zip(values.T, _described(stream), strict=True)
            ),
            by_values=True,
        )
        others = [each for each in streams if each is not stream]
        annotations = _annotations(others, times, channels[0]) if rate else ()
        # pyxdf leaves out a last sample that a known fault of recorders has spoilt.
        own = np.array(starts[stream["info"]["stream_id"]][: len(times)], np.int64)
    rewrite = partial(rewrite_frames, raw, own, code, [1.0] * len(channels))
    return Recording(channels, "XDF", annotations, tuple(warnings), _rewrite=rewrite)


def _count(raw: bytes, at: int) -> tuple[int, int]:
    """A number of 1, 4 or 8 bytes, and where it ends."""
    return struct.unpack_from(_COUNT_TYPES[raw[at]], raw, at + 1)[0], at + 1 + raw[at]


def _chunks(raw: bytes) -> Iterator[tuple[int, int]]:
    """Where each whole chunk's content starts and stops."""
    at = 4
    while at + 1 < len(raw) and raw[at] in _COUNT_TYPES and at + raw[at] < len(raw):
        size, start = _count(raw, at)
        if size < 2 or (at := start + size) > len(raw):
            return
        yield start, at


def _frame_starts(raw: bytes) -> tuple[dict[int, list[int]], int]:
    """Where each stream's samples lie, and where the whole chunks end.

    This also checks every count, which pyxdf would allocate on trust.
    """
    shapes: dict[int, tuple[int, int]] = {}
    starts: dict[int, list[int]] = {}
    end = 4
    for first, end in _chunks(raw):
        tag, stream = struct.unpack("<HI", raw[first : first + 6].ljust(6))
        if tag in (1, _HEADER, 6) and b"<!DOCTYPE" in raw[first:end]:
            raise EsrError("The XDF file declares XML entities, which are never expanded.")
        if tag == _HEADER:
            info = ElementTree.fromstring(raw[first + 6 : end].decode(errors="replace"))
            count = int(info.findtext("channel_count", ""))
            limits.check(count, limits.CHANNELS, "channels")
            shapes[stream], starts[stream] = (
                (count, _WIDTHS[info.findtext("channel_format", "")]),
                [],
            )
        elif tag == _SAMPLES:
            (count, width), (samples, at) = shapes[stream], _count(raw, first + 6)
            for _ in range(min(samples, end - at + 1)):
                at += 9 if raw[at] else 1
                starts[stream].append(at)
                for _ in range(0 if width else count):
                    at = sum(_count(raw, at))
                at += max(0, count) * width
            if at != end:
                raise ValueError(f"a chunk does not hold the {samples:,} samples that it claims")
    return starts, end


def _field(element: Any, *path: str) -> Any:
    """The first element down a path in pyxdf's nested lists, or "" if there is none."""
    for name in path:
        element = (element.get(name) or [""])[0] if isinstance(element, dict) else ""
    return element or ""


def _nominal_rate(stream: Stream) -> float:
    rate = float(_field(stream["info"], "nominal_srate"))
    return rate if 1e-9 < rate < 1e12 else 0.0


def _choose(streams: Sequence[Stream], variable: str | None, warnings: list[str]) -> Stream:
    named: dict[str, Stream] = {}
    for stream in streams:
        if isinstance(stream["time_series"], np.ndarray) and stream["time_series"].size:
            name = _field(stream["info"], "name")
            named[f"{name} #{stream['info']['stream_id']}" if name in named else name] = stream
    if not named:
        raise EsrError("The XDF file holds no stream of numbers.")
    if variable is not None:
        if variable not in named:
            raise OptionNeeded(f"There is no stream named {variable!r}.", "variable", named)
        return named[variable]
    regular = [name for name in named if _nominal_rate(named[name])] or list(named)
    likely = [name for name in regular if _field(named[name]["info"], "type").lower() == "eeg"]
    likely = likely or regular
    if len(likely) > 1:
        raise OptionNeeded("The XDF file holds several streams of signals.", "variable", regular)
    if others := [name for name in regular if name != likely[0]]:
        warnings.append(
            f"The stream {likely[0]} was read, and not {', '.join(others[:5])}. "
            "The option variable changes that."
        )
    return named[likely[0]]


def _described(stream: Stream) -> Iterator[tuple[str, str, str]]:
    """Each channel's label, unit and kind."""
    info, count = stream["info"], stream["time_series"].shape[1]
    listed = (_field(info, "desc", "channels") or {}).get("channel", [])
    listed = listed if len(listed) == count else [None] * count
    for channel, numbered in zip(listed, numbered_labels(count), strict=True):
        label = (_field(channel, "label") or _field(channel, "name")).strip() or numbered
        unit = _field(channel, "unit").strip()
        kind = declared_kind(_field(channel, "type") or _field(info, "type"), label)
        yield label, _UNITS.get(unit.lower(), unit), kind


def _annotations(
    streams: Sequence[Stream], stamps: FloatArray, channel: Channel
) -> tuple[Annotation, ...]:
    """Markers are placed among the samples, since a true rate is never quite the nominal one."""
    found: list[Annotation] = []
    stamps, times = np.maximum.accumulate(stamps), channel.times()
    for stream in streams:
        is_text = isinstance(stream["time_series"], list)
        is_code = not _nominal_rate(stream) and "marker" in _field(stream["info"], "type").lower()
        if is_text or is_code:
            at = stream["time_stamps"]
            limits.check(len(found) + len(at), limits.ANNOTATIONS, "annotations")
            onsets = np.interp(at, stamps, times) + at - np.clip(at, stamps[0], stamps[-1])
            found += [
                Annotation(
                    round(onset, 9), None, " ".join(c if is_text else f"{c:.9g}" for c in row)
                )
                for onset, row in zip(onsets.tolist(), stream["time_series"], strict=True)
                if abs(onset) < 1e12
            ]
    return tuple(sorted(found, key=lambda note: note.onset))
