"""Reading the cells under a header into columns."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.options import DECIMAL_MARKS, OptionNeeded
from esr_core.recordings.tables.clocks import Clock, parse_clocks
from esr_core.recordings.tables.columns import Body, Column
from esr_core.recordings.tables.grid import Block, Grid, Integers, flags
from esr_core.recordings.tables.layout import Layout
from esr_core.recordings.tables.values import (
    kind_of,
    mark_evidence,
    parse_numbers,
)

_EVIDENCE_CELLS = 20_000


def read_body(grid: Grid, layout: Layout, decimal: str | None) -> Body:
    most = max(0, grid.line_count - layout.first_line)
    allowed = min(limits.CELLS, 50 * len(grid.text) + 10**6)
    limits.check(most * len(layout.headings), allowed, "cells")
    mark = DECIMAL_MARKS.get(decimal or "")
    columns = [
        Column(
            number,
            heading.label,
            heading.unit,
            heading.kind,
            Clock() if layout.clocks[number] else None,
            mark,
            np.empty(most),
            np.zeros(most, bool),
        )
        for number, heading in enumerate(layout.headings)
    ]
    body = Body(
        columns, np.empty(most, int), np.empty(most, int), np.empty(most, bool), np.ones(most, bool)
    )
    done = 0
    for block in grid.blocks():
        rows = np.flatnonzero(~block.comments())
        rows = rows[rows + block.first >= layout.first_line]
        if len(rows):
            _read_block(body, slice(done, done + len(rows)), block, rows, grid, layout)
            done += len(rows)
    for column in columns:
        if column.clock and done:
            cells = column.texts
            column.values[:done], column.is_text[:done], column.clock = parse_clocks(cells)
            faulty = column.is_text[:done]
            column.texts = [pa.concat_arrays(cells).filter(faulty)] if faulty.any() else []
    body.keep(np.arange(most) < done)
    usual = next((column.mark for column in columns if column.mark == ","), ".")
    for column in columns:
        column.mark = column.mark or usual
    return body


def _read_block(
    body: Body, into: slice, block: Block, rows: Integers, grid: Grid, layout: Layout
) -> None:
    body.lines[into], body.widths[into] = rows + block.first, block.widths[rows]
    body.is_blank[into] = block.blanks()[rows]
    _refuse_extra_numbers(block, rows, len(body.columns), grid, layout)
    _settle_marks(body.columns, block, rows, grid.separator)
    for column in body.columns:
        cells = block.cells(rows, column.number)
        body.is_empty[into] &= pc.binary_length(cells).to_numpy() == 0
        if column.clock:
            # Dates are read once the whole column is there.
            column.texts.append(cells)
            continue
        values, is_text = parse_numbers(cells, column.mark or ".")
        values[np.isinf(values)] = np.nan
        column.values[into], column.is_text[into] = values, is_text
        if is_text.any():
            column.texts.append(block.as_written(rows[is_text], column.number))


def _refuse_extra_numbers(
    block: Block, rows: Integers, width: int, grid: Grid, layout: Layout
) -> None:
    """A number past the last column means that the row's cells may all be out of place."""
    long = rows[block.widths[rows] > width]
    if len(long) == 0:
        return
    for extra in (width, block.widths[long] - 1):
        cells = block.cells(long, extra)
        numeric = flags(pc.match_substring_regex(cells, r"^[-+]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?$"))
        for row in long[numeric].tolist():
            line = block.lines[row].as_py()
            is_remark = kind_of(grid.split(line[:200])[0]) == "text" and (
                grid.separator == " " or layout.starts_with_value
            )
            if not is_remark:
                raise EsrError(
                    f"Line {block.first + row + 1} has {block.widths[row]} cells, but the table "
                    f"has {width} columns: {grid.plain(line[:60])!r}. Mend or remove that line."
                )


def _settle_marks(columns: list[Column], block: Block, rows: Integers, separator: str) -> None:
    """Give a decimal mark to each column whose cells are the first to show one."""
    undecided = [column for column in columns if column.mark is None and not column.clock]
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
