"""Little-endian integer samples of up to four bytes, as EDF, BDF and WAV store them."""

import numpy as np
from numpy.typing import NDArray

from esr_core.recordings.source import ByteArray
from esr_core.support.checks import FloatArray


def unpack(raw: ByteArray, width: int) -> NDArray[np.signedinteger]:
    """The integers in each row of bytes."""
    if width != 3:
        return raw.view(f"<i{width}")
    wide = np.zeros((len(raw), raw.shape[1] // 3, 4), np.uint8)
    for byte in range(3):
        wide[..., byte + 1] = raw[:, byte::3]
    return wide.view("<i4")[..., 0] >> 8


def pack(values: FloatArray, width: int) -> tuple[ByteArray, int]:
    """A row of `width` bytes for each rounded value, and how many values did not fit."""
    top = 2 ** (8 * width - 1)
    rounded = np.rint(values)
    clipped = np.count_nonzero(rounded < -top) + np.count_nonzero(rounded > top - 1)
    stored = np.clip(rounded, -top, top - 1, out=rounded).astype("<i2" if width <= 2 else "<i4")
    return stored.view(np.uint8).reshape(len(values), -1)[:, :width], int(clipped)
