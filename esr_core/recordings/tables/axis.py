"""A table's own x: its times, its dates, or a quantity such as wavelength."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from esr_core.recordings.axes import axis_of_stamps, steady_axis
from esr_core.recordings.labels import words_of
from esr_core.recordings.model import Axis
from esr_core.recordings.options import TICKS_PER_SECOND
from esr_core.recordings.tables.clocks import DAY
from esr_core.recordings.tables.columns import Column
from esr_core.recordings.timing import Stamps, unit_since_1970, without_holes
from esr_core.recordings.unlabelled import is_whole
from esr_core.support.checks import FloatArray

_DATE_PARTS = (
    "years?|yr|yyyy|jahr|année|año",
    "months?|mon?|mm|monat|mois|mes",
    "day|dd|tag|jour|día",
)
# The years 1 to 9999, in seconds since 1970.
_DATES = (-6.2e10, 2.5e11)
_STREAM_HZ = 10


def start_of(time: Column, stamps: Stamps) -> datetime | None:
    """The first sample's date and time, in the file's own time zone."""
    seconds = _since_1970(time, stamps)
    if seconds is None or (time.clock and time.clock.is_doubtful):
        return None
    start = datetime(1970, 1, 1) + timedelta(seconds=float(seconds[0]))
    zone = time.clock.zone if time.clock else UTC
    return start.replace(tzinfo=UTC).astimezone(zone) if zone else start


def time_axis(time: Column, stamps: Stamps, rate: float | None, has_eeg: bool) -> Axis | None:
    """None if seconds from the first sample say as much, or are what a reader of EEG expects."""
    if (seconds := _since_1970(time, stamps)) is not None:
        dates = None if has_eeg else _date_axis(time, seconds, slack=2.5)
        # Ragged stamps of a fast stream tell when samples arrived, not when they were taken.
        return None if dates and not dates.is_even and (rate or 0) > _STREAM_HZ else dates
    return (
        None
        if time.clock
        else axis_of_stamps(stamps, time.label or ("x" if stamps.values[0] else "time"), has_eeg)
    )


def other_axis(columns: Sequence[Column], ramps: Sequence[Column]) -> Axis | None:
    """Dates if there are any, or else the first of the `ramps` that only rises or only falls."""
    for column in columns:
        dated = column.clock and column.clock.has_dates
        if dated and (axis := _date_axis(column, without_holes(column.values), slack=1.5)):
            return axis
    if (seconds := _from_date_parts(columns)) is not None and (
        axis := _as_dates(steady_axis("Date", "", seconds, 1.5))
    ):
        return axis
    for column in ramps:
        if axis := steady_axis(column.label or "x", column.unit, without_holes(column.values), 1.6):
            return axis
    return None


def _since_1970(time: Column, stamps: Stamps) -> FloatArray | None:
    unit = ("s" if time.clock.has_dates else None) if time.clock else unit_since_1970(stamps.values)
    if unit is None or stamps.unit not in (None, unit):
        return None
    seconds = without_holes(stamps.values) / TICKS_PER_SECOND[unit]
    return seconds if _DATES[0] < seconds.min() <= seconds.max() < _DATES[1] else None


def _date_axis(column: Column, seconds: FloatArray, slack: float) -> Axis | None:
    zone = column.clock.zone if column.clock else None
    local = seconds + (zone.utcoffset(None).total_seconds() if zone else 0)
    return _as_dates(steady_axis(column.label or "Date", "", local, slack))


def _as_dates(axis: Axis | None) -> Axis | None:
    if axis is None or not _DATES[0] < axis.values.min() <= axis.values.max() < _DATES[1]:
        return None
    dates = np.round(axis.values * 1e6).astype(np.int64).astype("datetime64[us]")
    return Axis(axis.name, "", dates, axis.is_even)


def _is_date_part(values: FloatArray) -> bool:
    return is_whole(values) and bool((np.abs(values) < 1e8).all())


def _from_date_parts(columns: Sequence[Column]) -> FloatArray | None:
    """Seconds since 1970 from columns of years, months and perhaps days, or from 20240131."""

    def named(pattern: str) -> FloatArray | None:
        found = (c.values for c in columns if re.fullmatch(pattern, words_of(c.label)))
        return next((v for v in found if _is_date_part(v)), None)

    year, month, day = map(named, _DATE_PARTS)
    if len(columns) > 2 and not any(column.label for column in columns):
        year, month, day = (c.values if _is_date_part(c.values) else None for c in columns[:3])
        day = day if month is not None and not np.diff(month).all() else None
    if (packed := named("date|datum|yyyymmdd")) is not None and packed.min() > 1e7:
        year, month, day = packed // 10_000, packed // 100 % 100, packed % 100
    if (
        year is None
        or month is None
        or year.min() < 1000
        or year.max() > 2500
        or not np.isin(month, range(1, 13)).all()
    ):
        return None
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.float64)
    return DAY * (days if day is None else days + day - 1)
