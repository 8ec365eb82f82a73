"""When a table's samples were taken: its rate, segments, start and axis."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from esr_core.recordings.gaps import skips
from esr_core.recordings.model import Axis, Channel, Segment
from esr_core.recordings.options import ReadOptions, settle_rate
from esr_core.recordings.tables import roles
from esr_core.recordings.tables.axis import other_axis, start_of, time_axis
from esr_core.recordings.tables.columns import Column
from esr_core.recordings.tables.devices.description import Description
from esr_core.recordings.tables.grid import Integers
from esr_core.recordings.timing import timing

# A header that comes again sooner than this heads a page, not a new recording.
_SHORTEST_BLOCK = 100


@dataclass(frozen=True)
class Timeline:
    rate: float | None
    segments: tuple[Segment, ...]
    start: datetime | None
    axis: Axis | None


def find_timeline(
    numeric: list[Column],
    time: Column | None,
    channels: Mapping[Column, Channel],
    blocks: Integers,
    device: Description,
    options: ReadOptions,
    warnings: list[str],
) -> Timeline:
    """`blocks` are the rows that follow a header, other than the first."""
    has_eeg = any(channel.kind == "eeg" for channel in channels.values())
    counter = roles.find_counter(numeric)
    told = has_eeg or options.time_column or options.time_unit or options.rate or device.rate
    if time and not np.isnan(time.values).all() and (told or roles.may_be_time(time)):
        counts = counter.values if counter else None
        stamps = replace(roles.stamps_of(time), counter=counts, usual_rates=device.usual_rates)
        rate, segments = timing(stamps, len(time.values), device.rate, options, warnings)
        start = start_of(time, stamps) or device.start
        line = Timeline(rate, segments, start, time_axis(time, stamps, rate, has_eeg))
    else:
        line = _untimed(numeric, channels, blocks, device, options, warnings)
    if line.axis:
        _tell_of_axis(line.axis, numeric, warnings)
    if counter and counter.named_kind == "counter" and len(line.segments) == 1:
        _tell_of_skips(counter, warnings)
    return line


def _tell_of_axis(axis: Axis, numeric: list[Column], warnings: list[str]) -> None:
    is_told = any(" is uneven: " in warning or " has gaps, " in warning for warning in warnings)
    if not (axis.is_even or is_told):
        warnings.append(
            f"The values of {axis.name!r} are unevenly spaced. "
            "The samples are denoised as if they were even."
        )
    if doubtful := [column for column in numeric if column.clock and column.clock.is_doubtful]:
        warnings.append(
            f"In {doubtful[0].name}, day and month could be either way round. Only the axis "
            "depends on that. Dates such as 2024-01-31 leave no doubt."
        )


def _tell_of_skips(counter: Column, warnings: list[str]) -> None:
    if (leaps := skips(counter.values)).any():
        warnings.append(
            f"The counter in {counter.name} skips in {np.count_nonzero(leaps):,} of its steps, "
            f"first after sample {np.argmax(leaps) + 1:,}. Samples may be lost there."
        )


def _untimed(
    numeric: list[Column],
    channels: Mapping[Column, Channel],
    blocks: Integers,
    device: Description,
    options: ReadOptions,
    warnings: list[str],
) -> Timeline:
    length = len(numeric[0].values)
    axis = None
    if device.origin and device.rate and not options.rate:
        numbers = round(device.origin * device.rate, 6) + np.arange(length)
        axis = Axis("Time", "s", numbers / device.rate)
    elif options.time_column != "none":
        columns = [column for column in numeric if not np.isnan(column.values).all()]
        axis = other_axis(columns, [c for c in columns if _may_be_axis(c, channels, columns)])
    needs_rate = device.rate or not axis
    rate = settle_rate(device.rate, options.rate, warnings) if needs_rate else options.rate
    edges = np.unique([0, *blocks, length])
    if len(edges) > 2 and np.diff(edges).min() >= _SHORTEST_BLOCK:
        warnings.append(f"Headers part the table into {len(edges) - 1:,} blocks, denoised apart.")
    else:
        edges = edges[[0, -1]]
    segments = tuple(Segment(a / (rate or 1), a, b) for a, b in pairwise(edges.tolist()))
    return Timeline(rate, segments, device.start, axis)


def _may_be_axis(column: Column, channels: Mapping[Column, Channel], columns: list[Column]) -> bool:
    """Whether a column is no signal and no count of rows, and comes first or is named so."""
    channel = channels.get(column)
    if column.clock or (channel and channel.kind not in ("axis", "calendar", "counter", "time")):
        return False
    numbers_rows = column.named_kind == "counter" or (
        column.values[0] in (0, 1) and (np.diff(column.values) == 1).all()
    )
    if numbers_rows:
        return False
    return column in columns[:2] or column.named_kind in ("axis", "calendar")
