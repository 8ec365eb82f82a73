"""The annotation signals of EDF+ and BDF+: the notes, and when each record began."""

import re
from collections.abc import Iterator

import numpy as np

from esr_core.recordings import limits
from esr_core.recordings.edf.header import Header, decode
from esr_core.recordings.model import Annotation
from esr_core.support.checks import FloatArray

_SECONDS = rb"\d{1,12}(?:[.,]\d{0,30})?|\.\d{1,30}"
_LIST = re.compile(rb"([-+]?(?:%b))(?:\x15(%b)?)?\x14(.*)" % (_SECONDS, _SECONDS), re.DOTALL)


def read_annotations(
    signals: list[Iterator[bytes]], header: Header, warnings: list[str]
) -> tuple[tuple[Annotation, ...], FloatArray, float]:
    """The annotations, each record's onset (NaN if not given), and the first sample's delay.

    The first two count from the first sample, and the delay from the header's start.
    `signals` yield each annotation signal's bytes, record by record.
    """
    onsets = np.full(header.records if signals else 1, np.nan)
    found: list[tuple[float, float | None, str]] = []
    damaged = 0
    for number, records in enumerate(signals):
        for record, raw in enumerate(records):
            for place, entry in enumerate(filter(None, raw.rstrip(b"\0").split(b"\0"))):
                if not (match := _LIST.fullmatch(entry)):
                    damaged += bool(entry.strip())
                    continue
                onset, texts = _seconds(match[1]), match[3].split(b"\x14")
                if number == place == 0 and not texts[0]:
                    onsets[record] = onset
                duration = _seconds(match[2]) if match[2] else None
                found += [(onset, duration, decode(text)) for text in texts if text]
                limits.check(len(found), limits.ANNOTATIONS, "annotations")
    if damaged:
        warnings.append(f"{damaged:,} damaged entries among the annotations could not be read.")
    first = 0.0 if np.isnan(onsets[0]) else float(onsets[0])
    found.sort(key=lambda entry: entry[0])
    notes = tuple(Annotation(round(at - first, 12), length, text) for at, length, text in found)
    return notes, onsets - first, first


def segment_starts(
    onsets: FloatArray, header: Header, duration: float, warnings: list[str]
) -> list[tuple[float, int]]:
    """The onset and first record of each stretch that was recorded without a break."""
    known = np.flatnonzero(~np.isnan(onsets))
    if header.format.endswith("+D") and len(known) < header.records:
        warnings.append(
            f"{header.records - len(known):,} records of this discontinuous file give no start "
            "time. Each is taken to follow the one before."
        )
    delays = np.diff(onsets[known] - known * duration, prepend=0.0)
    # Onsets are written rounded, some to a millisecond, so a smaller slip is no break.
    half_sample = duration / max(s.per_record for s in header.signals if not s.is_annotations) / 2
    breaks = np.abs(delays) > max(half_sample, min(1.001e-3, duration / 2))
    if not breaks.any():
        return [(0.0, 0)]
    if not header.format.endswith("+D") and ((delays[breaks] < 0).any() or breaks.mean() > 0.5):
        warnings.append("The records' start times are wrong. The file was read as continuous.")
        return [(0.0, 0)]
    limits.check(int(breaks.sum()) + 1, limits.SEGMENTS, "segments")
    if (delays[breaks] < 0).any():
        warnings.append("Some records overlap in time. They were placed one after the other.")
    warnings.append(
        f"The recording is discontinuous: its {breaks.sum() + 1:,} segments are denoised apart."
    )
    starts = [(0.0, 0)]
    for record in known[breaks].tolist():
        earliest = starts[-1][0] + (record - starts[-1][1]) * duration
        starts.append((max(float(onsets[record]), earliest), record))
    return starts


def _seconds(text: bytes) -> float:
    return float(text.replace(b",", b"."))
