"""What stands among the samples but is none: settings, headers between blocks, a footer."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings.tables.columns import Body, Column
from esr_core.recordings.tables.comments import rates_in
from esr_core.recordings.tables.grid import Grid, Integers, Mask, flags
from esr_core.recordings.tables.layout import Layout

FOOTER_ROWS = 20
_SIDE_ROWS = 60
_SETTING_ROWS = 3
_NEARBY = 50


def drop_side_settings(body: Body) -> None:
    """Leave out names with their values that stand beside the first rows of samples."""
    end = min(_SIDE_ROWS, len(body.lines) // 2)
    short = [c.number for c in body.columns if not c.is_filled[end:].any()]
    settings: set[int] = set()
    for number in short:
        names = body.columns[number]
        if number + 1 in short and names.is_text.any() and not names.holds_codes:
            values = body.columns[number + 1].is_filled
            if values.any() and names.is_text[values].all():
                settings |= {number, number + 1, number + 2} & set(short)
    body.columns = [column for column in body.columns if column.number not in settings]


def drop_other_rows(body: Body, grid: Grid, layout: Layout, warnings: list[str]) -> Integers:
    """Leave out rows of text and a last line that is cut off. Gives the lines of later headers."""
    numeric = body.numeric
    if not numeric:
        raise EsrError("The table has no column of numbers.")
    strict = [column for column in numeric if not column.may_hold_text] or numeric
    has_value = np.zeros(len(body.lines), bool)
    texts = np.zeros(len(body.lines), np.int16)
    for column in numeric:
        has_value |= ~np.isnan(column.values)
    for column in strict:
        texts += column.is_text
    header = _repeats_header(strict[0]) | _settings_between(body, numeric[0], grid, layout)
    odd_width = body.widths != np.median(body.widths[has_value])
    remark = header.copy()
    if len(numeric) > 1:
        remark |= ~has_value & (texts > 0) & ((texts == 1) | odd_width)
    if grid.separator == " ":
        remark |= strict[0].is_text & odd_width
    undated = body.columns[0].is_text & body.columns[0].is_calendar
    clean = np.flatnonzero(has_value & (texts == 0) & ~header & ~undated)
    after = clean[-1] + 1 if len(clean) else len(texts)
    if np.count_nonzero(texts[after:] * ~header[after:]) <= FOOTER_ROWS:
        remark[after:] |= (texts[after:] > 0) | body.columns[0].is_text[after:]
    header[after:] = False
    _check_headers(grid, layout, body.lines[header])
    if remark.any():
        warnings.append(f"{body.say(remark)}: text in place of samples, not read.")
    if _is_cut_off(body, grid, min(numeric[-1].number, layout.width - 1)) and not remark[-1]:
        remark[-1] = True
        warnings.append(f"The last line ({body.lines[-1] + 1}) is cut off and was not read.")
    filled = np.flatnonzero(~body.is_empty & ~remark)
    if len(filled) < 2:
        raise EsrError("The file holds no table of numbers with at least two rows.")
    remark[filled[-1] + 1 :] = True
    headers = body.lines[header]
    body.keep(~remark)
    return headers


def _repeats_header(column: Column) -> Mask:
    repeats = np.zeros(len(column.values), bool)
    if column.label and column.texts:
        texts = pc.utf8_trim(pa.concat_arrays(column.texts), '\ufeff" ')
        same = pc.starts_with(texts, column.label) if column.unit else pc.equal(texts, column.label)
        repeats[column.is_text] = flags(same)
    return repeats


def _settings_between(body: Body, first: Column, grid: Grid, layout: Layout) -> Mask:
    """Rows that start with a name from above the table, and runs of rows with differing names.

    A sensor that fails writes one word again and again, and the rest of its row stays numbers.
    """
    settings = np.zeros(len(body.lines), bool)
    if not first.texts or first.number > 0:
        return settings
    rows, names = np.flatnonzero(first.is_text), pa.concat_arrays(first.texts)
    above = [cells[0] for line in layout.preamble if (cells := grid.split(line, as_written=True))]
    wordy = flags(pc.match_substring_regex(names, r"\pL{2}"))
    # "Sweep 2" starts a block as "Sweep 1" did.
    stems = (
        pc.replace_substring_regex(x, "[0-9]+", "") for x in (names, pa.array(above, names.type))
    )
    known = wordy & flags(pc.or_(pc.is_in(*stems), pc.match_substring_regex(names, '[=:]"?$')))
    codes = pc.dictionary_encode(names).indices.to_numpy()
    # Empty rows do not end a run.
    places = np.cumsum(~body.is_empty)[rows]
    runs = np.cumsum(np.diff(places, prepend=-1) > 1) - 1
    distinct = np.unique(np.c_[runs, codes][wordy], axis=0)[:, 0]
    differing, lengths = np.bincount(distinct, minlength=runs[-1] + 1), np.bincount(runs)
    is_block = (differing >= np.maximum(3, lengths / 2)) | (np.bincount(runs, known) > 0)
    settings[rows] = is_block[runs]
    return settings


def _check_headers(grid: Grid, layout: Layout, lines: Integers) -> None:
    """Later blocks are read as the first is, so their headers must not tell otherwise."""
    rates = {rate for line in layout.preamble for rate in rates_in(line)}
    labels = [heading.label for heading in layout.headings if heading.label]
    naming = [grid.split(line) for line in layout.preamble]
    naming = [cells for cells in naming if len(cells) > 1 and set(cells[1:]) & set(labels)]
    for number, line in grid.lines_at(lines[:1000]):
        cells = [cell for cell in grid.split(line) if cell]
        if any(cells[:1] == own[:1] and cells != [c for c in own if c] for own in naming):
            raise other_block(number, "of other columns")
        if rates and (other := set(rates_in(line)) - rates):
            raise other_block(number, f"at {min(other):g} Hz, after one at {min(rates):g} Hz")


def other_block(line: int, how: str) -> EsrError:
    return EsrError(f"Line {line + 1} starts a block {how}. Save each block as a file of its own.")


def _is_cut_off(body: Body, grid: Grid, last: int) -> bool:
    if len(body.lines) < 3 or grid.text.endswith(b"\n") or body.lines[-1] != grid.line_count - 1:
        return False
    return not body.is_empty[-1] and body.widths[-1] <= last < body.widths[-2]


def drop_leading_numbers(body: Body, signals: list[Column], warnings: list[str]) -> None:
    """Leave out first rows of counts, settings or zeros, which are unlike all that follows."""
    if len(body.lines) < 2 * _NEARBY or not signals:
        return
    nearby = np.array([column.values[: _NEARBY + _SETTING_ROWS] for column in signals]).T
    top, below = nearby[:_SETTING_ROWS], nearby[_SETTING_ROWS:]
    middle, spread = np.median(below, axis=0), np.ptp(below, axis=0)
    moving = (np.diff(below, axis=0) < 0).any(axis=0) & (spread > 0)
    count = 0
    for row, values in enumerate(top[:, moving] if moving.any() else []):
        distance = np.abs(values - middle[moving]) / spread[moving]
        are_counts = (np.abs(values - (len(body.lines) - row - 1)) <= 1).all() and min(distance) > 1
        are_zeros = not values.any() and np.median(distance) > 5
        if not (are_counts or are_zeros or ((values % 1 == 0).all() and min(distance) > 50)):
            break
        count += 1
    if count:
        leading = np.arange(len(body.lines)) < count
        warnings.append(
            f"{body.say(leading)}: zeros, counts or settings above the samples, not read."
        )
        body.keep(~leading)
