"""Where a BrainVision header says that the samples lie."""

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings.brainvision.text import Settings
from esr_core.recordings.lanes import Lane, matrix_lanes
from esr_core.recordings.source import Source

_TYPES = {
    "INT_8": "i1",
    "UINT_8": "u1",
    "INT_16": "i2",
    "UINT_16": "u2",
    "INT_32": "i4",
    "UINT_32": "u4",
    "IEEE_FLOAT_32": "f4",
    "IEEE_FLOAT_64": "f8",
}
# What each setting may be. The first holds where it is left out.
_READABLE = {
    "DataFormat": ("BINARY",),
    "DataType": ("TIMEDOMAIN",),
    "DataOrientation": ("MULTIPLEXED", "VECTORIZED"),
    "BinaryFormat": ("INT_16", *_TYPES),
    "ChannelOffset": ("0",),
    "SegmentHeaderSize": ("0",),
}


def check_readable(header: Settings) -> None:
    for key in _READABLE:
        _choice(header, key)
    if header.get("MarkerFile").lower().endswith(".amrk"):
        raise EsrError("A protected BrainVision file cannot be read. Export it from Analyzer.")


def stored_lanes(header: Settings, data: Source, count: int, warnings: list[str]) -> list[Lane]:
    """The lanes of the stored numbers, which have no gain yet."""
    kind, offset = _TYPES[_choice(header, "BinaryFormat")], header.count("DataOffset")
    interleaved = _choice(header, "DataOrientation") == "MULTIPLEXED"
    held = data.size - offset - header.count("TrailerSize")
    length, spare = divmod(held, count * int(kind[1]))
    if length < 1:
        raise EsrError(f"{data.name} holds no samples.")
    claimed = header.count("DataPoints") or length
    if (spare or claimed != length) and not interleaved:
        raise EsrError(
            f"{data.name} is cut off or is another recording's: its {held:,} bytes are not "
            f"{count} channels of {claimed:,} samples."
        )
    if spare or claimed != length:
        warnings.append(
            f"{data.name} is cut off, or not of the length that the header gives. "
            f"Its {length:,} whole samples were read."
        )
    order = _byte_order(header, kind, data.read(offset, min(4096, held - spare)))
    return matrix_lanes(order + kind, count, length, interleaved=interleaved, offset=offset)


def _choice(header: Settings, key: str) -> str:
    value = header.get(key).upper() or _READABLE[key][0]
    if value not in _READABLE[key]:
        raise EsrError(
            f"A BrainVision file with {key}={value[:40]} cannot be read. "
            "Export it as binary samples in time."
        )
    return value


def _byte_order(header: Settings, kind: str, start: bytes) -> str:
    if header.get("UseBigEndianOrder").upper() != "YES":
        return "<"
    if kind[0] != "f":
        return ">"

    # The setting is meant for integers, and writers differ on floats. Swapped floats are absurd.
    def absurd(order: str) -> int:
        sizes = np.abs(np.frombuffer(start, order + kind))
        return int(np.count_nonzero(~((sizes == 0) | ((sizes > 1e-12) & (sizes < 1e12)))))

    return min("><", key=absurd)
