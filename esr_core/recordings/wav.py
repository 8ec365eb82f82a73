"""WAV files. SciPy decodes the samples, and new ones are written over them in a copy."""

import io
import struct
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from esr_core.errors import EsrError
from esr_core.recordings import limits, numbers
from esr_core.recordings.building import array_channel, numbered_labels
from esr_core.recordings.lanes import refuse_missing
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.source import Source, damage_reported

_MOST_CHUNKS = 1000
# Eight-bit samples are unsigned, and this is their silence.
_MIDDLE = 128


@dataclass(frozen=True)
class _Data:
    offset: int
    frames: int
    channels: int
    width: int
    order: str

    @property
    def size(self) -> int:
        return self.frames * self.channels * self.width


def read_wav(source: Source, options: ReadOptions) -> Recording:
    raw = source.whole()
    warnings: list[str] = []
    with damage_reported("WAV"):
        description, data = _find_data(raw, warnings)
        stated, values = _decode(raw, description, data)
    rate = settle_rate(float(stated) or None, options.rate, warnings)
    labels = numbered_labels(data.channels)
    code = f"<{values.dtype.kind}{data.width}"
    channels = tuple(
        replace(array_channel(row, name, "", rate), limits=numbers.limits_of(code))
        for row, name in zip(values.T, labels, strict=True)
    )
    rewrite = partial(_rewrite, raw, data, code)
    return Recording(channels, "WAV", warnings=tuple(warnings), _rewrite=rewrite)


def _find_data(raw: bytes, warnings: list[str]) -> tuple[bytes, _Data]:
    """The format chunk, and the whole frames that the file really holds."""
    order = ">" if raw.startswith(b"RIFX") else "<"
    at, description = 12, b""
    for _ in range(_MOST_CHUNKS):
        name, size = struct.unpack_from(order + "4sI", raw, at)
        if name == b"data" and description:
            break
        if name == b"fmt ":
            description = raw[at : at + 8 + size + size % 2]
        at += 8 + size + size % 2
    else:
        raise EsrError("The WAV file has no data chunk.")
    coding, channels, _, _, frame, bits = struct.unpack_from(order + "HHIIHH", description, 8)
    if coding not in (1, 3, 0xFFFE):
        raise EsrError(f"The WAV file is compressed (format {coding}). Save it as PCM or float.")
    limits.check(channels, limits.CHANNELS, "channels")
    if channels == 0 or frame % channels or not 0 <= 8 * frame // channels - bits < 16:
        raise EsrError(
            f"The WAV header claims {channels} channels of {bits} bits in {frame} bytes."
        )
    held = len(raw) - at - 8
    if raw.startswith(b"RF64"):
        (size,) = struct.unpack_from("<Q", raw, 28)
    # A recorder that streams, or that was interrupted, never fills the sizes in.
    is_finished = struct.unpack_from(order + "I", raw, 4)[0] == len(raw) - 8
    if size == 0xFFFFFFFF or (size == 0 and not is_finished):
        size = held
    if size > held:
        warnings.append(f"The file is cut off: it holds {held:,} of the {size:,} bytes it claims.")
    frames = min(size, held) // frame
    if frames == 0:
        raise EsrError("The WAV file holds no samples.")
    return description, _Data(at + 8, frames, channels, frame // channels, order)


def _decode(raw: bytes, description: bytes, data: _Data) -> tuple[int, NDArray[Any]]:
    """The rate and the stored values. SciPy gets only what has been checked."""
    from scipy.io import wavfile

    count = struct.Struct(data.order + "I").pack
    start = b"RIFX" if data.order == ">" else b"RIFF"
    pieces = [start, count(12 + len(description) + data.size), b"WAVE", description, b"data"]
    samples = memoryview(raw)[data.offset : data.offset + data.size]
    rate, values = wavfile.read(io.BytesIO(b"".join([*pieces, count(data.size), samples])))
    if data.width == 1:
        values = values.astype(np.int16) - _MIDDLE
    elif values.dtype.kind == "i" and data.width > 4:
        raise EsrError(f"WAV samples of {8 * data.width}-bit integers cannot be read.")
    elif data.width == 3:
        values = values >> 8
    return rate, values.reshape(data.frames, data.channels)


def _rewrite(
    raw: bytes, data: _Data, code: str, destination: BinaryIO, denoised: Replacements
) -> WriteReport:
    edited = bytearray(raw)
    frames = np.frombuffer(edited, np.uint8, data.size, data.offset).reshape(
        data.frames, -1, data.width
    )
    clipped = {}
    for index, samples in denoised:
        refuse_missing(samples, code, index)
        stored, clipped[index] = numbers.pack(samples, code)
        stored = stored ^ np.uint8(_MIDDLE) if data.width == 1 else stored
        frames[:, index] = stored[:, ::-1] if data.order == ">" else stored
    destination.write(edited)
    return WriteReport(clipped)
