"""The header of an EDF or BDF file, read with tolerance for what real equipment writes."""

import math
import re
from dataclasses import dataclass, replace
from datetime import datetime

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.source import Source

BLOCK = 256
PATIENT = slice(8, 88)
RECORDING = slice(88, 168)
SIGNAL_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical minimum": 8,
    "physical maximum": 8,
    "digital minimum": 8,
    "digital maximum": 8,
    "prefilter": 80,
    "samples": 8,
    "reserved": 32,
}
_SHIFT_JIS_MICRO = b"\x83\xca"
_DOS_MICRO = b"\xe6V"


@dataclass(frozen=True)
class Signal:
    """One signal's place in a record. A stored integer d means `(d + shift) * gain`."""

    label: str
    unit: str
    offset: int
    per_record: int
    prefilter: str
    gain: float = 1.0
    shift: float = 0.0
    limits: tuple[float, float] | None = None
    fault: str | None = None

    @property
    def is_annotations(self) -> bool:
        return self.label.casefold() in ("edf annotations", "bdf annotations")


@dataclass(frozen=True)
class Header:
    format: str
    recording_field: bytes
    sample_bytes: int
    size: int
    record_bytes: int
    records: int
    duration: float | None
    start: datetime | None
    signals: tuple[Signal, ...]

    @property
    def channels(self) -> dict[int, Signal]:
        """The signals that hold samples, by their place in the header."""
        return {i: s for i, s in enumerate(self.signals) if s.per_record and not s.is_annotations}


def is_edf(head: bytes) -> bool:
    if head[1:8] == b"BIOSEMI":
        return True
    # A table too can start with a zero and spaces, but its line ends or has no date just there.
    dated = re.fullmatch(rb"([ \d]\d[.:/-][ \d]\d[.:/-][ \d]\d){2}", head[168:184]) is not None
    if head[:8].strip(b" \0") != b"0":
        return dated and head[184:192].strip(b" \0").isdigit() and b"\n" not in head[:BLOCK]
    return dated or not re.search(rb"[\r\n]|^[-+.,\deE\s]{200}", head[:BLOCK])


def decode(raw: bytes) -> str:
    """Text that should be ASCII or UTF-8, and often is not."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        raw = raw.replace(_SHIFT_JIS_MICRO, b"\xb5").replace(_DOS_MICRO, b"\xb5V")
        return raw.decode("cp1252", "replace")


def field_offset(name: str, index: int, count: int) -> int:
    """Where a field of signal `index` lies, in a file of `count` signals."""
    widths = list(SIGNAL_FIELDS.values())[: list(SIGNAL_FIELDS).index(name)]
    return BLOCK + sum(widths) * count + SIGNAL_FIELDS[name] * index


def read_header(source: Source, warnings: list[str]) -> Header:
    fixed = source.read(0, BLOCK)
    kind, sample_bytes = ("BDF", 3) if fixed[1:8] == b"BIOSEMI" else ("EDF", 2)
    if len(fixed) < BLOCK:
        raise EsrError(f"The {kind} file is cut off within its header, after {len(fixed)} bytes.")
    count = _count(fixed[252:256], "number of signals")
    limits.check(count, limits.CHANNELS, "signals in the header")
    size = BLOCK * (count + 1)
    if size > source.size:
        raise EsrError(
            f"The header claims {count} signals, which take {size:,} bytes to describe, "
            f"but the file holds only {source.size:,}."
        )
    signals = _signals(source.read(0, size), count, sample_bytes)
    record_bytes = sum(signal.per_record for signal in signals) * sample_bytes
    if record_bytes == 0:
        raise EsrError("The header describes no signal with any samples.")
    claimed = _number(fixed[236:244])
    size = _data_offset(size, _number(fixed[184:192]), source.size - claimed * record_bytes)
    duration = _number(fixed[244:252])
    plus = re.match(rb"[EB]DF(\+[CD])", fixed[192:236])
    return Header(
        format=kind + (plus[1].decode() if plus else ""),
        recording_field=fixed[RECORDING],
        sample_bytes=sample_bytes,
        size=size,
        record_bytes=record_bytes,
        records=_whole_records(source.size - size, record_bytes, claimed, warnings),
        duration=duration if 1e-9 < duration < 1e9 else None,
        start=_start(fixed),
        signals=signals,
    )


def _text(raw: bytes) -> str:
    return decode(raw.replace(b"\0", b" ")).strip()


def _number(raw: bytes) -> float:
    text = _text(raw).replace(",", ".")
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) else math.nan


def _count(raw: bytes, name: str) -> int:
    value = _number(raw)
    if not (0 <= value < 1e9 and value.is_integer()):
        raise EsrError(f"The header's {name} reads {_text(raw)!r}, which is not a count.")
    return int(value)


def _signals(raw: bytes, count: int, sample_bytes: int) -> tuple[Signal, ...]:
    signals, offset = [], 0
    for index in range(count):
        cells = {
            name: raw[(at := field_offset(name, index, count)) : at + width]
            for name, width in SIGNAL_FIELDS.items()
        }
        label = _text(cells["label"]) or f"Channel {index + 1}"
        per_record = _count(cells["samples"], f"number of samples a record for {label!r}")
        signal = Signal(label, _text(cells["unit"]), offset, per_record, _text(cells["prefilter"]))
        signals.append(_calibrated(signal, cells, 2 ** (8 * sample_bytes - 1)))
        offset += per_record * sample_bytes
    return tuple(signals)


def _calibrated(signal: Signal, cells: dict[str, bytes], top: int) -> Signal:
    """The signal with its gain, shift and limits, or with the reason why it can have none."""
    ranges = []
    for kind in ("physical", "digital"):
        ends = cells[f"{kind} minimum"], cells[f"{kind} maximum"]
        low, high = map(_number, ends)
        if not 1e-100 < abs(high - low) < 1e100:
            fault = f"its {kind} range is {_text(ends[0])!r} to {_text(ends[1])!r}"
            return replace(signal, fault=fault)
        ranges.append((low, high))
    physical, digital = ranges
    gain = (physical[1] - physical[0]) / (digital[1] - digital[0])
    shift = physical[1] / gain - digital[1]
    low, high = sorted((min(max(end, -top), top - 1) + shift) * gain for end in digital)
    return replace(signal, gain=gain, shift=shift, limits=(low, high))


def _data_offset(computed: int, stated: float, implied: float) -> int:
    """Some writers pad the header. Believe its stated size only if the file's length agrees."""
    return int(stated) if stated > computed and stated == implied else computed


def _whole_records(available: int, record_bytes: int, claimed: float, warnings: list[str]) -> int:
    records, spare = divmod(available, record_bytes)
    if records == 0:
        raise EsrError(
            f"The file holds no whole data record: the header claims {record_bytes:,} bytes "
            f"for each, and only {available:,} follow it."
        )
    if claimed > records:
        warnings.append(
            f"The file is cut off (truncated): its header claims {claimed:,.0f} records. "
            f"The {records:,} whole records that it holds were read."
        )
    elif claimed not in (records, -1):
        warnings.append(
            f"The header's number of records is wrong ({claimed:g}). "
            f"The {records:,} whole records that the file holds were read."
        )
    elif spare:
        warnings.append(f"The last {spare:,} bytes are not a whole record and were not read.")
    return records


def _start(fixed: bytes) -> datetime | None:
    try:
        day, month, year, hour, minute, second = (
            int(fixed[at : at + 2]) for at in (168, 171, 174, 176, 179, 182)
        )
        return datetime(year + (1900 if year >= 85 else 2000), month, day, hour, minute, second)
    except ValueError:
        return None
