"""Samples as the bytes of each WFDB format that can be written."""

import numpy as np
from numpy.typing import NDArray

from esr_core.recordings import numbers

# The bits of a sample. The lowest value marks an invalid one.
BITS = {"80": 8, "212": 12, "16": 16, "61": 16, "160": 16, "24": 24, "32": 32}
_OFFSET_BINARY = ("80", "160")


def encoded(values: NDArray[np.int64], format: str) -> bytes:
    if format == "212":
        first, second = (
            (np.append(values, [0] * (len(values) % 2)).astype(int) & 0xFFF).reshape(-1, 2).T
        )
        triples = np.column_stack([first & 0xFF, first >> 8 | second >> 8 << 4, second & 0xFF])
        return triples.astype(np.uint8).tobytes()[: -(-3 * len(values) // 2)]
    bits = BITS[format]
    shift, kind = (2 ** (bits - 1), "u") if format in _OFFSET_BINARY else (0, "i")
    code = f"{'>' if format == '61' else '<'}{kind}{bits // 8}"
    return numbers.pack(values.astype(np.float64) + shift, code)[0].tobytes()
