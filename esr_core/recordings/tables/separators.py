"""Telling what parts the cells of a text table."""

import re

from esr_core.recordings.options import SEPARATORS, OptionNeeded
from esr_core.recordings.tables.grid import Grid, is_comment
from esr_core.recordings.tables.values import kind_of

HEAD_LINES = 2000
_HEAD_BYTES = 2**20
_SAMPLE_LINES = 60
_LINE_BYTES = 1000
_NUMBER_FIRST = re.compile(r'[\s"]*[-+−.]?\d')
# A table of one column is split at a character that it does not have.
NO_SEPARATOR = "\0"


def find_separator(text: bytes, given: str | None, decimal: str | None) -> str:
    if given:
        return SEPARATORS.get(given, NO_SEPARATOR)
    head = text[:_HEAD_BYTES]
    present = [mark for mark in SEPARATORS.values() if mark.encode() in head]
    scores = {mark: _score(Grid(head, mark)) for mark in present}
    if " " in scores:
        # Spaces also find the numbers in words and in cells that another mark parts.
        scores[" "] = int(0.8 * scores[" "])
    best = max(scores, key=scores.__getitem__, default=NO_SEPARATOR)
    whole = Grid(head, NO_SEPARATOR)
    if best in (",", NO_SEPARATOR) and (one := _commas_are_decimal(whole, decimal)) is not None:
        return NO_SEPARATOR if one else ","
    # A mark that parts only a title or a few faulty lines is no separator.
    if not scores.get(best) or _score(whole, least=1) > 4 * scores[best]:
        return NO_SEPARATOR
    return " " if best == "\t" and _tabs_only_align(Grid(head, "\t")) else best


def _lines(grid: Grid) -> list[str]:
    lines = grid.head(HEAD_LINES, _LINE_BYTES)
    lines = [line for line in lines if line.strip(" \t\r\4") and not is_comment(line)]
    return lines[: before_footer(lines)]


def before_footer(lines: list[str]) -> int:
    """How many lines there are up to the last that starts as a number, if most of them do."""
    numbered = [number for number, line in enumerate(lines) if _NUMBER_FIRST.match(line)]
    return numbered[-1] + 1 if 2 * len(numbered) > len(lines) else len(lines)


def _score(grid: Grid, least: int = 2) -> int:
    """How many digits end up in cells that are values, in rows of at least `least` cells."""
    rows = [grid.split(line) for line in _lines(grid)[-_SAMPLE_LINES:]]
    return sum(
        sum(map(str.isdigit, cell))
        for row in rows
        if len(row) >= least
        for cell in row
        if kind_of(cell) in ("number", "clock")
    )


def _tabs_only_align(grid: Grid) -> bool:
    """Whether runs of tabs line the columns up, rather than enclose empty cells."""
    rows = [grid.split(line.rstrip()) for line in _lines(grid)[-_SAMPLE_LINES:]]
    rows = [row for row in rows if any(kind_of(cell) == "number" for cell in row)]
    filled = {sum(map(bool, row)) for row in rows}
    return len(filled) == 1 and len({len(row) for row in rows}) > 1


def _commas_are_decimal(whole: Grid, decimal: str | None) -> bool | None:
    """Whether lines like 12,5 are one number or two. None if the lines are not like that."""
    lines = [line.strip(" \t\r\4") for line in _lines(whole)]
    found = [re.fullmatch(r"([-+−]?\d+)(?:,(\d+(?:[eE][-+]?\d+)?))?", line) for line in lines]
    numbers = [match for match in found if match]
    pairs = [match for match in numbers if match[2]]
    others = [line for line, match in zip(lines, found, strict=True) if not match]
    if not pairs or sum(bool(re.fullmatch(r"[-+.,\d\seE]+", line)) for line in others) > 0:
        return None
    if len(others) > len(numbers) and len(numbers) < 3:
        return None
    if decimal:
        return decimal == "comma"
    if any(re.match(r"0\d", pair[2]) or pair[1] == "-0" for pair in pairs):
        return True
    first = found.index(numbers[0])
    if first and "," in lines[first - 1]:
        return False
    if first or len(pairs) < 0.95 * len(numbers):
        return True
    counts = [int(pair[1].replace("−", "-")[:18]) for pair in pairs]
    if len(counts) > 3 and counts == list(range(counts[0], counts[0] + len(counts))):
        return False
    # One in ten long fractions would start with a zero.
    if sum(len(pair[2]) > 1 for pair in pairs) >= 150:
        return False
    raise OptionNeeded(
        f"A line such as {pairs[0][0]!r} may be two columns, or one with a decimal comma.",
        "separator",
        ["comma", "none"],
    )
