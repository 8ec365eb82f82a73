"""Refusing a workbook that is too large, before openpyxl spends minutes on it."""

import io
import re
import zipfile
from typing import IO

from openpyxl.utils import column_index_from_string

from esr_core.errors import EsrError
from esr_core.recordings import limits

SHEET_ROWS = 2**20
_MOST_PARTS = 10_000
_TAGS_AT_ONCE = 4_000_000
# Deflate packs a sheet of samples about tenfold, and one of zeros less than a hundredfold.
_MOST_PACKING = 200
_GLANCE_BYTES = 2**23
# Later cells take more bytes than the first, as their references are longer.
_ESTIMATE_ERROR = 1.2
_CELL = re.compile(rb"<(?:\w+:)?c[ >/]")
_DIMENSION = re.compile(rb"""dimension ref=["']A1:([A-Z]{1,3})(\d{1,9})""")


def check_workbook(raw: bytes) -> None:
    """zipfile never unpacks more than an entry states, so these sizes are binding."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        if "[Content_Types].xml" not in archive.namelist():
            raise EsrError(
                "The file is a ZIP archive (or NPZ or ODS), not an XLSX workbook. "
                "Unpack it, or save it as XLSX, CSV or NPY."
            )
        limits.check(len(parts), _MOST_PARTS, "parts in the workbook")
        unpacked = sum(part.file_size for part in parts)
        most = min(limits.UNPACKED_BYTES, _MOST_PACKING * len(raw) + 2**22)
        limits.check(unpacked, most, "bytes in the unpacked workbook for its size")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise EsrError("The workbook is packed in a way that XLSX does not allow.")
            if "worksheets/" in part.filename and part.file_size > _GLANCE_BYTES:
                with archive.open(part) as content:
                    _check_cells(content, part.file_size)
        for part in parts:
            with archive.open(part) as content:
                _check_part(part.filename, content)


def _check_part(name: str, content: IO[bytes]) -> None:
    """openpyxl builds each row of a sheet, and the whole of any other part, in memory."""
    if re.search(r"/media/|/embeddings/|/calcChain", name):
        return
    since_row = tags = 0
    while piece := content.read(2**20):
        if b"<!DOCTYPE" in piece.replace(b"\0", b""):
            raise EsrError("The workbook declares XML entities, which XLSX does not allow.")
        count = piece.count(b"<") - piece.count(b"</")
        is_sheet = "worksheets/" in name and b"row>" in piece
        since_row, tags = 0 if is_sheet else since_row + count, tags + count
        limits.check(since_row, _TAGS_AT_ONCE, f"XML elements in {name!r}")
        limits.check(tags, 3 * limits.SHEET_CELLS, f"XML elements in {name!r}")


def _check_cells(content: IO[bytes], size: int) -> None:
    """Tell a sheet's number of cells from its first bytes, and count them only near the limit."""
    top = content.read(_GLANCE_BYTES)
    first = _CELL.search(top)
    tag = first[0] if first else b"<c "
    cells = top.count(tag)
    estimate = cells * size // len(top)
    if estimate <= limits.SHEET_CELLS / _ESTIMATE_ERROR:
        return
    if match := _DIMENSION.search(top[:4096]):
        # Some programs state a wrong size, so it counts only if the bytes bear it out.
        stated = column_index_from_string(match[1].decode()) * int(match[2])
        if stated <= estimate * 1.02:
            limits.check(stated, limits.SHEET_CELLS, "cells in the sheet")
    if estimate > limits.SHEET_CELLS * _ESTIMATE_ERROR:
        limits.check(estimate, limits.SHEET_CELLS, "cells in the sheet, to judge by its size")
    while piece := content.read(_GLANCE_BYTES):
        cells += piece.count(tag)
    limits.check(cells, limits.SHEET_CELLS, "cells in the sheet")
