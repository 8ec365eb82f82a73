"""XLSX workbooks. openpyxl reads a sheet, which is then treated as any other table."""

import datetime as dt
import io
import re
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from esr_core.recordings import limits
from esr_core.recordings.model import Recording
from esr_core.recordings.options import OptionNeeded, ReadOptions
from esr_core.recordings.source import Source, damage_reported
from esr_core.recordings.tables.grid import Grid
from esr_core.recordings.tables.table import read_table
from esr_core.recordings.tables.values import kind_of
from esr_core.recordings.tables.xlsx_patch import rewrite_xlsx
from esr_core.recordings.tables.xlsx_size import SHEET_ROWS, check_workbook

_GLANCE_ROWS = 200
_FEW_NUMBERS = 16


def read_xlsx(source: Source, options: ReadOptions) -> Recording:
    from openpyxl import load_workbook

    raw = source.whole()
    warnings: list[str] = []
    with damage_reported("XLSX"):
        check_workbook(raw)
        book = load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
        try:
            sheet = _choose_sheet(book.worksheets, options.sheet, warnings)
            text = _as_text(sheet)
            parts = {other.title: other._worksheet_path for other in book.worksheets}
        finally:
            book.close()
    table = read_table(Grid(text, "\t"), "XLSX", options, warnings)
    return replace(table.recording, _rewrite=partial(rewrite_xlsx, raw, parts, sheet.title, table))


def _choose_sheet(sheets: list[Any], name: str | None, warnings: list[str]) -> Any:
    for sheet in sheets:
        # Some programs state a wrong size, which would cut the table short or pad it hugely.
        sheet.reset_dimensions()
    titles = [sheet.title for sheet in sheets]
    if name is not None:
        if name not in titles:
            raise OptionNeeded(f"The workbook has no sheet {name!r}.", "sheet", titles)
        return sheets[titles.index(name)]
    if len(sheets) == 1:
        return sheets[0]
    counts = [_rows_of_numbers(sheet) for sheet in sheets]
    enough = max(1, min(_FEW_NUMBERS, max(counts)))
    likely = [sheet for sheet, count in zip(sheets, counts, strict=True) if count >= enough]
    likely = [sheet for sheet in likely if sheet.sheet_state == "visible"] or likely or sheets[:1]
    if len(likely) > 1:
        cause = "Several sheets of the workbook hold numbers."
        raise OptionNeeded(cause, "sheet", [sheet.title for sheet in likely])
    warnings.append(f"The sheet {likely[0].title!r} was read. The option sheet picks another.")
    return likely[0]


def _rows_of_numbers(sheet: Any) -> int:
    rows = islice(sheet.iter_rows(values_only=True), _GLANCE_ROWS)
    return sum(any(kind_of(_cell_text(value)) == "number" for value in row) for row in rows)


def _as_text(sheet: Any) -> bytes:
    """A line for each row and a tab between cells, so that places in the text are the sheet's."""
    lines: list[str] = []
    cells = width = 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row)
        limits.check(cells, limits.SHEET_CELLS, "cells in the sheet")
        limits.check(len(lines) + 1, SHEET_ROWS, "rows in the sheet")
        lines.append("\t".join(map(_cell_text, row)).rstrip("\t"))
        width = max(width, lines[-1].count("\t"))
        limits.check(width * len(lines), limits.SHEET_CELLS, "cells in the sheet")
    padded = (line + "\t" * (width - line.count("\t")) if line else "" for line in lines)
    return "\n".join(padded).encode(errors="replace") + b"\n"


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # With an exponent, the point can never be taken for one that sets off thousands.
        text = repr(value)
        return text + "e0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if not isinstance(value, str):
        return str(value)
    text = re.sub(r"[\0-\x1f]+", " ", value[:1000])
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
