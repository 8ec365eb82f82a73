"""Stored numbers. A type is spelled as in NumPy, such as "<f4", and "<i3" is 24 bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from esr_core.recordings.source import ByteArray
from esr_core.support.checks import FloatArray


def is_float(code: str) -> bool:
    return code[1] == "f"


def limits_of(code: str, gain: float = 1.0, shift: float = 0.0) -> tuple[float, float] | None:
    """The lowest and highest value of an integer type, scaled. A float has none."""
    if is_float(code):
        return None
    count = 2 ** (8 * int(code[2:]))
    lowest = -count // 2 if code[1] == "i" else 0
    # The last 64-bit integer has no float, and the nearest one would wrap round.
    highest = lowest + count - max(1, count >> 53)
    low, high = sorted((end + shift) * gain for end in (lowest, highest))
    return low, high


def unpack(raw: ByteArray, code: str) -> NDArray[Any]:
    """The numbers in each row of bytes."""
    if code != "<i3":
        return raw.view(code)
    wide = np.zeros((len(raw), raw.shape[1] // 3, 4), np.uint8)
    for byte in range(3):
        wide[..., byte + 1] = raw[:, byte::3]
    return wide.view("<i4")[..., 0] >> 8


def rounded(values: FloatArray, low: float, high: float) -> tuple[FloatArray, int]:
    """Whole numbers within the limits, and how many values did not fit."""
    whole = np.rint(values)
    clipped = np.count_nonzero(whole < low) + np.count_nonzero(whole > high)
    return np.clip(whole, low, high, out=whole), int(clipped)


def pack(values: FloatArray, code: str) -> tuple[ByteArray, int]:
    """A row of bytes for each value, and how many values did not fit."""
    if limits := limits_of(code):
        values, clipped = rounded(values, *limits)
    else:
        top = float(np.finfo(code).max)
        values, clipped = np.clip(values, -top, top), int(np.count_nonzero(np.abs(values) > top))
    stored = values.astype("<i4" if code == "<i3" else code)
    return stored.view(np.uint8).reshape(len(values), -1)[:, : int(code[2:])], clipped
