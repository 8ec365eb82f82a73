"""Writing new values into a copy of a workbook.

Saving through openpyxl would drop the results of formulas, most drawings and all that it does not
know. So only the changed cells of the sheet's XML are replaced.
"""

import io
import math
import re
import zipfile
from typing import BinaryIO

from openpyxl.utils import column_index_from_string

from esr_core.errors import EsrError
from esr_core.recordings.model import Replacements, WriteReport
from esr_core.recordings.source import damage_reported
from esr_core.recordings.tables.table import Table

_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?row\b([^>]*)>|<(\w+:|)c\b([^>]*?)(?:/>|>(.*?)</\2c>)", re.DOTALL
)
_REFERENCE = re.compile(rb"""\br=["']([A-Z]*)(\d+)""")
_TYPE = re.compile(rb"""\s(?:t|cm|vm)=["'][^"']*["']""")
_FORMULA = re.compile(rb"<(\w+:|)f\b([^>]*?)(?:/>|>.*?</\1f>)", re.DOTALL)
_SHARED = re.compile(rb"""\bsi=["'](\d+)""")
_CHAIN_ENTRY = re.compile(rb"<[^<>]*calcChain[^<>]*/>")


class _SheetEditor:
    """Follows the rows and cells of a sheet, whose references are optional, and replaces some."""

    def __init__(self, values: dict[tuple[int, int], float]) -> None:
        self.values = values
        self.formulas = 0
        self._row = self._column = -1
        self._lost_formulas: set[bytes] = set()

    def __call__(self, match: re.Match[bytes]) -> bytes:
        row, prefix, attributes, content = match.groups()
        reference = _REFERENCE.search(attributes if row is None else row)
        if row is not None:
            self._row, self._column = int(reference[2]) - 1 if reference else self._row + 1, -1
            return match[0]
        self._column = (
            column_index_from_string(reference[1].decode()) - 1 if reference else self._column + 1
        )
        value = self.values.pop((self._row, self._column), None)
        formula = _FORMULA.search(content) if content else None
        shared = _SHARED.search(formula[2]) if formula else None
        if value is None:
            # A cell that borrowed a replaced cell's formula keeps its result.
            orphaned = shared and shared[1] in self._lost_formulas
            return _FORMULA.sub(b"", match[0]) if orphaned else match[0]
        self.formulas += bool(formula)
        if formula and shared and b"ref=" in formula[2]:
            self._lost_formulas.add(shared[1])
        stored = b"" if math.isnan(value) else b"<%bv>%r</%bv>" % (prefix, value, prefix)
        return b"<%bc%b>%b</%bc>" % (prefix, _TYPE.sub(b"", attributes), stored, prefix)


def rewrite_xlsx(
    raw: bytes, sheet_part: str, table: Table, destination: BinaryIO, denoised: Replacements
) -> WriteReport:
    values: dict[tuple[int, int], float] = {}
    for edit in table.edits(denoised):
        places = zip(
            edit.lines[edit.changed].tolist(), edit.columns[edit.changed].tolist(), strict=True
        )
        values.update(zip(places, edit.values[edit.changed].tolist(), strict=True))
    editor = _SheetEditor(values)
    with damage_reported("XLSX"), zipfile.ZipFile(io.BytesIO(raw)) as old:
        parts = {part.filename: (part.date_time, old.read(part)) for part in old.infolist()}
        sheet = _ROW_OR_CELL.sub(editor, parts[sheet_part][1])
    if values:
        raise EsrError(f"Row {min(values)[0] + 1} of the sheet has no cell for a new value.")
    with zipfile.ZipFile(destination, "w") as new:
        for name, (date, content) in parts.items():
            # Excel calls a workbook damaged if this list names a formula that is gone.
            if editor.formulas and name.endswith("calcChain.xml"):
                continue
            if editor.formulas and name.endswith(("[Content_Types].xml", "workbook.xml.rels")):
                content = _CHAIN_ENTRY.sub(b"", content)
            entry = zipfile.ZipInfo(name, date)
            entry.create_system = 0
            new.writestr(entry, sheet if name == sheet_part else content, zipfile.ZIP_DEFLATED, 1)
    notes = (
        [f"{editor.formulas:,} formulas were replaced by denoised values."]
        if editor.formulas
        else []
    )
    return WriteReport(notes=tuple(notes))
