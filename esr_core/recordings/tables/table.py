"""A grid of cells as the channels of a recording."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings.model import Recording, Replacements
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.tables import remarks, roles, rows, words
from esr_core.recordings.tables.channels import channel_columns, channels_of
from esr_core.recordings.tables.columns import Column
from esr_core.recordings.tables.comments import stated_rate, stated_unit
from esr_core.recordings.tables.devices import describe
from esr_core.recordings.tables.grid import Grid, Integers, Mask
from esr_core.recordings.tables.head import Head
from esr_core.recordings.tables.layout import find_layout
from esr_core.recordings.tables.parsing import read_body
from esr_core.recordings.tables.timeline import find_timeline
from esr_core.recordings.tables.transposed import has_channels_in_rows, transposed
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
        return _table(head, [], format, options, warnings)
    turned, source_lines, preamble = transposed(head)
    try:
        table = _table(Head(turned), preamble, format, options, warnings)
    except EsrError as error:
        where = "With channels in rows, lines and columns change places."
        if isinstance(error, OptionNeeded):
            raise OptionNeeded(f"{where} {error.cause}", error.option, error.choices) from error
        raise EsrError(f"{where} {error}") from error
    return replace(table, header_line=None, source_lines=source_lines)


def _table(
    head: Head, preamble: list[str], format: str, options: ReadOptions, warnings: list[str]
) -> Table:
    grid = head.grid
    device = describe(head, options.header, warnings)
    layout = find_layout(head, device, options.header, warnings)
    preamble = [line[:4000] for line in preamble + layout.preamble]
    body = read_body(grid, layout, options.decimal)

    remarks.drop_side_settings(body)
    headers = remarks.drop_other_rows(body, grid, layout, warnings)
    numeric = body.numeric
    roles.join_date_and_time(numeric)
    times = roles.find_time_columns(numeric, options.time_column)
    time = times[0] if times else None
    dates = next((column for column in numeric if column.is_calendar), None)
    rows.settle_blank_rows(body, time or dates, options.blank_rows, warnings)
    rows.check_cells(body, grid, layout.width, options, warnings)
    events = words.read_events(body, time, grid, warnings)
    columns = channel_columns(numeric, times, options, warnings)
    if time and events:
        words.drop_event_rows(body, columns, events)
    remarks.drop_leading_numbers(body, columns, warnings)

    has_time = bool(time) or any(column.clock for column in numeric)
    channels = channels_of(columns, stated_unit(preamble), has_time, warnings)
    device = replace(device, rate=stated_rate(preamble, warnings) or device.rate)
    blocks = np.searchsorted(body.lines, headers)
    by_column = dict(zip(columns, channels, strict=True))
    line = find_timeline(numeric, time, by_column, blocks, device, options, warnings)
    channels = tuple(replace(c, rate=line.rate, segments=line.segments) for c in channels)
    annotations = words.annotations_of(events, body.lines, channels[0], warnings)
    recording = Recording(
        channels, format, annotations, tuple(warnings), line.start, axis=line.axis
    )
    return Table(recording, columns, body.lines, layout.header_line)
