"""A grid of cells as the channels of a recording."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings.building import array_channel
from esr_core.recordings.labels import reason_from_label
from esr_core.recordings.model import Channel, Recording, Replacements, Segment
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.tables import roles, rows, words
from esr_core.recordings.tables.columns import Column, read_body
from esr_core.recordings.tables.comments import stated_rate, stated_unit
from esr_core.recordings.tables.grid import Grid, Integers, Mask
from esr_core.recordings.tables.head import Head
from esr_core.recordings.tables.layout import find_layout
from esr_core.recordings.tables.transposed import has_channels_in_rows, transposed
from esr_core.recordings.timing import timing
from esr_core.recordings.unlabelled import reason_from_values
from esr_core.support.checks import FloatArray


@dataclass(frozen=True)
class Edit:
    """New values for the cells at `lines` and `columns` of a grid, where `changed`."""

    lines: Integers
    columns: Integers
    values: FloatArray
    changed: Mask
    mark: str


@dataclass(frozen=True)
class Table:
    """A recording, and where in the grid its samples are."""

    recording: Recording
    columns: list[Column]
    lines: Integers
    header_line: int | None
    # For a table with channels in rows: the grid's line that each column was made from.
    source_lines: list[int] | None = None

    def edits(self, denoised: Replacements) -> Iterator[Edit]:
        for index, samples in denoised:
            column = self.columns[index]
            changed = (samples != column.values) & ~(np.isnan(samples) & np.isnan(column.values))
            same = partial(np.broadcast_to, shape=len(samples))
            if self.source_lines is None:
                lines, columns = self.lines, same(column.number)
            else:
                lines, columns = same(self.source_lines[column.number]), self.lines
            # A copy, in case the caller fills one array again for the next channel.
            yield Edit(lines, columns, samples.copy(), changed, column.mark or ".")


def read_table(grid: Grid, format: str, options: ReadOptions, warnings: list[str]) -> Table:
    if b"\2" in grid.text:
        line = grid.text.count(b"\n", 0, grid.text.index(b"\2")) + 1
        warnings.append(
            f"A quoted cell on line {line} runs over a line end. It is read as one cell."
        )
    head = Head(grid)
    if not has_channels_in_rows(head, options.channels_in, warnings):
        return _read_columns(head, [], format, options, warnings)
    turned, source_lines, preamble = transposed(head)
    try:
        table = _read_columns(Head(turned), preamble, format, options, warnings)
    except EsrError as error:
        where = "With channels in rows, lines and columns change places."
        if isinstance(error, OptionNeeded):
            raise OptionNeeded(f"{where} {error.cause}", error.option, error.choices) from error
        raise EsrError(f"{where} {error}") from error
    return replace(table, header_line=None, source_lines=source_lines)


def _read_columns(
    head: Head, preamble: list[str], format: str, options: ReadOptions, warnings: list[str]
) -> Table:
    grid = head.grid
    layout = find_layout(head, options.header, warnings)
    preamble = [line[:1000] for line in preamble + layout.preamble]
    body = read_body(grid, layout, options.decimal)
    rows.drop_other_rows(body, grid, warnings)
    numeric = [column for column in body.columns if rows.is_numeric(column)]
    roles.name_device_columns(numeric, preamble)
    times = roles.find_time_columns(numeric, options.time_column)
    time = times[0] if times else None
    rows.settle_blank_rows(body, time, options.blank_rows, warnings)
    rows.check_cells(body, grid, options, warnings)
    events = words.read_events(body, time, grid, warnings)
    columns = _channel_columns(numeric, times, options, warnings)
    if time and events:
        words.drop_event_rows(body, columns, events)
    stamps = roles.stamps_of(time) if time else None
    stated = stated_rate(preamble, warnings)
    rate, segments = timing(stamps, len(body.lines), stated, options, warnings)
    channels = _channels(columns, stated_unit(preamble), rate, segments, warnings)
    annotations = words.annotations_of(events, body.lines, channels[0])
    start = _start(time) if time else None
    recording = Recording(channels, format, annotations, tuple(warnings), start)
    return Table(recording, columns, body.lines, layout.header_line)


def _channel_columns(
    numeric: list[Column], times: list[Column], options: ReadOptions, warnings: list[str]
) -> list[Column]:
    axes = {column.number for column in numeric if column.is_clock}
    if options.time_column != "none":
        axes |= {column.number for column in times}
        axes |= {column.number for column in numeric if roles.is_index(column, numeric)}
    guessed = [c.name for c in numeric if c.number in axes and not c.label and not c.is_clock]
    if guessed and options.time_column is None:
        warnings.append(
            f"The steadily rising {' and '.join(guessed)} was taken for time or a count of rows. "
            "To read it as a channel, set the option time_column to 'none'."
        )
    columns = [column for column in numeric if column.number not in axes]
    if not columns:
        cause = " ".join(["The table has no numbers but times or a count of rows.", *warnings[-3:]])
        raise OptionNeeded(cause, "time_column", ["none"])
    return columns


def _channels(
    columns: list[Column],
    stated_unit: str,
    rate: float | None,
    segments: tuple[Segment, ...],
    warnings: list[str],
) -> tuple[Channel, ...]:
    channels, holed = [], []
    for place, column in enumerate(columns):
        label = column.label or f"Channel {place + 1}"
        reason = reason_from_label(column.label)
        if len(columns) > 1:
            reason = reason or reason_from_values(column.values)
        unit = column.unit or ("" if reason else stated_unit)
        channels.append(
            array_channel(column.values, label, unit, rate, left_alone=reason, segments=segments)
        )
        if not reason and (missing := np.count_nonzero(np.isnan(column.values))):
            holed.append(f"{missing:,} in {label}")
    if holed:
        listed = ", ".join(holed[:5]) + ", and more" * (len(holed) > 5)
        warnings.append(f"Some cells hold no finite number and stay missing: {listed}.")
    return tuple(channels)


def _start(time: Column) -> datetime | None:
    if time.is_clock and 1e6 < time.values[0] < 1e10:
        return datetime(1970, 1, 1) + timedelta(seconds=float(time.values[0]))
    return None
