"""Messages to the browser: a JSON head, then the arrays as raw bytes. See assets/live/wire.js."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from esr_core.support.checks import FloatArray

_MISSING = 2**16 - 1
# Shorter rows are cheap to send, and a risk curve spans too many decades for 16 bits.
_FEWEST_TO_SQUEEZE = 512
# By their size. `dtype.name` takes as long as all else that is done to a short array.
_TYPE_NAMES = {2: "uint16", 4: "float32", 8: "float64"}


@dataclass(frozen=True)
class Frames:
    """Rows that are seen only in passing, so they travel with fewer bits."""

    rows: FloatArray


def pack(message: Any) -> bytes:
    body = bytearray()

    def place(array: np.ndarray) -> dict[str, Any]:
        entry = {"$": _TYPE_NAMES[array.itemsize], "start": len(body), "length": array.size}
        body.extend(array.tobytes())
        body.extend(bytes(-len(body) % 8))
        return entry

    def describe(value: Any) -> Any:
        if isinstance(value, Frames):
            rows, scales = _squeeze(value.rows)
            return {"width": rows.shape[1], "values": place(rows), **scales}
        if isinstance(value, np.ndarray | np.generic):
            return place(value.astype("<f8", copy=False)) if value.ndim else value.item()
        return vars(value)

    head = json.dumps(
        message, default=describe, separators=(",", ":"), allow_nan=False, check_circular=False
    ).encode()
    head += b" " * (-(len(head) + 4) % 8)
    return b"".join([len(head).to_bytes(4, "little"), head, body])


def _squeeze(rows: FloatArray) -> tuple[np.ndarray, dict[str, float]]:
    low, high = np.fmin.reduce(rows, axis=None), np.fmax.reduce(rows, axis=None)
    if rows.shape[1] < _FEWEST_TO_SQUEEZE:
        size = float(max(-low, high)) or 1.0
        return (rows / size).astype("<f4"), {"low": 0.0, "step": size}
    step = float(high - low) / (_MISSING - 1) or 1.0
    counts = (rows - (low - step / 2)) / step
    return np.fmin(counts, _MISSING).astype("<u2"), {"low": float(low), "step": step}
