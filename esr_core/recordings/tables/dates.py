"""Dates as people write them. Only a whole column shows whether the day or the month is first."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from esr_core.support.checks import FloatArray

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?i:{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_YEAR = "[12][0-9]{3}"
_SMALL = "[0-9]{1,2}"
# Read by both Python and Arrow.
DATE = "|".join(
    [
        f"[0-9]{{4}}[-/.]{_SMALL}[-/.]{_SMALL}",
        f"{_SMALL}[-/.]{_SMALL}[-/.](?:{_YEAR}|[0-9]{{2}})",
        f"{_SMALL}[-/. ]{_NAME}[-/. ](?:{_YEAR}|[0-9]{{2}})",
        f"{_NAME} {_SMALL},? {_YEAR}",
        f"{_YEAR}(?:[-/][01]?[0-9]|[- ]{_NAME}|[- ]?Q[1-4]|M[01][0-9])",
        f"(?:[01]?[0-9][-/]|{_NAME}[- ]){_YEAR}",
    ]
)
_EPOCH = date(1970, 1, 1).toordinal()


def days_since_1970(texts: Sequence[str]) -> tuple[FloatArray, bool]:
    """A day for each text, or NaN; and whether day and month might be the other way round."""
    one, other = (np.array([_day(text, first) for text in texts]) for first in (True, False))
    if np.array_equal(one, other, equal_nan=True):
        return one, False
    failures = [np.count_nonzero(np.isnan(days)) for days in (one, other)]
    if failures[0] != failures[1]:
        return (one, other)[int(np.argmin(failures))], False
    # The wrong order leaps by months, where the right one takes small steps.
    leaps = [np.abs(np.diff(days[~np.isnan(days)])).max(initial=0) for days in (one, other)]
    return (other if leaps[1] < leaps[0] else one), max(leaps) < 40


def _day(text: str, day_first: bool) -> float:
    with suppress(ValueError, IndexError, OverflowError):
        return date(*_parts(text, day_first)).toordinal() - _EPOCH
    return np.nan


def _parts(text: str, day_first: bool) -> tuple[int, int, int]:
    fields = re.findall("[0-9]+", text)
    numbers = [int(field) for field in fields]
    year = numbers.pop(0 if len(fields[0]) == 4 else -1)
    if year < 100:
        year += 2000 if year < 69 else 1900
    if name := re.search("[a-z]{3}", text.lower()):
        return year, _MONTHS.index(name[0]) + 1, numbers[0] if numbers else 1
    if len(numbers) == 1:
        return year, 3 * numbers[0] - 2 if "Q" in text else numbers[0], 1
    # Where points part a date, its day comes first.
    if len(fields[0]) < 4 and (day_first or "." in text):
        numbers.reverse()
    return year, numbers[0], numbers[1]
