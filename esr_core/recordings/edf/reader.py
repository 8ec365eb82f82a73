"""EDF and BDF files as recordings whose samples are read on demand."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cache, partial

import numpy as np

from esr_core.recordings import limits
from esr_core.recordings.edf.annotations import read_annotations, segment_starts
from esr_core.recordings.edf.header import Header, Signal, read_header
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.lanes import Lane, rewrite_lanes
from esr_core.recordings.model import Channel, Recording, Segment
from esr_core.recordings.options import ReadOptions
from esr_core.recordings.source import Source
from esr_core.support.checks import FloatArray


def read_edf(source: Source, options: ReadOptions) -> Recording:
    warnings: list[str] = []
    header = read_header(source, warnings)
    note_signals = [s for s in header.signals if s.is_annotations and s.per_record]
    signals = list(header.channels.values())
    warnings += [f"Channel {s.label!r} has no samples." for s in header.signals if not s.per_record]
    if note_signals:
        limits.check(header.records * len(note_signals), limits.ROWS // 10, "annotation records")
    annotations, onsets, delay = read_annotations(
        [_records(source, header, signal) for signal in note_signals], header, warnings
    )
    if signals:
        channels = _channels(source, header, signals, onsets, options.rate, warnings)
    else:
        channels = ()
        warnings.append(
            f"The file holds {len(annotations):,} annotations and no signal: "
            "there is nothing to denoise."
        )
    return Recording(
        channels,
        header.format,
        annotations,
        tuple(warnings),
        # The header has whole seconds, and the first record tells the rest.
        header.start and header.start + timedelta(seconds=delay if abs(delay) < 1e8 else 0),
        _rewrite=partial(rewrite_lanes, source, [lane_of(header, signal) for signal in signals]),
        _edf_header=header,
    )


def _channels(
    source: Source,
    header: Header,
    signals: list[Signal],
    onsets: FloatArray,
    given_rate: float | None,
    warnings: list[str],
) -> tuple[Channel, ...]:
    most = max(signal.per_record for signal in signals)
    duration = _record_duration(header, most, given_rate, warnings)
    starts = segment_starts(onsets, header, duration, warnings) if duration else [(0.0, 0)]
    stops = [record for _, record in starts[1:]] + [header.records]

    @cache
    def segments(per_record: int) -> tuple[Segment, ...]:
        return tuple(
            Segment(onset, first * per_record, last * per_record)
            for (onset, first), last in zip(starts, stops, strict=True)
        )

    def rate(per_record: int) -> float | None:
        return float(f"{per_record / duration:.15g}") if duration else None

    warnings += [
        f"Channel {s.label!r} cannot be calibrated, because {s.fault}. It is left alone."
        for s in signals
        if s.fault
    ]
    return with_kinds(
        replace(
            lane_of(header, s).channel(
                source,
                s.label,
                "" if s.fault else s.unit,
                rate(s.per_record),
                segments(s.per_record),
            ),
            left_alone="not calibrated" if s.fault else None,
            calibrated=s.fault is None,
            limits=s.limits,
            prefilter=s.prefilter,
        )
        for s in signals
    )


def _record_duration(
    header: Header, most: int, given_rate: float | None, warnings: list[str]
) -> float | None:
    if header.duration is None and given_rate is None:
        warnings.append(
            "The header's record duration is zero or unreadable, so no sampling rate can be "
            "known. Set the option rate to that of the fastest channel."
        )
    if header.duration and given_rate and abs(most / header.duration / given_rate - 1) > 1e-3:
        warnings.append(
            f"The header gives the sampling rate, so the setting of {given_rate:g} Hz is not used."
        )
    return header.duration or (most / given_rate if given_rate else None)


def lane_of(header: Header, signal: Signal) -> Lane:
    code, offset = f"<i{header.sample_bytes}", header.size + signal.offset
    layout = header.record_bytes, header.records, signal.per_record
    return Lane(code, offset, *layout, signal.gain, signal.shift)


def _records(source: Source, header: Header, signal: Signal) -> Iterator[bytes]:
    for window in lane_of(header, signal).windows(source, 0, header.records):
        yield from map(np.ndarray.tobytes, window)
