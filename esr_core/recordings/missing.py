"""Numbers that stand for a missing value, such as -99.99 or -32768."""

import re

import numpy as np

from esr_core.support.checks import FloatArray

# Nines, the ends of integer types, and the fill values of netCDF and of instruments.
_NINES = re.compile(r"-(0\.99+|9+(\.9+)?|999\.25)|9{2,}\.9+|9{3,}")
_OTHERS = {-32768, -32767, 32767, 65535, -8888, -7777, -(2**23), -(2**31), 2**31 - 1}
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
        plain = [v for v in (others.min(), others.max()) if _is_usual(v)] if len(others) else []
        others = others[~np.isin(others, plain)]
        if len(np.unique(others[:10_000])) < 3:
            continue
        gap = np.abs(others - end).min()
        if gap > (1e6 if abs(end) >= _HUGE else 0.5) * np.ptp(others):
            return end
    return None


def _is_usual(value: float) -> bool:
    # Seven digits, so that a code stored in single precision is known too.
    return abs(value) >= _HUGE or value in _OTHERS or bool(_NINES.fullmatch(f"{value:.7g}"))
