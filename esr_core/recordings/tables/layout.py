"""Where a table's samples begin, and what its columns are called."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.labels import split_unit
from esr_core.recordings.tables import header as headers
from esr_core.recordings.tables.devices.description import Description, Heading
from esr_core.recordings.tables.grid import is_comment
from esr_core.recordings.tables.head import Head

_RUN = 5


@dataclass(frozen=True)
class Layout:
    """`headings` and `clocks` have an entry for each column. Most rows fill `width` of them."""

    first_line: int
    header_line: int | None
    width: int
    headings: list[Heading]
    clocks: list[bool]
    preamble: list[str]
    starts_with_value: bool


def find_layout(head: Head, device: Description, header: str | None, warnings: list[str]) -> Layout:
    limits.check(head.width, limits.CHANNELS, "columns")
    first, settings = _first_row(head) if device.first_line is None else (device.first_line, [])
    if device.headings:
        header_line, headings = None, list(device.headings)
        if device.first_line is None:
            _warn_of_unread(
                head, [n for n in head.filled if n < first and _like_a_row(head, n)], warnings
            )
    else:
        first, header_line, headings = _find_header(head, first, settings, header, warnings)
    if device.electrodes:
        headings = [
            replace(heading, unit=heading.unit or "uV", kind="eeg")
            if re.fullmatch(device.electrodes, heading.label)
            else heading
            for heading in headings
        ]
    headings += [Heading()] * (head.full_width - len(headings))
    limits.check(len(headings), limits.CHANNELS, "columns")
    clocks = head.clocks + [False] * (len(headings) - head.width)
    preamble = [head.text(number) for number in range(first)]
    return Layout(
        first, header_line, head.width, headings, clocks, preamble, 0 in head.value_columns
    )


def _find_header(
    head: Head, first: int, settings: list[int], header: str | None, warnings: list[str]
) -> tuple[int, int | None, list[Heading]]:
    """The first line of samples, the line of labels, and the headings."""
    above = [number for number in head.filled if number < first]
    # Over rows of a name and its value, another such row would pass for two labels.
    floor = settings[-1] if settings and head.width == 2 else -1
    possible = [n for n in above if n not in settings and (n > floor or n + 1 == settings[0] == 1)]
    found = [] if header == "no" else headers.header_lines(head, possible)
    doubted = found and header is None and not settings
    if doubted and (true := headers.header_over_faulty_row(head, found[0], warnings)):
        found, first = true, found[0]
    if not found and (header == "yes" or (header is None and headers.numbers_columns(head, first))):
        if header is None:
            warnings.append(
                f"Line {first + 1} ({head.say(first)}) was read as labels. "
                "If it holds samples, set the option header to 'no'."
            )
        found, first = [first], first + 1
    rows = [headers.labels_in(head, head.lines[number]) for number in found]
    if not rows and header != "no":
        rows = headers.commented_header(head, first)
    under = [n for n in settings if found and n > found[0]]
    unread = under or [n for n in above if n not in found and _all_numbers(head.kinds(n))]
    _warn_of_unread(head, unread, warnings)
    labels = headers.aligned(head, rows[0], warnings) if rows else []
    units = [unit.strip("()[]-") for unit in rows[1]] if len(rows) > 1 else []
    headings = [
        Heading(label, given or unit)
        for (label, unit), given in zip(
            map(split_unit, labels), units + [""] * len(labels), strict=False
        )
    ]
    if found and not any(found[-1] < number < first for number in head.filled):
        # Empty rows under the header may be missing samples.
        first = max([found[-1], *(n for n in range(first) if is_comment(head.lines[n]))]) + 1
    return first, found[0] if found else None, headings


def _first_row(head: Head) -> tuple[int, list[int]]:
    """Where the samples begin, and the rows just above that have a name before their numbers."""
    first = _first_numbers(head)
    if head.value_columns[0] > 0:
        return first, []
    rows = [number for number in head.filled if number >= first]
    top = list(takewhile(lambda number: head.kinds(number)[0] == "text", rows))
    names = {head.cells(number)[0] for number in top}
    # One such row is a faulty sample, and so are several that say the same.
    if len(top) == len(rows) or 2 * len(names) < len(top) + 2:
        return first, []
    if any(headers.has_mistyped_number([name]) and name[0].isdigit() for name in names):
        return first, []
    return rows[len(top)], [number for number in top if head.is_data(number)]


def _first_numbers(head: Head) -> int:
    """The start of the first long run of rows of numbers, or else of the longest."""
    best: list[int] = []
    run: list[int] = []
    for number in head.filled:
        run = [*run, number] if head.is_data(number) else []
        best = max(best, run, key=len)
        if len(best) == _RUN:
            break
    if not best:
        raise EsrError(f"The file holds no table of numbers. It begins {head.say(head.filled[0])}.")
    # A remark among the first rows does not make a preamble of the rows before it.
    first = best[0]
    above = [number for number in head.filled if number < first]
    for place, number in reversed(list(enumerate(above))):
        among_data = place > 0 and head.is_data(above[place - 1])
        if head.is_data(number) or (among_data and headers.has_mistyped_number(head.cells(number))):
            first = number
        elif headers.could_be_header(head, number):
            break
    return first


def _warn_of_unread(head: Head, lines: list[int], warnings: list[str]) -> None:
    if lines:
        warnings.append(
            f"Line {lines[0] + 1} ({head.say(lines[0])}) holds numbers but lies above the "
            "table, so it was not read."
        )


def _like_a_row(head: Head, number: int) -> bool:
    kinds = head.kinds(number)
    return len(kinds) == head.width and 2 * kinds.count("number") > len(kinds)


def _all_numbers(kinds: list[str]) -> bool:
    return "number" in kinds and "text" not in kinds
