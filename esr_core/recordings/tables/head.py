"""The first lines of a table, from which its layout is told."""

from collections import Counter
from functools import cached_property
from itertools import dropwhile

import numpy as np

from esr_core.errors import EsrError
from esr_core.recordings import limits
from esr_core.recordings.tables.comments import rates_in
from esr_core.recordings.tables.grid import Grid, is_comment
from esr_core.recordings.tables.separators import HEAD_LINES, before_footer
from esr_core.recordings.tables.values import kind_of, number_in
from esr_core.support.checks import FloatArray

_LINE_BYTES = 2**16
_BULK_ROWS = 40
_VALUES = ("number", "clock")


class Head:
    """The first lines of a grid, and the shape that most of their rows of numbers have."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.lines = grid.head(HEAD_LINES, _LINE_BYTES)
        self.filled = [
            number
            for number, line in enumerate(self.lines)
            if line.strip(' \t\r\4"' + grid.separator) and not is_comment(line)
        ]
        self._rows = self.filled[: before_footer([self.lines[n] for n in self.filled])]
        bulk = []
        for number in reversed(self._rows):
            if "number" in (kinds := self.kinds(number)):
                bulk.append(kinds)
            if len(bulk) == _BULK_ROWS:
                break
        if not bulk:
            example = f" Its first line is {self.say(self.filled[0])}." if self.filled else ""
            raise EsrError(f"The file holds no table of numbers.{example}")
        widths = Counter(map(len, bulk))
        self.width = max(widths, key=lambda width: (widths[width], width))
        tallies = [
            Counter(row) for row in zip(*(r for r in bulk if len(r) == self.width), strict=True)
        ]
        self.clocks = [tally["clock"] > tally["number"] for tally in tallies]
        self.value_columns = [
            column
            for column, tally in enumerate(tallies)
            if tally["number"] + tally["clock"] >= max(1, tally["text"])
        ]

    def cells(self, number: int) -> list[str]:
        return self.grid.split(self.lines[number])[: limits.CHANNELS + 1]

    def kinds(self, number: int) -> list[str]:
        return [kind_of(cell) for cell in self.cells(number)]

    def text(self, number: int) -> str:
        # A lone carriage return is restored only together with its line end.
        return self.grid.restore(f"{self.lines[number]}\n".encode()).decode().removesuffix("\n")

    def words(self, number: int) -> list[str]:
        """What each cell of a line says."""
        cells = self.grid.split(self.lines[number], as_written=True)
        return [self.grid.plain(cell) for cell in cells[: limits.CHANNELS + 1]]

    def say(self, number: int) -> str:
        return repr(self.text(number).strip()[:60])

    def numbers(self, column: int) -> FloatArray:
        """A column's numbers in the last of these rows, and NaN for its other cells."""
        return np.array([number_in(row[column]) for row in self._last_rows if column < len(row)])

    @cached_property
    def _last_rows(self) -> list[list[str]]:
        return [self.cells(number) for number in self._rows[-5 * _BULK_ROWS :]]

    @cached_property
    def untitled(self) -> list[int]:
        """The filled lines from the first that is more than one cell of text."""

        def is_title(number: int) -> bool:
            return [kind for kind in self.kinds(number) if kind != "missing"] == ["text"]

        return list(dropwhile(is_title, self.filled))

    @cached_property
    def filled_width(self) -> int:
        """The width without the empty cells of a separator that ends every row."""
        filled = (n + 1 for row in self._last_rows for n, cell in enumerate(row) if cell)
        return min(self.width, max(filled, default=self.width))

    @cached_property
    def full_width(self) -> int:
        """The width with a slower sensor's cells, which come at the end of every nth row."""
        widths = np.array([len(row) for row in self._last_rows])
        longer = np.flatnonzero(widths > self.width)
        if len(longer) < 4 or np.ptp(widths[longer]) or np.ptp(np.diff(longer)) > 1:
            return self.width
        return int(widths.max())

    def is_data(self, number: int) -> bool:
        """Whether a line is a row of samples, if perhaps one with a faulty cell."""
        cells = self.cells(number)
        own = [cells[column] for column in self.value_columns if column < len(cells)]
        kinds = [kind_of(cell) for cell in own]
        if kinds.count("clock") > max(1, sum(self.clocks)):
            return False  # Dates as labels.
        if not any(cell.strip("-–—") for cell in own) or (len(cells) == 1 and self.width > 2):
            return False
        if "text" not in kinds:
            return not (self.value_columns[0] == 1 and self.states_rate(number))
        if self.states_rate(number) or len(cells) != self.width:
            return False
        # Labels may be whole numbers, but not fractions.
        values = [cell for cell, kind in zip(own, kinds, strict=True) if kind in _VALUES]
        return kinds[0] in _VALUES or not all(value.isdigit() for value in values)

    def states_rate(self, number: int) -> bool:
        return bool(rates_in(self.lines[number][:1000]))
