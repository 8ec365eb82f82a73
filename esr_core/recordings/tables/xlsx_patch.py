"""Writing new values into a copy of a workbook.

Saving through openpyxl would drop the results of formulas, most drawings and all that it does not
know. So only the changed cells of the sheet's XML are replaced.
"""

import io
import math
import re
import zipfile
from typing import BinaryIO

from esr_core.errors import EsrError
from esr_core.recordings.model import Replacements, WriteReport
from esr_core.recordings.source import damage_reported
from esr_core.recordings.tables.table import Table
from esr_core.recordings.tables.xlsx_cells import FORMULA, SHARED, Place, edit_cells
from esr_core.recordings.tables.xlsx_formulas import clear_outdated_results

_TYPE = re.compile(rb"""\s(?:t|cm|vm)=["'][^"']*["']""")
_CHAIN_ENTRY = re.compile(rb"<[^<>]*calcChain[^<>]*/>")


class _SheetEditor:
    """Gives some cells of a sheet new values."""

    def __init__(self, values: dict[Place, float]) -> None:
        self.values = values
        self.formulas = 0
        self._lost_formulas: set[bytes] = set()

    def __call__(self, place: Place, cell: re.Match[bytes]) -> bytes:
        _, prefix, attributes, content = cell.groups()
        value = self.values.pop(place, None)
        formula = FORMULA.search(content) if content else None
        shared = SHARED.search(formula[2]) if formula else None
        if value is None:
            # A cell that borrowed a replaced cell's formula keeps its result.
            orphaned = shared and shared[1] in self._lost_formulas
            return FORMULA.sub(b"", cell[0]) if orphaned else cell[0]
        self.formulas += bool(formula)
        if formula and shared and b"ref=" in formula[2]:
            self._lost_formulas.add(shared[1])
        stored = b"" if math.isnan(value) else b"<%bv>%r</%bv>" % (prefix, value, prefix)
        return b"<%bc%b>%b</%bc>" % (prefix, _TYPE.sub(b"", attributes), stored, prefix)


def rewrite_xlsx(
    raw: bytes,
    sheets: dict[str, str],
    title: str,
    table: Table,
    destination: BinaryIO,
    denoised: Replacements,
) -> WriteReport:
    """`sheets` gives the part of the archive that holds each sheet, and `table` is in `title`."""
    values: dict[Place, float] = {}
    for edit in table.edits(denoised):
        places = zip(
            edit.lines[edit.changed].tolist(), edit.columns[edit.changed].tolist(), strict=True
        )
        values.update(zip(places, edit.values[edit.changed].tolist(), strict=True))
    changed = list(values)
    editor = _SheetEditor(values)
    with damage_reported("XLSX"), zipfile.ZipFile(io.BytesIO(raw)) as old:
        dates = {part.filename: part.date_time for part in old.infolist()}
        parts = {name: old.read(name) for name in dates}
        parts[sheets[title]] = edit_cells(parts[sheets[title]], editor)
        outdated = clear_outdated_results(parts, sheets, title, changed)
    if values:
        raise EsrError(f"Row {min(values)[0] + 1} of the sheet has no cell for a new value.")
    with zipfile.ZipFile(destination, "w") as new:
        for name, content in parts.items():
            # Excel calls a workbook damaged if this list names a formula that is gone.
            if editor.formulas and name.endswith("calcChain.xml"):
                continue
            if editor.formulas and name.endswith(("[Content_Types].xml", "workbook.xml.rels")):
                content = _CHAIN_ENTRY.sub(b"", content)
            entry = zipfile.ZipInfo(name, dates[name])
            entry.create_system = 0
            new.writestr(entry, content, zipfile.ZIP_DEFLATED, 1)
    notes = []
    if editor.formulas:
        notes.append(f"Denoised values replaced {_formulas(editor.formulas)}.")
    if outdated:
        notes.append(
            f"Denoised cells feed {_formulas(outdated)}, so the stored results are removed. A "
            "spreadsheet program works them out on opening; until it saves them, others see none."
        )
    return WriteReport(notes=tuple(notes))


def _formulas(count: int) -> str:
    return f"{count:,} formula{'s' * (count > 1)}"
