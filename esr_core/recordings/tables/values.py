"""What cells hold: numbers, clock times, nothing, or text."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.recordings.tables.grid import Mask, flags
from esr_core.support.checks import FloatArray

# These patterns are read by both Python and Arrow. Byte 1 is a separator within quotes.
_MISSING = (
    r"(?i:|[-+]?(nan|inf(inity)?)|n/?a|n\.a\.|nat|null|none|nil|missing|[-–—.?]|--+|<na>"
    r"|#(n/a|na|num!|div/0!|value!|ref!|name\?|null!)|-?1\.#(ind|qnan|inf)0*)"
)
_EXPONENT = r"([eEdD][-+]?[0-9]+)?"
_GAPS = " \u00a0\u202f\u2009'’"
_CLOCK = (
    r"['\[]*(?:(?P<year>[0-9]{4})[-/.](?P<month>[0-9]{1,2})[-/.](?P<day>[0-9]{1,2})[T _]+"
    r"|[0-9]{1,2}[-/. ](?:[0-9]{1,2}|[A-Za-z]{3})[-/. ][0-9]{2,4},? +"
    r"|(?P<days>[0-9]{1,4}) days?,? )?"
    r"(?:(?P<hour>[0-9]{1,3}):)?(?P<minute>[0-9]{1,4}):(?P<second>[0-9]{2}(?:[.,][0-9]+|:[0-9]{3})?)"
    r" ?(?P<half>[AaPp][Mm])? ?(?:Z|UTC|(?P<sign>[-+])(?P<ahead>[0-9]{2}):?(?P<past>[0-9]{2})?)?"
    r"(?: [0-9/]{8,10})?[\]']*"
)


def _number(mark: str) -> str:
    group = _GAPS + ("," if mark == "." else ".")
    grouped = rf"[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{mark}][0-9]*)?"
    return rf"[-+]?(([0-9]+([{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}|{grouped})"


_ANY_NUMBER = re.compile(rf"['=\"]*({_number('.')}|{_number(',')})")
_IS_MISSING = re.compile(_MISSING)
_IS_CLOCK = re.compile(_CLOCK)


def kind_of(cell: str) -> str:
    """One of "number", "clock", "missing" and "text", under either decimal mark."""
    cell = cell.replace("\1", ",").replace("−", "-").strip()
    if _ANY_NUMBER.fullmatch(cell):
        return "number"
    if _IS_MISSING.fullmatch(cell):
        return "missing"
    return "clock" if _IS_CLOCK.fullmatch(cell) else "text"


def _matches(cells: pa.Array, pattern: str) -> Mask:
    return flags(pc.match_substring_regex(cells, f"^({pattern})$"))


def _tidy(cells: pa.Array) -> pa.Array:
    cells = pc.utf8_ltrim(pc.utf8_trim_whitespace(cells), "'=\"\ufeff")
    return pc.replace_substring(pc.replace_substring(cells, "−", "-"), "\1", ",")


def _floats(cells: pa.Array, valid: Mask) -> FloatArray:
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
            _floats(plain[:64], filled[:64])
            return _floats(plain, filled), np.zeros(len(cells), bool)
    cells = _tidy(cells)
    valid = _matches(cells, _number(mark))
    plain = pc.replace_substring_regex(cells, f"[{_GAPS}{',' if mark == '.' else '.'}]", "")
    plain = pc.replace_substring_regex(pc.replace_substring(plain, ",", "."), "[dD]", "e")
    return _floats(plain, valid), ~valid & ~_matches(cells, _MISSING)


def parse_clocks(cells: pa.Array) -> tuple[FloatArray, Mask]:
    """Seconds since midnight, or since 1970 after a year-first date; and which cells hold text.

    A date that starts with its day or month is not read, as nothing tells which of them it is.
    """
    cells = _tidy(cells)
    found = pc.extract_regex(cells, f"^{_CLOCK}$")
    valid = flags(found.is_valid())
    parts = dict(zip((field.name for field in found.type), found.flatten(), strict=True))
    parts["second"] = pc.replace_substring_regex(parts["second"], "[,:]", ".")

    def part(name: str) -> FloatArray:
        text = parts[name].fill_null("")
        return np.nan_to_num(_floats(text, pc.binary_length(text).to_numpy() > 0))

    half = pc.ascii_lower(parts["half"].fill_null(""))
    hour = part("hour")
    hour = np.where(_matches(half, "[ap]m"), hour % 12 + 12 * _matches(half, "pm"), hour)
    months = ((part("year") - 1970) * 12 + part("month") - 1).astype(int).astype("datetime64[M]")
    dates = months.astype("datetime64[D]").astype(int) + part("day") - 1
    days = np.where(part("year") > 0, dates, part("days"))
    east = np.where(_matches(parts["sign"].fill_null(""), "-"), -1, 1)
    minutes = (days * 24 + hour - east * part("ahead")) * 60 + part("minute") - east * part("past")
    seconds = np.where(valid, minutes * 60 + part("second"), np.nan)
    return seconds, ~valid & ~_matches(cells, _MISSING)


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
    cells = _tidy(cells)
    point, comma = _matches(cells, _number(".")), _matches(cells, _number(","))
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
