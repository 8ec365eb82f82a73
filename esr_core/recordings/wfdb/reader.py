"""A WFDB record, read by the wfdb library. New samples are written into copies of its files."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import wfdb

from esr_core.errors import EsrError
from esr_core.recordings import limits, numbers
from esr_core.recordings.building import as_floats
from esr_core.recordings.companions import Companion
from esr_core.recordings.kinds import with_kinds
from esr_core.recordings.model import (
    Annotation,
    Channel,
    Recording,
    Replacements,
    Segment,
    SetRewriter,
    WriteReport,
)
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.source import Source, damage_reported, failure_reported
from esr_core.recordings.wfdb.frames import BITS, encoded
from esr_core.recordings.wfdb.header import Header
from esr_core.support.checks import FloatArray

_NOTES = Companion("", ".atr")
_READ_ONLY_BITS = {"310": 10, "311": 10, "508": 8, "516": 16, "524": 24}


def companions(source: Source) -> list[Companion]:
    return [*Header(source).files.values(), _NOTES]


def read_wfdb(source: Source, options: ReadOptions) -> Recording:
    header, warnings = Header(source), list[str]()
    sources = [companion.open(source, warnings) for companion in header.files.values()]
    endings = header.endings()
    if _NOTES.found(source):
        sources, endings = [*sources, _NOTES.open(source, warnings)], [*endings, ".atr"]
    contents = dict(zip(endings, (each.whole() for each in sources), strict=True))
    record, notes = _load(header, contents)
    rate = settle_rate(record.fs if 1e-9 < record.fs < 1e12 else None, options.rate, warnings)
    channels = with_kinds(_channel(record, index, rate) for index in range(record.n_sig))
    annotations = tuple(Annotation(at * record.fs / rate, None, text) for at, text in notes if rate)
    rewriter = SetRewriter(tuple(endings), _Copy(header, contents, record).write)
    return Recording(
        channels, "WFDB", annotations, tuple(warnings), record.base_datetime, _set=rewriter
    )


def _load(header: Header, contents: dict[str, bytes]) -> tuple[Any, list[tuple[float, str]]]:
    """The library opens whatever a header names, so it gets copies under names of ours."""
    # It drops what is not ASCII, which would turn µV into V.
    text = re.sub(rb"\xc2?\xb5|\xce\xbc", b"u", header.renamed("record", {}))
    with failure_reported("The temporary folder"), tempfile.TemporaryDirectory() as folder:
        for ending, content in (contents | {".hea": text}).items():
            Path(folder, f"record{ending}").write_bytes(content)
        name = str(Path(folder, "record"))
        with damage_reported("WFDB"):
            _check_claims(wfdb.rdheader(name), header, sum(map(len, contents.values())))
            record = wfdb.rdrecord(name, physical=False, smooth_frames=False)
            if not all(len(signal) for signal in record.e_d_signal):
                raise ValueError("it holds no samples")
            return record, _annotations(
                wfdb.rdann(name, "atr"), record.fs
            ) if ".atr" in contents else []


def _check_claims(claimed: Any, header: Header, size: int) -> None:
    if claimed.n_sig != len(header.named):
        raise ValueError(f"it claims {claimed.n_sig} signals and describes {len(header.named)}")
    if not all(1e-100 < abs(gain) < 1e100 for gain in claimed.adc_gain):
        raise ValueError("a signal has no gain")
    frames = (claimed.sig_len or 1) + max(skew or 0 for skew in claimed.skew)
    samples = frames * sum(claimed.samps_per_frame)
    limits.check(samples, limits.CELLS, "samples in the WFDB record")
    if samples > (50 if claimed.fmt[0].startswith("5") else 2) * size:
        raise ValueError(f"it claims {samples:,} samples, and its files hold {size:,} bytes")


def _annotations(notes: Any, rate: float) -> list[tuple[float, str]]:
    limits.check(len(notes.sample), limits.ANNOTATIONS, "annotations")
    return [
        (int(sample) / (notes.fs or rate), f"{symbol} {remark}".strip("\0 "))
        for sample, symbol, remark in zip(notes.sample, notes.symbol, notes.aux_note, strict=True)
    ]


def _channel(record: Any, index: int, frame_rate: float | None) -> Channel:
    stored, gain, baseline = (
        record.e_d_signal[index],
        record.adc_gain[index],
        record.baseline[index],
    )
    top = 2 ** ((BITS | _READ_ONLY_BITS).get(record.fmt[index], 32) - 1)

    def read(start: int, stop: int) -> FloatArray:
        return (as_floats(stored, start, stop, [-top]) - baseline) / gain

    low, high = sorted((end - baseline) / gain for end in (1 - top, top - 1))
    return Channel(
        record.sig_name[index] or f"Channel {index + 1}",
        record.units[index],
        frame_rate and float(frame_rate * record.samps_per_frame[index]),
        (Segment(0.0, 0, len(stored)),),
        read,
        limits=(low, high),
    )


@dataclass(frozen=True)
class _Copy:
    header: Header
    contents: dict[str, bytes]
    record: Any

    def write(self, files: Sequence[BinaryIO], stem: str, denoised: Replacements) -> WriteReport:
        record, new, clipped = self.record, {}, {}
        self.header.renamed(stem, {})  # Refuse a bad name before the work is done.
        for index, samples in denoised:
            if record.fmt[index] not in BITS or any(record.skew):
                raise EsrError(
                    f"WFDB's format {record.fmt[index]}, or a record with skew, cannot be written. "
                    "Write EDF, BDF, CSV or NPY."
                )
            top = 2 ** (BITS[record.fmt[index]] - 1)
            scaled = samples * record.adc_gain[index] + record.baseline[index]
            values, clipped[index] = numbers.rounded(scaled, 1 - top, top - 1)
            new[index] = np.nan_to_num(values, nan=-top).astype(np.int64)
        for file, (ending, content) in zip(files, self.contents.items(), strict=False):
            file.write(self._edited(content, f"record{ending}", new))
        # The MAT file of a record is used on its own too, and its header stays as it is.
        summed = {i: y for i, y in new.items() if not record.file_name[i].endswith(".mat")}
        sums = {i: (int(y[0]), (int(y.sum()) + 2**15) % 2**16 - 2**15) for i, y in summed.items()}
        files[-1].write(self.header.renamed(stem, sums))
        stale = "The header's checksums and first values are still those of the input."
        return WriteReport(clipped, (stale,) * (len(summed) < len(new)))

    def _edited(self, content: bytes, name: str, new: dict[int, Any]) -> bytes:
        record = self.record
        own = [index for index, each in enumerate(record.file_name) if each == name]
        if not new.keys() & own:
            return content
        signals = [new.get(i, record.e_d_signal[i]).reshape(record.sig_len, -1) for i in own]
        frames = encoded(np.hstack(signals).ravel(), record.fmt[own[0]])
        offset = record.byte_offset[own[0]] or 0
        return content[:offset] + frames + content[offset + len(frames) :]
