"""Rows of a table that are blank, short or faulty."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.tables.columns import Body, Column
from esr_core.recordings.tables.grid import Grid, Mask
from esr_core.recordings.tables.remarks import FOOTER_ROWS, other_block

_MOST_TYPOS = 10


def settle_blank_rows(
    body: Body, time: Column | None, choice: str | None, warnings: list[str]
) -> None:
    """A row of empty cells is a missing sample, unless a time column shows that none is missing."""
    if choice:
        skipped = body.is_empty & (choice == "skip")
    else:
        skipped = body.is_empty if time else body.is_blank
    if not choice and not time:
        kept = body.is_empty & ~skipped
        for rows, reading in ((skipped, "skipped"), (kept, "read as missing samples")):
            if rows.any():
                lines = body.say(rows)
                warnings.append(
                    f"{lines}: blank, and {reading}. The option blank_rows changes that."
                )
    if time and (totals := _untimed_at_ends(time, ~skipped)).any():
        warnings.append(f"{body.say(totals)}: no time, and not read.")
        skipped = skipped | totals
    body.keep(~skipped)


def _untimed_at_ends(time: Column, rows: Mask) -> Mask:
    """A few rows with no time around a table whose other rows have one, such as totals."""
    timed = np.flatnonzero(~np.isnan(time.values))
    untimed = rows & ~time.is_text
    untimed[timed[0] : timed[-1] + 1] = False
    all_timed = len(timed) > 0.9 * np.count_nonzero(rows & ~untimed)
    return untimed & (all_timed and np.count_nonzero(untimed) <= FOOTER_ROWS)


def check_cells(
    body: Body, grid: Grid, width: int, options: ReadOptions, warnings: list[str]
) -> None:
    numeric = body.numeric
    for column in numeric:
        if not column.is_text.any() or column.may_hold_text:
            continue
        if options.bad_cells != "missing":
            _refuse_new_header(body, grid, int(np.argmax(column.is_text)))
            _refuse_other_notation(body, grid, column)
            text = grid.plain(pa.concat_arrays(column.texts)[0].as_py())[:40]
            raise OptionNeeded(
                f"Line {body.lines[column.is_text][0] + 1} has {text!r} in {column.name}, which "
                f"is not a {'time' if column.clock else 'number like the others'}. Mend the "
                "cell, or have such cells read as missing samples.",
                "bad_cells",
                ["missing"],
            )
    needed = max((c.number for c in numeric if not c.may_hold_text), default=-1) + 1
    needed = min(needed, width)
    short = (body.widths < needed) & ~body.is_empty
    if short.any() and grid.separator == " " and options.bad_cells != "missing":
        raise OptionNeeded(
            f"{body.say(short)}: fewer than {needed} cells, and spaces do not show which are "
            "missing. Mend the lines, or have their last cells read as missing samples.",
            "bad_cells",
            ["missing"],
        )
    if short.any():
        warnings.append(f"{body.say(short)}: too few cells. The last ones count as missing.")


def _refuse_new_header(body: Body, grid: Grid, row: int) -> None:
    """Reading a row of other labels as missing samples would join two unlike tables."""
    [(number, line)] = grid.lines_at(body.lines[row : row + 1])
    is_all_text = all(column.is_text[row] for column in body.numeric)
    if is_all_text and len(set(grid.split(line)) - {""}) > 1:
        raise other_block(number, f"of other columns ({grid.plain(line)[:40]!r})")


def _refuse_other_notation(body: Body, grid: Grid, column: Column) -> None:
    """Reading (2.5) or 2.5 mV as missing samples would throw real ones away."""
    texts = pa.concat_arrays(column.texts)
    numbers = texts.filter(pc.match_substring_regex(texts, r"\pN"))
    if len(pc.unique(numbers)) > _MOST_TYPOS:
        example = grid.plain(numbers[0].as_py())[:40]
        raise EsrError(
            f"{body.say(column.is_text)}: {column.name} has cells such as {example!r}, which are "
            "not written as the others are. Save them as plain numbers."
        )
