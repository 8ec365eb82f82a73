"""The choices that settle what a file leaves open."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from esr_core.errors import EsrError

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}
TICKS_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9, "min": 1 / 60, "h": 1 / 3600}

_NAMES_OF_MARKS = {mark: name for name, mark in (SEPARATORS | DECIMAL_MARKS).items()}


def _option(meaning: str, choices: Iterable[str] = ()) -> Any:
    return field(default=None, metadata={"help": meaning, "choices": tuple(choices)})


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keyword options of `read_recording`. None means "tell from the file".

    Each field's metadata has its `help` and its `choices`, which are empty for a free value.
    A format ignores the options that do not apply to it.

    Parameters
    ----------
    rate : float
        The sampling rate in Hz.
    encoding, separator, decimal, header : str
        How a text table is written. docs/tables.md has the values of these and the next.
    time_column, time_unit : str
        Which column of a table is time, and its unit.
    bad_cells, blank_rows : str
        Whether text among numbers, and blank rows, are missing samples.
    channels_in : str
        Whether a table or array holds its channels in "columns" or "rows".
    sheet, variable : str
        Which sheet of a workbook to read, or which array or stream of a MAT, NPZ or XDF file.

    Examples
    --------
    >>> from esr_core.recordings import ReadOptions
    >>> ReadOptions(separator=";").separator
    'semicolon'
    """

    rate: float | None = _option("Sampling rate in Hz")
    encoding: str | None = _option("Encoding of a text file, such as utf-8 or cp1251")
    separator: str | None = _option("What parts the cells of a table", [*SEPARATORS, "none"])
    decimal: str | None = _option("Decimal mark of a table", DECIMAL_MARKS)
    header: str | None = _option("Whether a table has a row of labels", ["yes", "no"])
    time_column: str | None = _option("Label or number of a table's time column, or none")
    time_unit: str | None = _option("Unit of the time column", TICKS_PER_SECOND)
    bad_cells: str | None = _option("What text among numbers means", ["error", "missing"])
    blank_rows: str | None = _option("What a blank row among samples means", ["skip", "missing"])
    channels_in: str | None = _option("How a table or array holds channels", ["columns", "rows"])
    sheet: str | None = _option("Name of the sheet in a workbook")
    variable: str | None = _option(
        "Name of the array in a MAT or NPZ file, or of the stream in an XDF file"
    )

    def __post_init__(self) -> None:
        if self.rate is not None:
            if not (isinstance(self.rate, Real) and 0 < self.rate < math.inf):
                raise EsrError(f"The rate must be a positive number of Hz, not {self.rate!r}.")
            object.__setattr__(self, "rate", float(self.rate))
        for option in fields(self)[1:]:
            if (given := getattr(self, option.name)) is None:
                continue
            value, choices = str(given), option.metadata["choices"]
            if choices and (value := _NAMES_OF_MARKS.get(value, value)) not in choices:
                raise EsrError(f"{option.name} must be one of {', '.join(choices)}, not {given!r}.")
            object.__setattr__(self, option.name, value)


class OptionNeeded(EsrError):
    """Reading cannot go on until an option is set.

    Attributes
    ----------
    cause : str
        What is in doubt.
    option : str
        The keyword of `read_recording` that settles it.
    choices : tuple of str
        The values that make sense.

    Examples
    --------
    >>> from esr_core.recordings import OptionNeeded, read_recording
    >>> try:
    ...     read_recording(b"Cz\\n1.5\\n2.5\\nlost\\n0.5\\n1.5\\n")
    ... except OptionNeeded as doubt:
    ...     print(doubt.option, doubt.choices)
    bad_cells ('missing',)
    """

    def __init__(self, cause: str, option: str, choices: Iterable[str] = ()) -> None:
        self.cause, self.option, self.choices = cause, option, tuple(choices)
        super().__init__(cause, option, self.choices)

    def __str__(self) -> str:
        values = " to " + " or ".join(map(repr, self.choices[:20])) if self.choices else ""
        return f"{self.cause} Set the option {self.option}{values}."


def settle_rate(stated: float | None, given: float | None, warnings: list[str]) -> float | None:
    """The rate in force: the user's before the file's."""
    if given is None and stated is None:
        warnings.append("The file gives no sampling rate. Set the option rate to get a time axis.")
    if given and stated and not math.isclose(given, stated, rel_tol=1e-3):
        warnings.append(f"The rate is set to {given:g} Hz, though the file gives {stated:g} Hz.")
    return given or stated
