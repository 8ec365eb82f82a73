"""What cells hold: numbers, clock times, nothing, or text."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.recordings.tables.dates import DATE
from esr_core.recordings.tables.grid import Mask, flags
from esr_core.support.checks import FloatArray

# These patterns are read by both Python and Arrow. Byte 1 is a separator within quotes.
MISSING = (
    r"(?i:|[-+]?(nan|inf(inity)?)|n/?a|n\.a\.|nat|null|none|nil|missing|[-–—.?]|--+|<na>"
    r"|#(n/a|na|num!|div/0!|value!|ref!|name\?|null!)|-?1\.#(ind|qnan|inf)0*)"
)
_EXPONENT = r"([eEdD][-+]?[0-9]+)?"
_GAPS = " \u00a0\u202f\u2009'’"
# A time of day, perhaps after a date or a count of days.
CLOCK = (
    r"['\[]*(?:(?P<date>(?:[0-9]{1,4}[-/. ]\w+[-/. ]|[A-Z][a-z]+ [0-9]+,? )[0-9]{1,4}),?[T _]+"
    r"|(?P<days>[0-9]{1,4}) days?,? )?"
    r"(?:(?P<hour>[0-9]{1,3}):)?(?P<minute>[0-9]{1,4}):(?P<second>[0-9]{2}(?:[.,][0-9]+|:[0-9]{3})?)"
    r" ?(?P<half>[AaPp][Mm])? ?"
    r"(?P<zone>Z|UTC|GMT|(?P<sign>[-+])(?P<ahead>[0-9]{2}):?(?P<past>[0-9]{2})?)?"
    r"(?: [0-9/]{8,10})?[\]']*"
)


def _number(mark: str) -> str:
    group = _GAPS + ("," if mark == "." else ".")
    grouped = rf"[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{mark}][0-9]*)?"
    return rf"[-+]?(([0-9]+([{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}|{grouped})"


_ANY_NUMBER = re.compile(rf"['=\"]*({_number('.')}|{_number(',')})")
_IS_MISSING = re.compile(MISSING)
_IS_CLOCK = re.compile(f"{CLOCK}|{DATE}")


def kind_of(cell: str) -> str:
    """One of "number", "clock", "missing" and "text", under either decimal mark."""
    cell = cell.replace("\1", ",").replace("−", "-").strip()
    if _ANY_NUMBER.fullmatch(cell):
        return "number"
    if _IS_MISSING.fullmatch(cell):
        return "missing"
    return "clock" if _IS_CLOCK.fullmatch(cell) else "text"


def number_in(cell: str) -> float:
    """The plain number in one cell, under either decimal mark, or NaN."""
    try:
        return float(cell.replace("\1", ".").replace(",", "."))
    except ValueError:
        return np.nan


def matches(cells: pa.Array, pattern: str) -> Mask:
    return flags(pc.match_substring_regex(cells, f"^({pattern})$"))


def tidy(cells: pa.Array) -> pa.Array:
    cells = pc.utf8_ltrim(pc.utf8_trim_whitespace(cells), "'=\"\ufeff")
    return pc.replace_substring(pc.replace_substring(cells, "−", "-"), "\1", ",")


def floats(cells: pa.Array, valid: Mask) -> FloatArray:
    values = np.full(len(cells), np.nan)
    values[valid] = pc.cast(cells if valid.all() else cells.filter(valid), pa.float64()).to_numpy()
    return values


def parse_numbers(cells: pa.Array, mark: str) -> tuple[FloatArray, Mask]:
    """The values, NaN where there is none, and which cells hold text."""
    filled = pc.binary_length(cells).to_numpy() > 0
    if mark == "." or not pc.any(pc.match_substring(cells, ".")).as_py():
        plain = cells if mark == "." else pc.replace_substring(cells, ",", ".")
        with suppress(pa.ArrowInvalid):
            # Arrow is slow to fail, so try a few cells first.
            floats(plain[:64], filled[:64])
            return floats(plain, filled), np.zeros(len(cells), bool)
    cells = tidy(cells)
    valid = matches(cells, _number(mark))
    plain = pc.replace_substring_regex(cells, f"[{_GAPS}{',' if mark == '.' else '.'}]", "")
    plain = pc.replace_substring_regex(pc.replace_substring(plain, ",", "."), "[dD]", "e")
    return floats(plain, valid), ~valid & ~matches(cells, MISSING)


@dataclass(frozen=True)
class MarkEvidence:
    """What some cells say of their decimal mark.

    `sure` is the mark of most cells that can be read in one way only. `doubtful` is a cell such as
    1,234 that can be read in two. `integers` tells whether some cells have no mark at all.
    """

    sure: str | None
    doubtful: str | None
    integers: bool


def mark_evidence(cells: pa.Array) -> MarkEvidence:
    cells = tidy(cells)
    point, comma = matches(cells, _number(".")), matches(cells, _number(","))
    points, commas = np.count_nonzero(point & ~comma), np.count_nonzero(comma & ~point)
    marked = flags(pc.match_substring_regex(cells, "[.,]"))
    doubtful = np.flatnonzero(point & comma & marked)
    return MarkEvidence(
        sure=("." if points >= commas else ",") if points or commas else None,
        doubtful=cells[int(doubtful[0])].as_py() if len(doubtful) else None,
        integers=bool((point & ~marked).any()),
    )


def format_numbers(values: FloatArray, mark: str) -> pa.Array:
    """The shortest text that reads back as exactly these values."""
    texts = pc.cast(pa.array(values), pa.large_string())
    return texts if mark == "." else pc.replace_substring(texts, ".", mark)
