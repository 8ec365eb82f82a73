"""CSV, TSV and TXT files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from esr_core.errors import EsrError
from esr_core.recordings.model import Recording, Replacements, WriteReport
from esr_core.recordings.options import ReadOptions
from esr_core.recordings.source import Source
from esr_core.recordings.tables.encoding import Encoding, to_utf8
from esr_core.recordings.tables.grid import Block, Grid
from esr_core.recordings.tables.separators import find_separator
from esr_core.recordings.tables.table import Edit, Table, read_table
from esr_core.recordings.tables.values import format_numbers

_FORMATS = {",": "CSV", ";": "CSV", "\t": "TSV"}
# A label such as +5V or -ref is harmless, and stays as it is.
_FORMULA = re.compile(r"[=@]|[-+].*[(|!+*]")


def read_text(source: Source, options: ReadOptions) -> Recording:
    warnings: list[str] = []
    text, encoding = to_utf8(source.whole(), options.encoding, warnings)
    if not text or text.isspace():
        raise EsrError("The file is empty.")
    if re.match(rb"\s*(<[?!a-zA-Z]|\{|\[\s*[\[{\d\"-])", text[:200]):
        raise EsrError("The file holds XML, HTML or JSON, not a table. Export it as CSV.")
    separator = find_separator(text, options.separator, options.decimal)
    grid = Grid(text, separator)
    table = read_table(grid, _FORMATS.get(separator, "TXT"), options, warnings)
    return replace(table.recording, _rewrite=partial(_rewrite, grid, encoding, table))


def _rewrite(
    grid: Grid, encoding: Encoding, table: Table, destination: BinaryIO, denoised: Replacements
) -> WriteReport:
    notes: list[str] = []
    edits = list(table.edits(denoised))
    encoding.write(destination, _edited_blocks(grid, table.header_line, edits, notes))
    return WriteReport(notes=tuple(notes))


def _edited_blocks(
    grid: Grid, header_line: int | None, edits: list[Edit], notes: list[str]
) -> Iterator[bytes]:
    for block in grid.blocks():
        changes = [_changes(block, edit, grid.separator) for edit in edits]
        if header_line is not None and 0 <= header_line - block.first < len(block.lines):
            changes.append(_disarmed_labels(block, header_line - block.first, notes))
        if not any(len(rows) for rows, _, _ in changes):
            yield grid.restore(block.text)
            continue
        rows, columns, contents = zip(*changes, strict=True)
        edited = block.replaced(
            np.concatenate(rows), np.concatenate(columns), pa.concat_arrays(contents)
        )
        yield grid.restore(edited)


def _changes(block: Block, edit: Edit, separator: str) -> tuple[np.ndarray, np.ndarray, pa.Array]:
    within = slice(*np.searchsorted(edit.lines, [block.first, block.first + len(block.lines)]))
    changed = edit.changed[within]
    rows, columns = edit.lines[within][changed] - block.first, edit.columns[within][changed]
    if (absent := columns >= block.widths[rows]).any():
        raise EsrError(f"Line {rows[absent][0] + block.first + 1} has no cell for a new value.")
    contents = format_numbers(edit.values[within][changed], edit.mark)
    if edit.mark == separator and len(rows):
        quote, nothing = (pa.scalar(text, contents.type) for text in ('"', ""))
        quoted = pc.binary_join_element_wise(quote, contents, quote, nothing)
        contents = pc.if_else(block.quoted(rows, columns), contents, quoted)
    return rows, columns, contents


def _disarmed_labels(
    block: Block, row: int, notes: list[str]
) -> tuple[np.ndarray, np.ndarray, pa.Array]:
    labels = block.cells(row, np.arange(block.widths[row])).to_pylist()
    columns = np.flatnonzero([bool(_FORMULA.match(label)) for label in labels])
    if len(columns):
        notes.append(
            "Labels that a spreadsheet would run as formulas now start with an apostrophe."
        )
    contents = pa.array(["'" + labels[column] for column in columns], pa.large_string())
    return np.full(len(columns), row), columns, contents
