"""Going through the cells of a sheet's XML."""

import re
from collections.abc import Callable

from openpyxl.utils import column_index_from_string

# A row and a column, counted from 0.
Place = tuple[int, int]

# Its groups are the namespace's prefix, the attributes and the text.
FORMULA = re.compile(rb"<(\w+:|)f\b([^>]*?)(?:/>|>(.*?)</\1f>)", re.DOTALL)
SHARED = re.compile(rb"""\bsi=["'](\d+)""")
_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?row\b([^>]*)>|<(\w+:|)c\b([^>]*?)(?:/>|>(.*?)</\2c>)", re.DOTALL
)
_REFERENCE = re.compile(rb"""\br=["']([A-Z]*)(\d+)""")


def edit_cells(sheet: bytes, edit: Callable[[Place, re.Match[bytes]], bytes]) -> bytes:
    """The sheet with each cell as `edit` gives it. Rows and cells need not state their places.

    The groups 2 to 4 of a cell's match are its namespace's prefix, attributes and content.
    """
    row = column = -1

    def visit(match: re.Match[bytes]) -> bytes:
        nonlocal row, column
        reference = _REFERENCE.search(match[3] if match[1] is None else match[1])
        if match[1] is not None:
            row, column = int(reference[2]) - 1 if reference else row + 1, -1
            return match[0]
        column = column_index_from_string(reference[1].decode()) - 1 if reference else column + 1
        return edit((row, column), match)

    return _ROW_OR_CELL.sub(visit, sheet)
