"""EDF and BDF files as recordings whose samples are read on demand."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from esr_core.recordings import integers, limits
from esr_core.recordings.edf.annotations import read_annotations, segment_starts
from esr_core.recordings.edf.header import Header, Signal, read_header
from esr_core.recordings.edf.patch import rewrite_edf
from esr_core.recordings.labels import reason_from_label, reason_from_rate
from esr_core.recordings.model import Channel, Recording, Segment
from esr_core.recordings.options import ReadOptions
from esr_core.recordings.source import WINDOW_BYTES, ByteArray, Source
from esr_core.support.checks import FloatArray


def read_edf(source: Source, options: ReadOptions) -> Recording:
    warnings: list[str] = []
    header = read_header(source, warnings)
    note_signals = [s for s in header.signals if s.is_annotations and s.per_record]
    signals = list(header.channels.values())
    warnings += [f"Channel {s.label!r} has no samples." for s in header.signals if not s.per_record]
    if note_signals:
        limits.check(header.records * len(note_signals), limits.ROWS // 10, "annotation records")
    annotations, onsets = read_annotations(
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
        header.start,
        _rewrite=partial(rewrite_edf, source, header, signals),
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
    return tuple(
        Channel(
            label=signal.label,
            unit="" if signal.fault else signal.unit,
            rate=rate(signal.per_record),
            segments=segments(signal.per_record),
            _read=partial(_read_samples, source, header, signal),
            left_alone=("not calibrated" if signal.fault else None)
            or reason_from_label(signal.label)
            or reason_from_rate(rate(signal.per_record), rate(most)),
            calibrated=signal.fault is None,
            limits=signal.limits,
            prefilter=signal.prefilter,
        )
        for signal in signals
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


def _windows(
    source: Source, header: Header, signal: Signal, first: int, last: int
) -> Iterator[ByteArray]:
    """The signal's bytes in records `first:last`, a row for each record."""
    step = max(1, WINDOW_BYTES // header.record_bytes)
    own = slice(signal.offset, signal.offset + signal.per_record * header.sample_bytes)
    for record in range(first, last, step):
        count = min(step, last - record)
        raw = source.window(header.size + record * header.record_bytes, count * header.record_bytes)
        yield raw.reshape(count, -1)[:, own]


def _records(source: Source, header: Header, signal: Signal) -> Iterator[bytes]:
    for window in _windows(source, header, signal, 0, header.records):
        yield from map(np.ndarray.tobytes, window)


def _read_samples(
    source: Source, header: Header, signal: Signal, start: int, stop: int
) -> FloatArray:
    first, last = start // signal.per_record, -(-stop // signal.per_record)
    samples = np.empty((last - first, signal.per_record))
    done = 0
    for window in _windows(source, header, signal, first, last):
        part = samples[done : done + len(window)]
        np.add(integers.unpack(window, header.sample_bytes), signal.shift, out=part)
        part *= signal.gain
        done += len(window)
    skipped = first * signal.per_record
    return samples.reshape(-1)[start - skipped : stop - skipped]
