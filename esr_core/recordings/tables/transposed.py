"""Tables with a channel in each row."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.tables.grid import Grid, joined
from esr_core.recordings.tables.head import Head
from esr_core.recordings.tables.values import kind_of

# A table with more columns than this, and than it has rows, is hardly a short one of many channels.
_WIDE = 32


def _rows_of_numbers(head: Head) -> list[int]:
    enough = min(len(head.value_columns), _WIDE) / 2
    starts = {number: head.cells(number)[:_WIDE] for number in head.filled}
    return [n for n, cells in starts.items() if sum(kind_of(c) == "number" for c in cells) > enough]


def has_channels_in_rows(head: Head, choice: str | None, warnings: list[str]) -> bool:
    if choice:
        return choice == "rows"
    if head.grid.line_count > len(head.lines) or len(head.filled) > head.width + 20:
        return False
    rows = _rows_of_numbers(head)
    above = [number for number in head.filled if rows and number < rows[0]]
    if above and 2 * head.kinds(above[-1]).count("text") > head.width:
        return False
    if 4 * len(head.value_columns) < 3 * head.width:
        return False
    if not 0 < len(rows) < len(head.value_columns) or (len(rows) > 1 and head.width <= _WIDE):
        return False
    if len(rows) > 1:
        warnings.append(
            f"The table is wider than it is long, so each of its {len(rows)} rows was read as a "
            "channel. The option channels_in changes that."
        )
    return True


def transposed(head: Head) -> tuple[Grid, list[int], list[str]]:
    """The rows of numbers as the columns of a new grid, their lines, and the text above them."""
    grid = head.grid
    limits.check(grid.line_count, len(head.lines), "rows for a table with channels in rows")
    lines = _rows_of_numbers(head)
    if not lines:
        raise EsrError("The table has no row of numbers.")
    rows = []
    for block in grid.blocks():
        for row in (line - block.first for line in lines):
            if 0 <= row < len(block.lines):
                cells = block.as_written(row, np.arange(block.widths[row]))
                rows.append(
                    pc.replace_substring(cells, "\1", "," if grid.separator == "," else " ")
                )
    length = max(map(len, rows))
    limits.check(length * len(rows), min(limits.CELLS, 50 * len(grid.text)), "cells")
    padded = [
        pa.concat_arrays([row, pa.repeat(pa.scalar("", row.type), length - len(row))])
        for row in rows
    ]
    # Cells hold no NUL, and may hold anything else.
    turned = pc.binary_join_element_wise(*padded, pa.scalar("\0", pa.large_string()))
    preamble = [head.text(number) for number in range(lines[0])]
    return Grid(joined(turned, "\n") + b"\n", "\0"), lines, preamble
