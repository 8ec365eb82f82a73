"""New EDF+ and BDF+ files from any recording.

pyEDFlib lays out the header, the records and the annotations around empty signals. The samples
are then stored as in any other file, one channel at a time, because pyEDFlib's own writer would
clip, pad and turn NaN into a number without a word.
"""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import BinaryIO

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.edf.codes import trigger_codes
from esr_core.recordings.edf.empty import MAX_SIGNALS, TICKS, write_empty_edf
from esr_core.recordings.edf.fields import as_ascii, note_prefilters
from esr_core.recordings.edf.header import Header, field_offset
from esr_core.recordings.edf.layout import Layout
from esr_core.recordings.edf.reader import lane_of
from esr_core.recordings.exports import every_channel
from esr_core.recordings.labels import microvolts_per_unit
from esr_core.recordings.model import Annotation, Channel, Recording, Replacements, WriteReport
from esr_core.recordings.options import OptionNeeded
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import runs

# The sizes that a range's eight characters can hold to at least two digits.
_SMALLEST, _LARGEST = 1e-4, 9_999_999


def write_new_edf(
    recording: Recording,
    destination: BinaryIO,
    denoised: Replacements,
    prefilter: Mapping[int, str],
    sample_bytes: int,
) -> WriteReport:
    fastest = max(recording.channels, key=len)
    if fastest.rate is None:
        raise OptionNeeded("An EDF file needs a sampling rate, and none is known.", "rate")
    limits.check(len(recording.channels), MAX_SIGNALS, "channels for a new EDF file")
    notes: list[str] = []
    duration, per_record = _record_layout(recording, fastest.rate, notes)
    records = -(-len(fastest) // max(per_record))
    marks = _annotations(recording, fastest.rate, records * max(per_record) - len(fastest), notes)
    layout = Layout(sample_bytes, duration, per_record, records)
    header = write_empty_edf(destination, layout, recording.start, marks, notes)
    steps = {}
    for index, samples in every_channel(recording, denoised):
        channel = recording.channels[index]
        if (codes := trigger_codes(recording, index, samples, 8 * sample_bytes, notes)) is not None:
            samples = codes
        steps[index] = _store(destination, header, index, channel, samples, notes)
    note_prefilters(
        destination, header, recording.channels, dict.fromkeys(steps, "") | {**prefilter}
    )
    coarsest = max(recording.signals or steps, key=steps.__getitem__)
    notes.append(
        f"Each channel's range is that of its samples, in {8 * sample_bytes} bits, so nothing is "
        f"clipped. The coarsest step, in {recording.names[coarsest]}, is "
        + f"{steps[coarsest]:.3g} {recording.channels[coarsest].unit}".strip()
        + "."
    )
    return WriteReport(notes=tuple(notes))


def _record_layout(recording: Recording, rate: float, notes: list[str]) -> tuple[float, list[int]]:
    """A record duration in which every channel has whole samples, and how many each has."""
    lengths = [len(channel) for channel in recording.channels]
    common = math.gcd(*lengths)
    least = max(lengths) // common
    # Whole seconds come first, then the shortest record whose stored duration gives the rate best.
    seconds = np.concatenate([np.arange(1.0, 61), np.linspace(0.5, 10, 9501), [0.1, 0.01]])
    multiples = np.maximum(1, np.rint(seconds * rate / least))
    durations = np.rint(multiples * least / rate * TICKS) / TICKS
    errors = np.abs(durations * rate / (multiples * least) - 1).round(12)
    errors[(durations < 0.001) | (durations > 60) | (multiples * sum(lengths) / common > 3e6)] = 1
    best = int(np.argmin(errors))
    if errors[best] > 1e-3:
        raise EsrError(f"These rates (up to {rate:g} Hz) fit no EDF record. Write CSV or NPY.")
    per_record = [int(multiples[best]) * length // common for length in lengths]
    if errors[best]:
        stored = max(per_record) / durations[best]
        notes.append(f"The rate of {rate:.12g} Hz is stored as {stored:.12g} Hz.")
    return float(durations[best]), per_record


def _annotations(
    recording: Recording, rate: float, padding: int, notes: list[str]
) -> list[Annotation]:
    """The recording's annotations on the joined time axis, and marks for what was made up."""
    segments = recording.segments
    onsets = [segment.onset for segment in segments]
    marks = []
    for note in recording.annotations:
        part = segments[max(0, bisect_right(onsets, note.onset) - 1)]
        latest = math.inf if part is segments[-1] else part.stop / rate
        marks.append(replace(note, onset=min(part.start / rate + note.onset - part.onset, latest)))
    for part, (begins, ends) in zip(segments[1:], recording.gaps, strict=True):
        text = f"EDGE gap of {ends - begins:.6g} s" if ends > begins else "EDGE boundary"
        marks.append(Annotation(part.start / rate, None, text))
    if len(segments) > 1:
        notes.append("The segments are joined end to end. An annotation marks each gap.")
    if not recording._edf_header:
        missing = np.zeros(segments[-1].stop, bool)
        for index in recording.signals:
            own = np.isnan(recording.channels[index].samples)
            if own.any():
                missing |= own[np.arange(len(missing)) * len(own) // len(missing)]
        marks += [
            Annotation(first / rate, (last - first) / rate, "BAD missing samples")
            for first, last in zip(*runs(missing), strict=True)
        ]
    if padding:
        marks.append(Annotation(segments[-1].stop / rate, padding / rate, "BAD padding"))
        notes.append(
            f"The last record is padded: the final value is repeated {padding:,} times "
            f"({padding / rate:.4g} s), under the annotation 'BAD padding'."
        )
    return marks


def _store(
    destination: BinaryIO,
    header: Header,
    index: int,
    channel: Channel,
    samples: FloatArray,
    notes: list[str],
) -> float:
    """Write a channel's samples and its header fields. Returns its step, in its own unit."""
    signal = header.signals[index]
    samples = _filled(samples, channel.label, notes)
    factor, unit = _storable_unit(float(np.abs(samples).max()), channel.unit)
    samples = np.pad(
        samples * factor, (0, header.records * signal.per_record - len(samples)), "edge"
    )
    top = 2 ** (8 * header.sample_bytes - 1)
    low, high = _range(samples, top)
    fields = {
        "label": as_ascii(channel.label)[:16].strip().replace("DF Annotations", "DF_Annotations"),
        "unit": as_ascii(unit)[:8],
        "physical minimum": low,
        "physical maximum": high,
    }
    for name, text in fields.items():
        destination.seek(field_offset(name, index, len(header.signals)))
        destination.write(text.encode().ljust(16 if name == "label" else 8))
    if fields["label"] != channel.label:
        notes.append(f"The label {channel.label!r} is written as {fields['label']!r}.")
    if factor != 1 or len(unit) > 8:
        notes.append(f"{channel.label} is written in units of {fields['unit']}.")
    gain = (float(high) - float(low)) / (2 * top - 1)
    calibrated = replace(signal, gain=gain, shift=float(high) / gain - (top - 1))
    lane_of(header, calibrated).store(destination, samples)
    return gain / factor


def _filled(samples: FloatArray, label: str, notes: list[str]) -> FloatArray:
    known = np.flatnonzero(~np.isnan(samples))
    if len(known) == len(samples):
        return samples
    notes.append(
        f"EDF has no missing value, so the {len(samples) - len(known):,} missing samples of "
        f"{label} are filled with straight lines."
    )
    if len(known) == 0:
        return np.zeros(len(samples))
    return np.interp(np.arange(len(samples)), known, samples[known])


def _storable_unit(peak: float, unit: str) -> tuple[float, str]:
    """A factor and a unit that bring the samples to a size that a header can state."""
    if peak < 1e-90 or _SMALLEST <= peak <= _LARGEST:
        return 1.0, unit
    microvolts = microvolts_per_unit(unit)
    if microvolts and _SMALLEST <= peak * microvolts <= _LARGEST:
        return microvolts, "uV"
    if 1e-6 <= peak < _SMALLEST:
        return 1.0, unit
    power = 3 * math.floor(math.log10(peak) / 3)
    return 10.0**-power, f"1e{power}{unit}"


def _range(samples: FloatArray, top: int) -> tuple[str, str]:
    low, high = float(samples.min()), float(samples.max())
    if np.array_equal(samples, np.rint(samples)) and high - low < 2 * top:
        # With a step of exactly one, trigger codes and counts come back unchanged.
        floor = -top if -top <= low and high < top else int(low)
        if floor + 2 * top <= 10**8:
            return str(floor), str(floor + 2 * top - 1)
    ends = _eight_characters(low, ROUND_FLOOR), _eight_characters(high, ROUND_CEILING)
    if float(ends[0]) == float(ends[1]):
        return ends[0], _eight_characters(high + 1, ROUND_CEILING)
    return ends


def _eight_characters(value: float, rounding: str) -> str:
    texts = (f"{Decimal(value).quantize(Decimal(10) ** -n, rounding):f}" for n in range(6, -1, -1))
    return next(text for text in texts if len(text) <= 8)
