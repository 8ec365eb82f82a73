"""The body of a table as columns of numbers."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from esr_core.recordings.tables.clocks import Clock
from esr_core.recordings.tables.grid import Integers, Mask
from esr_core.recordings.vocabulary import kind_of_label
from esr_core.support.checks import FloatArray


@dataclass(eq=False)
class Column:
    """`values` is NaN, and `is_text` true, where a cell holds one of `texts`.

    `kind` is what the device's layout says, and otherwise "signal".
    """

    number: int
    label: str
    unit: str
    kind: str
    clock: Clock | None
    mark: str | None
    values: FloatArray
    is_text: Mask
    texts: list[pa.Array] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"column {self.label!r}" if self.label else f"column {self.number + 1}"

    @property
    def is_filled(self) -> Mask:
        return self.is_text | ~np.isnan(self.values)

    @property
    def is_numeric(self) -> bool:
        """Whether this is a column of numbers, even if many of its cells are faulty."""
        numbers = np.count_nonzero(~np.isnan(self.values))
        return bool(numbers and 4 * numbers >= np.count_nonzero(self.is_text))

    @property
    def named_kind(self) -> str:
        return kind_of_label(self.label) if self.kind == "signal" else self.kind

    @property
    def holds_codes(self) -> bool:
        """Whether its name promises events or states, which may be words as well as numbers."""
        return self.named_kind in ("marker", "trigger", "status", "hypnogram", "class")

    @property
    def is_calendar(self) -> bool:
        """Whether it holds dates with no time of day."""
        return self.clock is not None and not self.clock.has_times

    @property
    def may_hold_text(self) -> bool:
        return self.holds_codes or self.is_calendar

    def keep(self, rows: Mask) -> None:
        if self.texts:
            self.texts = [pa.concat_arrays(self.texts).filter(rows[self.is_text])]
        self.values, self.is_text = self.values[rows], self.is_text[rows]


@dataclass
class Body:
    """A row for each line under the header that is no comment. `lines` count from 0."""

    columns: list[Column]
    lines: Integers
    widths: Integers
    is_blank: Mask
    is_empty: Mask

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if column.is_numeric]

    def say(self, rows: Mask) -> str:
        numbers = self.lines[rows] + 1
        more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
        return f"Line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:3]))}{more}"

    def keep(self, rows: Mask) -> None:
        if rows.all():
            return
        for column in self.columns:
            column.keep(rows)
        self.lines, self.widths = self.lines[rows], self.widths[rows]
        self.is_blank, self.is_empty = self.is_blank[rows], self.is_empty[rows]
