"""Telling time, counters, codes and slow measurements from signals by their values alone."""

import numpy as np

from esr_core.support.checks import FloatArray

# By chance, noise rises this many times in a row far less than once in a million.
_CONVINCING = 12
_LONG = 100
_FEW_LEVELS = 12


def _known(values: FloatArray) -> FloatArray:
    return values[~np.isnan(values)]


def _steps(values: FloatArray) -> FloatArray:
    return np.diff(_known(values))


def is_whole(values: FloatArray) -> bool:
    return bool((_known(values) % 1 == 0).all())


def counts_rows(values: FloatArray) -> bool:
    """Whether the values go up by one, but for dropped rows and starting again."""
    steps = _steps(values)
    return len(steps) >= 2 and bool(np.mean(steps == 1) >= 0.9 and is_whole(steps))


def is_counter(values: FloatArray) -> bool:
    """Whether whole numbers climb at one pace and fall only to start again. They may repeat."""
    steps = _steps(values)
    ups, downs = steps[steps > 0], steps[steps < 0]
    if len(ups) < _CONVINCING or len(downs) > len(ups) / 2 or not is_whole(values):
        return False
    pace = np.median(ups)
    # Milliseconds at 128 Hz step by 7 or 8.
    steady = np.mean(np.abs(ups - pace) <= (pace > 2)) >= 0.7
    restarts = np.count_nonzero(downs < -1.5 * pace) >= 0.8 * len(downs)
    return bool(steady and restarts)


def looks_like_time(values: FloatArray) -> bool:
    """Whether the values mostly rise at one pace, and fall only to start a new block."""
    steps = _steps(values)
    if 0 < np.count_nonzero(steps < 0) <= len(steps) / _LONG:
        usual = np.median(steps)
        is_steady = np.mean(np.abs(steps - usual) <= 0.26 * usual) >= 0.98
        return bool(usual > 0 and is_steady and (steps[steps < 0] < -_CONVINCING * usual).all())
    if len(steps) < 2 or (steps < 0).any() or not steps.any():
        return False
    usual = np.median(steps)
    if usual > 0 and np.mean(np.abs(steps - usual) <= 0.51 * usual) >= 0.9:
        return len(steps) >= _CONVINCING or bool(np.ptp(steps) <= 0.26 * usual)
    return int(np.count_nonzero(steps)) >= _LONG


def is_even_ramp(values: FloatArray) -> bool:
    """Whether the values rise or fall in steps that are all nearly alike, as an axis does."""
    steps = _steps(values)
    if len(steps) < _CONVINCING or not (usual := np.median(steps)):
        return False
    return bool((np.abs(steps / usual - 1) < 0.51).all())


def keeps_pace(values: FloatArray) -> bool:
    """Whether most parts of a ramp are equally steep, which those of a growth curve are not."""
    steps = _steps(values)
    paces = np.array([part.mean() for part in np.array_split(steps, min(8, len(steps)))])
    usual = np.median(steps)
    has_one_step = np.mean(np.abs(steps - usual) < 0.05 * abs(usual)) > 0.8
    return bool(has_one_step or np.mean(np.abs(paces / np.median(paces) - 1) < 0.15) >= 0.75)


def is_held(values: FloatArray) -> bool:
    """Whether each value is repeated for a while. A coarse signal flickers between its steps."""
    runs = np.diff(np.flatnonzero(_steps(values)))
    return len(runs) >= 2 and bool(np.median(runs) >= 4 and np.mean(runs == 1) < 0.05)


def is_sparse(values: FloatArray) -> bool:
    """Whether most values stand alone among empty rows, as those of a slower stream do."""
    gaps = np.diff(np.flatnonzero(~np.isnan(values)))
    return len(gaps) >= 2 and bool(np.mean(gaps > 1) > 0.9)


def is_lively(values: FloatArray) -> bool:
    """Whether values go up and down among many levels, which only a signal does."""
    steps = np.diff(values)
    moves = min(np.count_nonzero(steps < 0), np.count_nonzero(steps > 0))
    return bool(moves > 0.3 * len(steps) and len(np.unique(values)) > _FEW_LEVELS)


def _are_codes(known: FloatArray) -> bool:
    if len(known) < _LONG:
        return False
    levels, codes, counts = np.unique(known, return_inverse=True, return_counts=True)
    moves = np.abs(np.diff(codes))
    changing = np.mean(moves > 0)
    if len(levels) == 2:
        return bool(np.isin(levels, (-1, 0, 1)).all() or changing < 0.05)
    if not is_whole(levels):
        return False
    # A coarse signal moves to a neighbouring level, and coarse noise is seldom at its extremes.
    leaps = np.mean(moves[moves > 0] > 1) > 0.25
    balanced = len(levels) <= _FEW_LEVELS and counts.min() > 0.3 * counts.mean()
    from_rest = np.mean((known[1:] * known[:-1])[moves > 0] == 0) > 0.8
    if levels[0] == 0 and counts[0] > 0.85 * len(known) and from_rest:
        return True
    if changing < 0.05:
        flickers = np.count_nonzero(moves[1:] * moves[:-1]) > 0.15 * np.count_nonzero(moves)
        return bool(leaps or (len(levels) <= _FEW_LEVELS and not flickers))
    return bool(leaps and balanced and levels[0] in (-1, 0, 1))


def kind_of_values(values: FloatArray) -> str:
    """The kind that the values of one of several channels show, or "signal" if they show none."""
    known = _known(values)
    if len(known) == 0:
        return "empty"
    if len(known) < _CONVINCING:
        return "signal"
    if known.min() == known.max():
        return "constant"
    if counts_rows(known) or is_counter(known):
        return "counter"
    if looks_like_time(known) or is_even_ramp(known):
        return "axis"
    if _are_codes(known):
        return "marker"
    return "trend" if is_held(known) or is_sparse(values) else "signal"
