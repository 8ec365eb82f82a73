"""An option that has one value for all levels, one for each, or values for some."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray, number

ByLevel = float | Sequence[float | None] | FloatArray | Mapping[int, float] | Mapping[str, float]
TidyByLevel = float | tuple[float | None, ...] | dict[int, float]


def tidy_by_level(given: object, name: str, *, low: float = 0.0) -> TidyByLevel:
    """One spelling of such an option, checked as far as can be without the signal."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, Mapping):
        values = {_level(key, name): value for key, value in given.items()}
        if len(values) < len(given):
            raise EsrError(f"{name} names a level twice: {list(given)}.")
        return {
            j: number(value, f"{name} on level {j}", low=low)
            for j, value in sorted(values.items())
            if value is not None
        }
    if isinstance(given, list | tuple | range):
        return tuple(
            None if value is None else number(value, f"{name} on level {j}", low=low)
            for j, value in enumerate(given)
        )
    return number(given, name, low=low)


def values_by_level(given: object, name: str, count: int, *, low: float = 0.0) -> dict[int, float]:
    """The value on each of `count` levels that has one. Level −1 is the finest."""
    if given is None:
        return {}
    tidy = tidy_by_level(given, name, low=low)
    if isinstance(tidy, float):
        return dict.fromkeys(range(count), tidy)
    if isinstance(tidy, tuple):
        if len(tidy) != count:
            raise EsrError(
                f"{name} has {len(tidy)} values, but this signal has {count} levels. Give one for "
                f"each, coarsest first, or name the levels, as in {name}={{-1: …}} for the finest."
            )
        return {j: value for j, value in enumerate(tidy) if value is not None}
    for j in tidy:
        if not -count <= j < count:
            raise EsrError(
                f"{name} names level {j}, but this signal has only levels 0 to {count - 1}, "
                f"or -{count} to -1 counted from the finest."
            )
        if j < 0 and j + count in tidy:
            raise EsrError(f"{name} names a level twice: here {j} is level {j + count}.")
    return {j % count: value for j, value in tidy.items()}


def _level(key: object, name: str) -> int:
    # JSON can only have text for a key.
    if isinstance(key, str | int | np.integer) and re.fullmatch(r"-?[0-9]{1,9}", str(key)):
        return int(key)
    raise EsrError(f"The levels of {name} must be whole numbers, not {key!r}.")
