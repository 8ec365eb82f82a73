"""Which rows of a table are samples, and which are blank, remarks, a footer or faulty."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings.labels import reason_from_label
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.tables.columns import Body, Column
from esr_core.recordings.tables.grid import Grid, Mask, flags

_FOOTER_ROWS = 20


def is_numeric(column: Column) -> bool:
    """Whether a column is one of numbers, even if many of its cells are faulty."""
    numbers = np.count_nonzero(~np.isnan(column.values))
    return bool(numbers and 4 * numbers >= np.count_nonzero(column.is_text))


def drop_other_rows(body: Body, grid: Grid, warnings: list[str]) -> None:
    """Leave out remarks, repeats of the header, a footer and a last line that is cut off."""
    numeric = [column for column in body.columns if is_numeric(column)]
    if not numeric:
        raise EsrError("The table has no column of numbers.")
    strict = [column for column in numeric if not _may_hold_text(column)] or numeric
    has_value = np.zeros(len(body.lines), bool)
    texts = np.zeros(len(body.lines), np.int16)
    for column in numeric:
        has_value |= ~np.isnan(column.values)
    for column in strict:
        texts += column.is_text
    remark = _repeats_header(strict[0])
    if len(numeric) > 1:
        lone = (texts == 1) | (body.widths != np.median(body.widths[has_value]))
        remark |= ~has_value & (texts > 0) & lone
    if grid.separator == " ":
        remark |= strict[0].is_text & (body.widths != np.median(body.widths[has_value]))
    clean = np.flatnonzero(has_value & (texts == 0))
    after = clean[-1] + 1 if len(clean) else len(texts)
    if np.count_nonzero(texts[after:]) <= _FOOTER_ROWS:
        remark[after:] |= (texts[after:] > 0) | body.columns[0].is_text[after:]
    if remark.any():
        warnings.append(f"{_lines(body, remark)}: text in place of samples, not read.")
    if _is_cut_off(body, grid, numeric[-1]) and not remark[-1]:
        remark[-1] = True
        warnings.append(f"The last line ({body.lines[-1] + 1}) is cut off and was not read.")
    filled = np.flatnonzero(~body.is_empty & ~remark)
    if len(filled) < 2:
        raise EsrError("The file holds no table of numbers with at least two rows.")
    remark[filled[-1] + 1 :] = True
    body.keep(~remark)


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
                lines = _lines(body, rows)
                warnings.append(
                    f"{lines}: blank, and {reading}. The option blank_rows changes that."
                )
    if time and (totals := _untimed_at_ends(time, ~skipped)).any():
        warnings.append(f"{_lines(body, totals)}: no time, and not read.")
        skipped = skipped | totals
    body.keep(~skipped)


def _untimed_at_ends(time: Column, rows: Mask) -> Mask:
    """A few rows with no time around a table whose other rows have one, such as totals."""
    timed = np.flatnonzero(~np.isnan(time.values))
    untimed = rows & ~time.is_text
    untimed[timed[0] : timed[-1] + 1] = False
    all_timed = len(timed) > 0.9 * np.count_nonzero(rows & ~untimed)
    return untimed & (all_timed and np.count_nonzero(untimed) <= _FOOTER_ROWS)


def check_cells(body: Body, grid: Grid, options: ReadOptions, warnings: list[str]) -> None:
    numeric = [column for column in body.columns if is_numeric(column)]
    for column in numeric:
        if not column.is_text.any() or _may_hold_text(column):
            continue
        if options.bad_cells != "missing":
            text = grid.plain(pa.concat_arrays(column.texts)[0].as_py()[:40])
            raise OptionNeeded(
                f"Line {body.lines[column.is_text][0] + 1} has {text!r} in {column.name}, which "
                f"is not a {'time' if column.is_clock else 'number like the others'}. Mend the "
                "cell, or have such cells read as missing samples.",
                "bad_cells",
                ["missing"],
            )
    needed = max((c.number for c in numeric if not _may_hold_text(c)), default=-1) + 1
    short = (body.widths < needed) & ~body.is_empty
    if short.any() and grid.separator == " " and options.bad_cells != "missing":
        raise OptionNeeded(
            f"{_lines(body, short)}: fewer than {needed} cells, and spaces do not show which are "
            "missing. Mend the lines, or have their last cells read as missing samples.",
            "bad_cells",
            ["missing"],
        )
    if short.any():
        warnings.append(f"{_lines(body, short)}: too few cells. The last ones count as missing.")


def _may_hold_text(column: Column) -> bool:
    reason = reason_from_label(column.label)
    return reason in ("a marker channel", "a trigger channel", "a status channel", "a hypnogram")


def _repeats_header(column: Column) -> Mask:
    repeats = np.zeros(len(column.values), bool)
    if column.label and column.texts:
        texts = pc.utf8_ltrim(pa.concat_arrays(column.texts), "\ufeff")
        same = pc.starts_with(texts, column.label) if column.unit else pc.equal(texts, column.label)
        repeats[column.is_text] = flags(same)
    return repeats


def _is_cut_off(body: Body, grid: Grid, last: Column) -> bool:
    if len(body.lines) < 3 or grid.text.endswith(b"\n") or body.lines[-1] != grid.line_count - 1:
        return False
    return not body.is_empty[-1] and body.widths[-1] <= last.number < body.widths[-2]


def _lines(body: Body, rows: Mask) -> str:
    numbers = body.lines[rows] + 1
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"Line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:3]))}{more}"
