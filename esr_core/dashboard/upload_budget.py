"""The memory that all sessions' uploads may take together."""

import gc
import math
import os
import threading
from weakref import WeakKeyDictionary

from esr_core.errors import EsrError

VARIABLE = "ESR_UPLOAD_MEMORY_MB"
DEFAULT_MB = 4096
# The file, its download, and the work between them.
_COPIES = 3
# Previews keep up to so many samples, at eight bytes each.
MOST_SAMPLES_KEPT = 2**25

# A share ends when its holder is freed, as it is when its session ends.
_shares: WeakKeyDictionary[object, int] = WeakKeyDictionary()
_lock = threading.Lock()


def memory_for(file_bytes: int, samples: int = 0) -> int:
    """What an upload is charged. Samples count too, as a packed file is larger than it looks."""
    return _COPIES * max(file_bytes, 2 * samples) + 8 * min(samples, MOST_SAMPLES_KEPT)


def reserve(holder: object, size: int, *, replacing: object = None) -> None:
    """Set the holder's share in bytes, or refuse. The share of `replacing` does not count."""
    total = _budget()
    if size > total:
        raise EsrError(
            f"This upload needs {_megabytes(size)} or more of memory, and this server allows "
            f"{_megabytes(total)} for all uploads. Upload a shorter recording, or run esr on "
            "your own computer."
        )
    with _lock:
        if size > total - _taken(holder, replacing):
            # An ended session can hang on in a cycle of references.
            gc.collect()
        if size > (free := total - _taken(holder, replacing)):
            raise EsrError(
                f"The server has no room for this upload now: it needs {_megabytes(size)} or "
                f"more of memory, and the other uploads leave {_megabytes(max(free, 0))}. Try "
                "again in a few minutes, or upload a shorter recording."
            )
        _shares[holder] = size


def release(holder: object) -> None:
    with _lock:
        _shares.pop(holder, None)


def _taken(*but: object) -> int:
    return sum(size for holder, size in _shares.items() if all(holder is not b for b in but))


def _budget() -> int:
    text = os.environ.get(VARIABLE, str(DEFAULT_MB))
    try:
        megabytes = float(text)
    except ValueError:
        megabytes = math.nan
    if not 0 <= megabytes < math.inf:
        raise EsrError(f"The server's {VARIABLE} must be a number of megabytes, not {text!r}.")
    return round(megabytes * 1e6)


def _megabytes(size: int) -> str:
    return f"{size / 1e6:,.0f} MB" if size >= 1e7 else f"{size / 1e6:.2g} MB"
