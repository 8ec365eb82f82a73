"""Formulas whose stored results came from the noisy samples.

LibreOffice shows a stored result even if the workbook asks for a new one, so such results are
removed. All others stay, since programs that only read a workbook cannot work them out.
"""

import html
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from esr_core.recordings.tables.xlsx_cells import FORMULA, SHARED, Place, edit_cells

_CORNER = r"(\$?[A-Z]{1,3})?(\$?\d{1,7})?"
_RANGE = re.compile(
    r"(?<![\w.$])(?:('(?:[^']|'')+'|[\w.:]+)!)?(?=\$?[A-Z]{1,3}[$\d:]|\$?\d+:\$?\d)"
    rf"{_CORNER}(:{_CORNER})?(?![\w(])"
)
# What these read is known only when they are worked out.
_OPAQUE = re.compile(r"\[|\b(INDIRECT|OFFSET)\(")
_DEFINED = re.compile(r"""definedName\b[^>]*?\bname=["']([^"']+)[^>]*>([^<]*)""")
_RESULT = re.compile(rb"<(\w+:|)v\b[^>]*?(?:/>|>[^<]*</\1v>)")
_CALCULATION = re.compile(rb"(<(?:\w+:)?calcPr\b)(?![^>]*fullCalcOnLoad)")
_MOST_PASSES = 20


class _Area(NamedTuple):
    """`sheet` is None for any sheet. Both ends of the rows and of the columns belong to it."""

    sheet: str | None
    top: float = 0
    bottom: float = math.inf
    left: float = 0
    right: float = math.inf


class _Changes:
    """The first and the last changed row in each column of each sheet."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, int], tuple[int, int]] = {}

    def add(self, sheet: str, place: Place) -> None:
        row, column = place
        top, bottom = self._rows.get((sheet, column), (row, row))
        self._rows[sheet, column] = min(top, row), max(bottom, row)

    def touch(self, area: _Area) -> bool:
        return any(
            area.sheet in (None, sheet)
            and area.left <= column <= area.right
            and top <= area.bottom
            and area.top <= bottom
            for (sheet, column), (top, bottom) in self._rows.items()
        )


def clear_outdated_results(
    parts: dict[str, bytes], sheets: dict[str, str], title: str, changed: list[Place]
) -> int:
    """Edit the `parts` of a workbook whose sheet `title` has changed, and count the formulas."""
    book = next((name for name in parts if name.endswith("workbook.xml")), None)
    names: defaultdict[str, str] = defaultdict(str)
    for name, text in _DEFINED.findall(parts[book].decode(errors="replace") if book else ""):
        names[name.casefold()] += " " + html.unescape(text)
    formulas = {
        (sheet, place): areas
        for sheet, part in sheets.items()
        if changed and FORMULA.search(parts[part])
        for place, areas in _formulas(parts[part], sheet, sheets, names).items()
    }
    if not formulas:
        return 0
    changes = _Changes()
    for place in changed:
        changes.add(title, place)
    outdated = _dependents(formulas, changes)
    for sheet in {sheet for sheet, _ in outdated}:
        parts[sheets[sheet]] = edit_cells(parts[sheets[sheet]], partial(_cleared, outdated, sheet))
    if outdated and book:
        parts[book] = _CALCULATION.sub(rb'\1 fullCalcOnLoad="1"', parts[book])
    return len(outdated)


def _cleared(
    outdated: set[tuple[str, Place]], sheet: str, place: Place, cell: re.Match[bytes]
) -> bytes:
    return _RESULT.sub(b"", cell[0]) if (sheet, place) in outdated else cell[0]


def _dependents(
    formulas: dict[tuple[str, Place], list[_Area]], changes: _Changes
) -> set[tuple[str, Place]]:
    outdated: set[tuple[str, Place]] = set()
    for _ in range(_MOST_PASSES):
        before = len(outdated)
        for cell, areas in formulas.items():
            if cell not in outdated and any(map(changes.touch, areas)):
                outdated.add(cell)
                changes.add(*cell)
        if len(outdated) == before:
            return outdated
    return {cell for cell, areas in formulas.items() if areas}


def _formulas(
    xml: bytes, sheet: str, titles: Iterable[str], names: dict[str, str]
) -> dict[Place, list[_Area]]:
    """What each formula of a sheet reads."""
    found: dict[Place, list[_Area]] = {}
    lent: dict[bytes, tuple[Place, str]] = {}

    def visit(place: Place, cell: re.Match[bytes]) -> bytes:
        if formula := FORMULA.search(cell[4] or b""):
            text = html.unescape((formula[3] or b"").decode(errors="replace"))
            home, text = place, re.sub(r'"[^"]*"', "", text)
            if shared := SHARED.search(formula[2]):
                home, text = lent.setdefault(shared[1], (place, text))
            text += "".join(names.get(w, "") for w in re.findall(r"[\w.]+", text.casefold()))
            shift = place[0] - home[0], place[1] - home[1]
            found[place] = list(_areas(text, sheet, titles, shift))
        return b""

    edit_cells(xml, visit)
    return found


def _areas(text: str, sheet: str, titles: Iterable[str], shift: Place) -> Iterator[_Area]:
    if _OPAQUE.search(text):
        yield _Area(None)
    for named, left, top, is_range, right, bottom in _RANGE.findall(text):
        if not is_range:
            right, bottom = left, top
        title = named.strip("'").replace("''", "'") or sheet
        rows = [_index(end, shift[0]) for end in (top, bottom) if end] or [0, math.inf]
        columns = [_index(end, shift[1]) for end in (left, right) if end] or [0, math.inf]
        own = title if title in titles else None
        yield _Area(own, min(rows), max(rows), min(columns), max(columns))


def _index(end: str, shift: int) -> float:
    """A row or a column from 0. Unless it has a dollar, it moves with a shared formula."""
    bare = end.lstrip("$")
    number = int(bare) if bare.isdigit() else column_index_from_string(bare)
    return number - 1 + shift * (bare == end)
