"""How large an input may be. docs/formats.md states the same figures."""

from esr_core.errors import EsrError

CHANNELS = 2048
ANNOTATIONS = 200_000
SEGMENTS = 100_000
ROWS = 50_000_000
# Tables, and CSV on its way out, are held in memory at eight bytes a cell.
CELLS = 250_000_000
SHEET_CELLS = 20_000_000
# Any file that is held in memory, and not read piece by piece.
FILE_BYTES = 2**31
UNPACKED_BYTES = 2**30
MEMBERS = 10_000


def unpacked(packed: int) -> int:
    """The most that so many bytes may unpack to. Recordings seldom shrink to less than a tenth."""
    return 200 * packed + 2**26


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise EsrError(f"Too many {what}: {count:,}, where the limit is {limit:,}.")
