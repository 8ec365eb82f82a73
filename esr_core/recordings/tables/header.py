"""The rows of labels and units above a table."""

import re

from esr_core.recordings import limits
from esr_core.recordings.kinds import may_be_signal
from esr_core.recordings.labels import is_unit, split_unit, words_of
from esr_core.recordings.options import OptionNeeded
from esr_core.recordings.tables.comments import rates_in
from esr_core.recordings.tables.grid import is_comment
from esr_core.recordings.tables.head import Head
from esr_core.recordings.tables.values import kind_of

_RUN = 5
_CHANNEL_NAMES = re.compile(r"(?i)channel ?(title|name|label)s?[=:]")


def has_mistyped_number(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[\W\d]*\d[\W\d]*|.* -?\d+[.,]\d+", cell[:100]) for cell in cells)


def could_be_header(head: Head, number: int) -> bool:
    cells = head.cells(number)
    filled = [cell for cell in cells if cell]
    is_title = len(filled) == 1 and cells[0] and head.value_columns != [0]
    enough = 2 * len(filled) >= len(head.value_columns)
    return "text" in head.kinds(number) and enough and not (is_title or _is_setting(head, number))


def _is_setting(head: Head, number: int) -> bool:
    """Whether a line is like `Subject: 3`, `Range=,10 V,10 V` or `samples,400`."""
    name, *values = [cell for cell in head.cells(number) if cell]
    if _CHANNEL_NAMES.fullmatch(name) or "time" in name.lower():
        return False
    if re.search(r"[=:]$", name) or (not values and re.search(r": |=", name)):
        return True
    is_count = len(values) == 1 and re.fullmatch(r"[0-9]{3,}", values[0])
    return bool(is_count) or (len(values) < 3 and head.states_rate(number))


def header_over_faulty_row(head: Head, number: int, warnings: list[str]) -> list[int]:
    """The true header, if the line taken for one is a first row with a mistyped number."""
    cells = head.cells(number)
    before = [n for n in head.filled if n < number]
    true = header_lines(head, before)
    if not true or true[-1] != before[-1] or len(head.cells(true[0])) != len(cells):
        return []
    if "number" not in head.kinds(true[0]):
        if has_mistyped_number(cells):
            return true
        warnings.append(f"Line {number + 1} ({head.say(number)}) was read as the labels.")
    return []


def header_lines(head: Head, above: list[int]) -> list[int]:
    """The line of labels, and the line of units if there is one."""
    candidates = [number for number in above[-6:] if could_be_header(head, number)]
    if len(candidates) > 1 and not _is_name_and_number(head, candidates[-2]):
        cells = [cell for cell in head.words(candidates[-1]) if cell.strip("-")]
        if cells and 2 * sum(map(is_unit, cells)) >= len(cells):
            return candidates[-2:]
    ruled = [number for number in candidates if re.search(r"\w", head.lines[number])]
    return ruled[-1:]


def _is_name_and_number(head: Head, number: int) -> bool:
    """Whether a line is like `Gain,2.5`, unless it heads the file, as `x-axis,1` may."""
    return number != head.filled[0] and [k for k in head.kinds(number) if k != "missing"] == [
        "text",
        "number",
    ]


def numbers_columns(head: Head, first: int) -> bool:
    """Whether the first row is 0, 1, 2... or 1, 2, 3..., and unlike the rows under it."""
    cells, kinds = head.cells(first), head.kinds(first)
    numbers = [cell for cell, kind in zip(cells, kinds, strict=True) if kind == "number"]
    counting = [[str(n) for n in range(start, start + len(numbers))] for start in (0, 1)]
    below = [head.cells(number) for number in [n for n in head.filled if n > first][:_RUN]]
    if not numbers or numbers not in counting or not below:
        return False
    if any(kinds[column] == "text" for column in head.value_columns if column < len(kinds)):
        return True
    if not cells[0]:
        return all(row[0] for row in below)
    fractions = any(re.search(r"[.,]\d", cell) for row in below for cell in row)
    # A time column that starts at 0, beside a signal that starts at 1, looks the same.
    timed = len(numbers) == 2 and _rises([cells, *below])
    return len(numbers) == len(cells) > 1 and fractions and not timed


def _rises(rows: list[list[str]]) -> bool:
    try:
        firsts = [float(row[0].replace(",", ".")) for row in rows]
    except (ValueError, IndexError):
        return False
    return firsts == sorted(firsts)


def labels_in(head: Head, line: str) -> list[str]:
    cells = head.grid.split(line, as_written=True)
    if head.grid.separator == " " and len(cells) > head.width:
        # Labels with spaces in them: "Time (s)", or any that wider gaps set apart.
        ways = (re.split(gap, line.strip()) for gap in (r"\s+(?![\s(\[])", r"\s{2,}"))
        cells = next((way for way in ways if len(way) == head.width), cells)
    cells = [head.grid.plain(cell) for cell in cells]
    cells[:1] = [_CHANNEL_NAMES.sub("", cell) for cell in cells[:1]]
    while len(cells) > head.width and not cells[-1]:
        cells.pop()
    limits.check(len(cells), limits.CHANNELS, "columns")
    return cells


def commented_header(head: Head, first: int) -> list[list[str]]:
    """Labels in the last comment above the samples, as NumPy writes them."""
    line = next((line for line in reversed(head.lines[:first]) if line.strip()), "")
    if not is_comment(line) or re.search("[=:]", line) or rates_in(line):
        return []
    bare = re.sub(r"^\s*[#%/]+\s*", "", line)
    for cells in (labels_in(head, bare), labels_in(head, line)):
        if len(cells) == head.width and (head.width > 1 or " " not in split_unit(cells[0])[0]):
            return [cells] if "text" in map(kind_of, cells) else []
    return []


def aligned(head: Head, headings: list[str], warnings: list[str]) -> list[str]:
    """The headings from the first column on, or none if they cannot be matched to columns."""
    needed = head.value_columns[-1] + 1
    if head.grid.separator == " " and len(headings) > head.width:
        warnings.append(f"{len(headings)} labels stand over {head.width} columns and are not used.")
        return []
    if len(headings) >= needed:
        return headings
    if needed == len(headings) + 1 and _has_row_names(head):
        names_first = not may_be_signal(headings[0]) or words_of(headings[0]) == "index"
        if not (names_first and head.value_columns[0] == 0):
            return ["", *headings]
    if head.grid.separator == "," and "." not in head.lines[head.filled[-1]]:
        raise OptionNeeded(
            f"The header has {len(headings)} labels but the rows have {needed} cells. If the "
            "comma is both separator and decimal mark, save the table again with semicolons. "
            "Otherwise the header can be left out.",
            "header",
            ["no"],
        )
    warnings.append(
        f"The header has only {len(headings)} labels for {needed} columns. "
        "They were given to the first columns."
    )
    return headings


def _has_row_names(head: Head) -> bool:
    """Whether the first column is text, dates or a count of rows, which R gives no label."""
    firsts = [head.cells(number)[0] for number in head.filled[-3:]]
    if head.value_columns[0] > 0 or head.clocks[0]:
        return True
    counts = [int(cell) for cell in firsts if re.fullmatch("[0-9]{1,18}", cell)]
    return len(counts) == 3 and counts[0] + 2 == counts[1] + 1 == counts[2]
