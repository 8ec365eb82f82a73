"""Telling time, counters and markers from signals by their values alone."""

import numpy as np

from esr_core.support.checks import FloatArray

# By chance, noise rises this many times in a row far less than once in a million.
_CONVINCING = 12
_LONG = 100


def _steps(values: FloatArray) -> FloatArray:
    return np.diff(values[~np.isnan(values)])


def counts_rows(values: FloatArray) -> bool:
    """Whether the values go up by one, but for dropped rows and starting again."""
    steps = _steps(values)
    return len(steps) >= 2 and bool(np.mean(steps == 1) >= 0.9 and (steps % 1 == 0).all())


def looks_like_time(values: FloatArray) -> bool:
    """Whether the values never fall, and mostly rise at one pace."""
    steps = _steps(values)
    if len(steps) < 2 or (steps < 0).any() or not steps.any():
        return False
    usual = np.median(steps)
    if usual > 0 and np.mean(np.abs(steps - usual) <= 0.51 * usual) >= 0.9:
        return len(steps) >= _CONVINCING or bool(np.ptp(steps) <= 0.26 * usual)
    return int(np.count_nonzero(steps)) >= _LONG


def reason_from_values(values: FloatArray) -> str | None:
    """Why one of several channels is no signal, or None if it may be one."""
    known = values[~np.isnan(values)]
    if len(known) == 0:
        return "empty"
    if len(known) < _CONVINCING:
        return None
    # The first samples are enough to show that a signal is one.
    start = known[: 10 * _LONG]
    if np.mean(np.diff(start) < 0) > 0.2 and len(np.unique(start)) > 2:
        return None
    if known.min() == known.max():
        return "constant"
    if counts_rows(known):
        return "an index"
    if looks_like_time(known):
        return "a steady ramp, like time"
    codes = len(known) >= _LONG and (known % 1 == 0).all()
    if codes and (np.mean(np.diff(known) != 0) < 0.05 or np.isin(known, (0, 1)).all()):
        return "a marker channel"
    return None
