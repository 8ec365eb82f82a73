"""What each column of a table is for: time, counting rows, or a channel."""

import re
from collections.abc import Sequence

import numpy as np

from esr_core.recordings.labels import reason_from_label, words_of
from esr_core.recordings.options import OptionNeeded
from esr_core.recordings.tables.columns import Column
from esr_core.recordings.timing import Stamps, rises
from esr_core.recordings.unlabelled import counts_rows, looks_like_time

_TIME_WORDS = re.compile(
    r"\b(times?|timestamps?|timepoints?|datetime|elapsed|zeit|zeitstempel|temps|tiempo|tempo|tijd"
    r"|tid|czas|время|时间|時間|millis|micros)\b|^(t|ts|x)( (s|ms|us|sec))?$"
)
_TIME_UNITS = {
    "ms": r"ms|msecs?|millis|milli ?seconds?",
    "us": r"[uμ]s|usecs?|micros|micro ?seconds?",
    "ns": r"ns|nanos|nano ?seconds?",
    "s": r"s|secs?|seconds?|sekunden|secondes|segundos",
    "min": r"min|minutes?",
    "h": r"h|hours?",
}
_COUNT_WORDS = re.compile(r"|[ijknx]|n[or]|num(ber)?|samples?|points?|row|frame|n seq|unnamed")
_DAY = 86_400


def time_unit(column: Column) -> str | None:
    if column.is_clock:
        return "s"
    words = words_of(f"{column.label} {column.unit}")
    return next(
        (u for u, names in _TIME_UNITS.items() if re.search(rf"\b({names})\b", words)), None
    )


def find_time_columns(columns: Sequence[Column], choice: str | None) -> list[Column]:
    """The columns of time stamps, with the one to go by first."""
    if choice == "none":
        return []
    found = [column for column in columns if _is_time(column, columns)]
    if choice is None:
        return sorted(found, key=lambda column: not column.label and not column.is_clock)
    names = [column.label or str(column.number + 1) for column in columns]
    named = [c for c in columns if c.label == choice] or [
        column for column in columns if str(column.number + 1) == choice
    ]
    if not named or not rises(named[0].values, 0.5):
        raise OptionNeeded(
            f"{choice!r} is no column of rising times.", "time_column", [*names, "none"]
        )
    return [named[0], *(column for column in found if column is not named[0])]


def _is_time(column: Column, columns: Sequence[Column]) -> bool:
    if column.is_clock:
        return True
    words = words_of(column.label)
    if len(columns) == 1:
        return bool(_TIME_WORDS.search(words)) and looks_like_time(column.values)
    if words == "x":
        return column is columns[0] and looks_like_time(column.values)
    if _TIME_WORDS.search(words) or any(re.fullmatch(n, words) for n in _TIME_UNITS.values()):
        return rises(column.values)
    if column.label and not column.label.isdigit() and not time_unit(column):
        return False
    first = all(counts_rows(other.values) for other in columns if other.number < column.number)
    since_1970 = np.nanmin(column.values) > 6e8
    steady = (first or since_1970) and looks_like_time(column.values)
    return bool(steady and (time_unit(column) or not counts_rows(column.values)))


def is_index(column: Column, columns: Sequence[Column]) -> bool:
    if len(columns) == 1:
        return False
    if reason_from_label(column.label) == "an index":
        return rises(column.values)
    may_count = _COUNT_WORDS.fullmatch(words_of(column.label)) is not None
    return may_count and column is columns[0] and counts_rows(column.values)


def stamps_of(column: Column) -> Stamps:
    values = column.values
    if column.is_clock:
        # A clock without its date starts again at midnight, and one without hours on the hour.
        known = ~np.isnan(values)
        values, top = values.copy(), np.nanmax(values)
        period = next((p for p in (3600, _DAY) if 0.98 * p < top < p), None)
        if period:
            wraps = np.diff(values[known], prepend=0) < -0.9 * period
            values[known] += period * np.cumsum(wraps)
    name = f"time {column.name}"
    return Stamps(values, time_unit(column), name)


def name_device_columns(columns: Sequence[Column], preamble: Sequence[str]) -> None:
    """Fill in the labels and units that OpenBCI and Muse leave out."""
    comments = "\n".join(preamble)
    is_openbci = "OpenBCI" in comments
    if is_openbci and not any(column.label for column in columns):
        stated = re.search(r"Number of channels = (\d{1,3})", comments)
        fitting = next((count for count in (16, 8, 4) if count < len(columns)), len(columns) - 1)
        count = int(stated[1]) if stated else fitting
        labels = ["Sample Index", *(f"EXG Channel {n}" for n in range(count))]
        labels += [f"Accel Channel {n}" for n in range(3)]
        for place, column in enumerate(columns):
            stamped = column.is_clock or (place > count and np.nanmin(column.values) > 6e8)
            spare = labels[place] if place < len(labels) else f"Aux {place - len(labels)}"
            column.label = "Timestamp" if stamped else spare
    muse = [c for c in columns if re.fullmatch(r"(RAW_)?(TP9|AF7|AF8|TP10)", c.label.upper())]
    is_muse = len(muse) == 4 and any(c.label.lower().startswith("timestamp") for c in columns)
    for column in columns:
        if (is_openbci and column.label.startswith(("EXG", "EEG"))) or (is_muse and column in muse):
            column.unit = column.unit or "uV"
