"""What each column of a table is for: time, counting rows, or a channel."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from esr_core.recordings.labels import words_of
from esr_core.recordings.options import OptionNeeded
from esr_core.recordings.tables.clocks import DAY
from esr_core.recordings.tables.columns import Column
from esr_core.recordings.timing import Stamps, rises, unit_since_1970
from esr_core.recordings.unlabelled import counts_rows, is_counter, is_whole, looks_like_time

_TIME_WORDS = re.compile(
    r"\b(times?|timer|timestamps?|timepoints?|datetime|elapsed|zeit|zeitstempel|temps|tiempo|tempo|tijd"
    r"|tid|czas|время|时间|時間|millis|micros)\b|^(t|ts|x)( (s|ms|us|sec))?$"
)
_TIME_UNITS = {
    "ms": r"ms|msecs?|millis|milli ?seconds?",
    "us": r"[uμ]s|usecs?|micros|micro ?seconds?",
    "ns": r"ns|nanos|nano ?seconds?",
    "s": r"s|secs?|seconds?|sekunden|secondes|segundos",
    "min": r"mins?|minutes?",
    "h": r"h|hrs|hours?",
}
_COUNT_WORDS = re.compile(r"|[ijknx]|n[or]|num(ber)?|samples?|points?|row|frame|n seq|unnamed")


def time_unit(column: Column) -> str | None:
    if column.clock:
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
        return sorted(found, key=lambda column: not column.label and not column.clock)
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
    if column.clock:
        return not column.is_calendar
    words = words_of(column.label)
    if len(columns) == 1:
        return bool(_TIME_WORDS.search(words)) and looks_like_time(column.values)
    if words == "x":
        return column is columns[0] and looks_like_time(column.values)
    if _TIME_WORDS.search(words) or any(re.fullmatch(n, words) for n in _TIME_UNITS.values()):
        return rises(column.values)
    if column.label and not column.label.isdigit() and not time_unit(column):
        return False
    first = all(counts_rows(c.values) or c.is_calendar for c in columns if c.number < column.number)
    since_1970 = np.nanmin(column.values) > 6e8
    wraps = is_counter(column.values) and (np.diff(column.values) < 0).any()
    steady = (first or since_1970) and looks_like_time(column.values)
    return bool(steady and (time_unit(column) or not (counts_rows(column.values) or wraps)))


def is_index(column: Column, columns: Sequence[Column]) -> bool:
    if len(columns) == 1:
        return False
    if column.named_kind == "counter" or re.search(r"\b(index|idx)\b", words_of(column.label)):
        return rises(column.values) and is_whole(column.values)
    may_count = _COUNT_WORDS.fullmatch(words_of(column.label)) is not None
    return may_count and column is columns[0] and counts_rows(column.values)


def find_counter(columns: Sequence[Column]) -> Column | None:
    """The device's count of samples: a column that is named so, or an unnamed one near the left."""
    named = [column for column in columns if column.named_kind == "counter"]
    unnamed = [column for column in columns[:2] if not column.label and not column.clock]
    return next((column for column in named + unnamed if is_counter(column.values)), None)


def join_date_and_time(columns: Sequence[Column]) -> None:
    """Give a time of day the dates that stand in a column of their own."""
    dates = next((column for column in columns if column.is_calendar), None)
    time = next((c for c in columns if c.clock and not c.clock.has_dates), None)
    if dates and dates.clock and time and time.clock and (dates.is_filled >= time.is_filled).all():
        joined = dates.values + time.values * (60 if time.clock.is_short else 1)
        # A date that stays as it is past midnight is only that of the start.
        if not (np.diff(joined) < -0.9 * DAY).any() and not np.isnan(joined).all():
            time.values = joined
            time.clock = replace(time.clock, has_dates=True, is_doubtful=dates.clock.is_doubtful)


def stamps_of(column: Column) -> Stamps:
    values, unit = column.values, time_unit(column)
    # A clock without its date starts again at midnight, one without hours on the hour, and a
    # column of milliseconds alone on the second.
    is_part_of_second = unit == "ms" and "stamp" in column.label.casefold()
    periods = (3600, DAY) if column.clock else (1000,) * is_part_of_second
    known = ~np.isnan(values)
    if period := next((p for p in periods if 0.95 * p < values[known].max() < p), None):
        values = values.copy()
        values[known] += period * np.cumsum(np.diff(values[known], prepend=0) < -0.9 * period)
    return Stamps(values, unit, f"time {column.name}")


def may_be_time(column: Column) -> bool:
    """False for a bare x that starts far from zero in coarse steps, as a wavelength does."""
    if time_unit(column) or words_of(column.label) not in ("", "x"):
        return True
    known = column.values[~np.isnan(column.values)]
    step = np.median(np.diff(known))
    is_fine = step < 0.05 or unit_since_1970(known) or (step > 1 and len(known) > 5000)
    return bool(is_fine or abs(known[0]) < 10 * step)
