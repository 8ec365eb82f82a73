"""Columns of clock times and dates, as seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.recordings.tables.dates import DATE, days_since_1970
from esr_core.recordings.tables.grid import Mask, flags
from esr_core.recordings.tables.values import CLOCK, MISSING, floats, matches, tidy
from esr_core.support.checks import FloatArray

DAY = 86_400


@dataclass(frozen=True)
class Clock:
    """What a column's seconds count from: 1970 if it `has_dates`, and otherwise midnight.

    `zone` is that of the first cell, if it names one: the seconds are then in UTC. A clock
    `is_doubtful` if day and month might be the other way round, and `is_short` if like 10:30.
    """

    has_dates: bool = False
    has_times: bool = True
    zone: timezone | None = None
    is_doubtful: bool = False
    is_short: bool = False


def parse_clocks(blocks: Sequence[pa.Array]) -> tuple[FloatArray, Mask, Clock]:
    """The seconds of a whole column, which of its cells hold text, and what kind of clock it is."""
    seconds, east, short, missing, dates = zip(*map(_parse_block, blocks), strict=True)
    values, offsets, is_short = map(np.concatenate, (seconds, east, short))
    spelled = pc.dictionary_encode(pa.concat_arrays(dates))
    days, is_doubtful = days_since_1970(spelled.dictionary.to_pylist())
    day = days[spelled.indices.to_numpy()]
    has_dates = bool(2 * np.count_nonzero(~np.isnan(day)) > np.count_nonzero(~np.isnan(values)))
    has_times = bool(np.nansum(values)) or not has_dates
    if has_dates:
        # After a date, 10:30 is hours and minutes.
        values = np.where(is_short, 60 * values, values) + DAY * day
    values -= np.nan_to_num(offsets)
    first = offsets[np.argmax(~np.isnan(values))]
    zone = timezone(timedelta(seconds=first)) if abs(first) < DAY else None
    all_short = bool(is_short[~np.isnan(values)].all())
    clock = Clock(has_dates, has_times, zone, is_doubtful, all_short)
    return values, np.isnan(values) & ~np.concatenate(missing), clock


def _parse_block(cells: pa.Array) -> tuple[FloatArray, FloatArray, Mask, Mask, pa.Array]:
    """Time of day, seconds east of UTC, which cells are short or missing, and the dates' text."""
    cells = tidy(cells)
    found = pc.extract_regex(cells, f"^(?:{CLOCK})$")
    names = (field.name for field in found.type)
    parts = {name: part.fill_null("") for name, part in zip(names, found.flatten(), strict=True)}
    parts["second"] = pc.replace_substring_regex(parts["second"], "[,:]", ".")

    def length(name: str) -> np.ndarray:
        return pc.binary_length(parts[name]).to_numpy()

    def number(name: str) -> FloatArray:
        return np.nan_to_num(floats(parts[name], length(name) > 0))

    is_short = (length("hour") == 0) & (length("second") == 2)
    seconds = ((number("days") * 24 + number("hour")) * 60 + number("minute")) * 60
    seconds += number("second")
    half_day = np.where(is_short, DAY / 120, DAY / 2)
    afternoon = half_day * matches(parts["half"], "[Pp][Mm]")
    seconds = np.where(length("half") > 0, seconds % half_day + afternoon, seconds)
    east = (number("ahead") * 60 + number("past")) * np.where(matches(parts["sign"], "-"), -60, 60)
    is_date = matches(cells, DATE)
    return (
        np.where(flags(found.is_valid()) | is_date, seconds, np.nan),
        np.where(length("zone") > 0, east, np.nan),
        is_short,
        matches(cells, MISSING),
        pc.if_else(is_date, cells, parts["date"]),
    )
