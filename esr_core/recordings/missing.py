"""Numbers that stand for a missing value, such as -99.99 or -32768."""

import re

import numpy as np

from esr_core.support.checks import FloatArray

# Nines, the ends of integer types, and the fill values of netCDF and of instruments.
_NINES = re.compile(r"-(0\.99+|9+(\.9+)?|999\.25)|9{2,}\.9+|9{3,}")
_OTHERS = {-1, -32768, -32767, 32767, 65535, -8888, -7777, -(2**23), -(2**31), 2**31 - 1}
# A signal may well reach these by chance.
_SHORT = (-1, -9, -99)
_HUGE = 1e20
_MOST_CODES = 3


def missing_codes(values: FloatArray) -> tuple[float, ...]:
    """The usual codes among the values that lie far from all the others.

    A signal that is clipped at -32768 comes near that value too, so there it is a sample.
    """
    codes: list[float] = []
    rest = values
    while len(codes) < _MOST_CODES and len(rest) and (code := _outermost_code(rest)) is not None:
        codes.append(code)
        rest = rest[rest != code]
    return tuple(codes)


def _outermost_code(values: FloatArray) -> float | None:
    for end in (float(np.fmin.reduce(values)), float(np.fmax.reduce(values))):
        if not _is_usual(end):
            continue
        others = values[(values != end) & ~np.isnan(values)]
        # A second code, such as -99.9 beside -999, is no part of the spread.
        ends = (others.min(), others.max()) if len(others) else ()
        others = others[~np.isin(others, [v for v in ends if v not in _SHORT and _is_usual(v)])]
        if len(np.unique(others[:10_000])) < 3:
            continue
        if _stands_apart(end, int(np.sum(values == end)), others):
            return end
    return None


def _stands_apart(code: float, count: int, others: FloatArray) -> bool:
    gap, spread = np.abs(others - code).min(), np.ptp(others)
    if abs(code) >= _HUGE:
        return bool(gap > 1e6 * spread)
    is_only_negative = code < 0 <= others.min()
    if code in _SHORT:
        return bool(count > 1 and (gap > spread / 2 or (is_only_negative and gap > 1)))
    return bool(is_only_negative or gap > spread / (10 if count > 1 else 2))


def _is_usual(value: float) -> bool:
    # Seven digits, so that a code stored in single precision is known too.
    return abs(value) >= _HUGE or value in _OTHERS or bool(_NINES.fullmatch(f"{value:.7g}"))
