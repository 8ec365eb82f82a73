"""The body of a table as columns of numbers."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.options import DECIMAL_MARKS, OptionNeeded
from esr_core.recordings.tables.grid import Block, Grid, Integers, Mask, flags
from esr_core.recordings.tables.layout import Layout
from esr_core.recordings.tables.values import (
    kind_of,
    mark_evidence,
    parse_clocks,
    parse_numbers,
)
from esr_core.support.checks import FloatArray

_EVIDENCE_CELLS = 20_000


@dataclass(eq=False)
class Column:
    """`values` is NaN, and `is_text` true, where a cell holds one of `texts`."""

    number: int
    label: str
    unit: str
    is_clock: bool
    mark: str | None
    values: FloatArray
    is_text: Mask
    texts: list[pa.Array] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"column {self.label!r}" if self.label else f"column {self.number + 1}"

    def keep(self, rows: Mask) -> None:
        if self.texts:
            self.texts = [pa.concat_arrays(self.texts).filter(rows[self.is_text])]
        self.values, self.is_text = self.values[rows], self.is_text[rows]


@dataclass
class Body:
    """A row for each line under the header that is no comment. `lines` count from 0."""

    columns: list[Column]
    lines: Integers
    widths: Integers
    is_blank: Mask
    is_empty: Mask

    def keep(self, rows: Mask) -> None:
        if rows.all():
            return
        for column in self.columns:
            column.keep(rows)
        self.lines, self.widths = self.lines[rows], self.widths[rows]
        self.is_blank, self.is_empty = self.is_blank[rows], self.is_empty[rows]


def read_body(grid: Grid, layout: Layout, decimal: str | None) -> Body:
    most = max(0, grid.line_count - layout.first_line)
    limits.check(most * len(layout.labels), min(limits.CELLS, 50 * len(grid.text) + 10**6), "cells")
    mark = DECIMAL_MARKS.get(decimal or "")
    columns = [
        Column(number, label, unit, is_clock, mark, np.empty(most), np.zeros(most, bool))
        for number, (label, unit, is_clock) in enumerate(
            zip(layout.labels, layout.units, layout.clocks, strict=True)
        )
    ]
    body = Body(
        columns, np.empty(most, int), np.empty(most, int), np.empty(most, bool), np.ones(most, bool)
    )
    done = 0
    for block in grid.blocks():
        rows = np.flatnonzero(~block.comments())
        rows = rows[rows + block.first >= layout.first_line]
        if len(rows):
            _read_block(body, slice(done, done + len(rows)), block, rows, grid)
            done += len(rows)
    body.keep(np.arange(most) < done)
    usual = next((column.mark for column in columns if column.mark == ","), ".")
    for column in columns:
        column.mark = column.mark or usual
    return body


def _read_block(body: Body, into: slice, block: Block, rows: Integers, grid: Grid) -> None:
    body.lines[into], body.widths[into] = rows + block.first, block.widths[rows]
    body.is_blank[into] = block.blanks()[rows]
    _refuse_extra_numbers(block, rows, len(body.columns), grid)
    _settle_marks(body.columns, block, rows, grid.separator)
    for column in body.columns:
        cells = block.cells(rows, column.number)
        body.is_empty[into] &= pc.binary_length(cells).to_numpy() == 0
        values, is_text = (
            parse_clocks(cells) if column.is_clock else parse_numbers(cells, column.mark or ".")
        )
        values[np.isinf(values)] = np.nan
        column.values[into], column.is_text[into] = values, is_text
        if is_text.any():
            column.texts.append(cells.filter(is_text))


def _refuse_extra_numbers(block: Block, rows: Integers, width: int, grid: Grid) -> None:
    """A number past the last column means that the row's cells may all be out of place."""
    long = rows[block.widths[rows] > width]
    if len(long) == 0:
        return
    for extra in (width, block.widths[long] - 1):
        cells = block.cells(long, extra)
        numeric = flags(pc.match_substring_regex(cells, r"^[-+]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?$"))
        for row in long[numeric].tolist():
            line = block.lines[row].as_py()
            if kind_of(grid.split(line[:200])[0]) != "text" or grid.separator != " ":
                raise EsrError(
                    f"Line {block.first + row + 1} has {block.widths[row]} cells, but the table "
                    f"has {width} columns: {grid.plain(line[:60])!r}. Mend or remove that line."
                )


def _settle_marks(columns: list[Column], block: Block, rows: Integers, separator: str) -> None:
    """Give a decimal mark to each column whose cells are the first to show one."""
    undecided = [column for column in columns if column.mark is None and not column.is_clock]
    if separator != ";" and (b"\1" if separator == "," else b",") not in block.text:
        for column in undecided:
            if pc.any(pc.match_substring(block.cells(rows, column.number), ".")).as_py():
                column.mark = "."
        return
    found = []
    for column in undecided:
        cells = block.cells(rows, column.number)
        marked = flags(pc.match_substring_regex(cells, "[.,\1]"))
        sample = [cells.filter(marked)[:_EVIDENCE_CELLS], cells.filter(~marked)[:100]]
        found.append(evidence := mark_evidence(pa.concat_arrays(sample)))
        column.mark = evidence.sure
    elsewhere = {column.mark for column in columns} - {None}
    for column, evidence in zip(undecided, found, strict=True):
        if column.mark or not evidence.doubtful:
            continue
        own, other = (",", ".") if "," in evidence.doubtful else (".", ",")
        if own in elsewhere:
            column.mark = own
        elif elsewhere and evidence.integers:
            column.mark = other
        elif not elsewhere and (not evidence.integers if separator == ";" else own == "."):
            column.mark = own
        else:
            raise OptionNeeded(
                f"In {column.name}, the {own!r} of {evidence.doubtful!r} may be a decimal mark or "
                "may set off thousands.",
                "decimal",
                DECIMAL_MARKS,
            )
