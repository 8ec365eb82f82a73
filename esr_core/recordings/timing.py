"""A sampling rate and segments from time stamps, which may be rounded, jittered or broken."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from esr_core.recordings.gaps import edges_of, find_gaps, tell_of_gaps
from esr_core.recordings.model import Segment
from esr_core.recordings.options import TICKS_PER_SECOND, ReadOptions, settle_rate
from esr_core.support.checks import FloatArray

_HARDWARE_RATES = [2**n for n in range(5, 16)] + [100, 125, 160, 200, 220, 250, 300, 400, 500]
_HARDWARE_RATES += [600, 1000, 1200, 2000, 2400, 4000, 5000, 8000, 10_000, 20_000]
# A device's clock and the computer's that stamps its samples differ by up to this share.
_CLOCK_DRIFT = 2e-3
# Stamps given to whole bursts also miss the packets that were lost on the way.
_BURST_DRIFT = 8e-3
_INSTANT = 2e-4
_LOST_SHARE = 0.05
_AGREEMENT = 0.02


@dataclass(frozen=True)
class Stamps:
    """Time stamps, their unit if it is known, and what to call them in a message.

    `counter` is the device's own count of these samples, and `usual_rates` are the device's rates.
    """

    values: FloatArray
    unit: str | None
    name: str
    counter: FloatArray | None = None
    usual_rates: tuple[float, ...] = ()


@dataclass(frozen=True)
class _Fit:
    """In the stamps' own unit. `doubt` is the relative uncertainty of `step`."""

    step: float
    doubt: float
    jitter: float
    is_even: bool = True


def rises(values: FloatArray, share: float = 0.8) -> bool:
    """Whether values could be time stamps, which step back in no more than a few places."""
    steps = np.diff(values[~np.isnan(values)])
    return bool((steps > 0).any() and np.mean(steps >= 0) >= share)


def timing(
    stamps: Stamps | None,
    length: int,
    stated: float | None,
    options: ReadOptions,
    warnings: list[str],
) -> tuple[float | None, tuple[Segment, ...]]:
    """The rate (the user's, else the `stated`, else the stamps') and the segments."""
    if stamps is None or not rises(stamps.values, 0.5):
        return settle_rate(stated, options.rate, warnings), (Segment(0.0, 0, length),)
    times = without_holes(stamps.values)
    times -= times[0]
    known_unit = options.time_unit or stamps.unit or unit_since_1970(stamps.values)
    expected = stated or options.rate
    ticks = TICKS_PER_SECOND[known_unit] if known_unit else 0
    period = ticks / expected if ticks and expected else None
    instant = ticks * _INSTANT if unit_since_1970(stamps.values) else 0
    jumps, gaps = find_gaps(times, period, stamps.counter, instant)
    fit, edges = _fit(times, edges_of(jumps)), edges_of(gaps)
    if not 1e-30 < fit.step < 1e30:
        return timing(None, length, stated, options, warnings)
    tell_of_gaps(times, gaps, stamps.name, warnings)
    if not fit.is_even:
        warnings.append(
            f"The {stamps.name} is uneven: samples were dropped, or the rate changes. "
            "They are treated as evenly spaced."
        )
    # The unit matters only if nothing else gives the rate.
    unit = known_unit or _guessed_unit(stamps, fit.step, [] if expected else warnings)
    measured = _nominal_rate(TICKS_PER_SECOND[unit] / fit.step, fit, stamps) if unit else None
    if stated and measured and abs(measured / stated - 1) > max(_AGREEMENT, fit.doubt):
        warnings.append(
            f"The file states {stated:g} Hz, but its {stamps.name} gives {measured:g} Hz. "
            "The stated rate comes first."
        )
    found = stated or measured
    rate = settle_rate(found, options.rate, warnings) if found else options.rate
    agrees = rate and measured and abs(measured / rate - 1) < _AGREEMENT
    tick = 1 / TICKS_PER_SECOND[unit] if unit and agrees else 1 / fit.step / (rate or 1)
    return rate, _segments((times[edges[:-1]] - times[0]) * tick, edges, rate or 1)


def _guessed_unit(stamps: Stamps, step: float, warnings: list[str]) -> str | None:
    unit = _likely_unit(step)
    if unit is None:
        warnings.append(
            f"The {stamps.name} steps by {step:.6g} in an unknown unit, so the sampling rate is "
            "not known. Set the option time_unit or the option rate."
        )
    elif step > 0.09:
        warnings.append(
            f"The {stamps.name} steps by {step:.6g}, which was read as {unit}. "
            "If it has another unit, set the option time_unit."
        )
    return unit


def without_holes(values: FloatArray) -> FloatArray:
    """The values, with missing ones filled in at the pace of the others."""
    known = np.flatnonzero(~np.isnan(values))
    values = np.clip(values, -1e30, 1e30)
    if len(known) == len(values):
        return values
    numbers = np.arange(len(values))
    step = np.median(np.diff(values[known]) / np.diff(known)) if len(known) > 1 else 0
    beyond = numbers - np.clip(numbers, known[0], known[-1])
    return np.interp(numbers, known, values[known]) + beyond * step


def _fit(times: FloatArray, edges: NDArray[np.intp]) -> _Fit:
    """One least-squares slope for all segments. The median step would follow the rounding."""
    lengths = np.diff(edges)

    def centred(values: FloatArray) -> FloatArray:
        return values - np.repeat(np.add.reduceat(values, edges[:-1]) / lengths, lengths)

    numbers, offsets = centred(np.arange(len(times), dtype=np.float64)), centred(times)
    spread = float(np.sum(numbers**2))
    step = float(np.sum(numbers * offsets)) / spread if spread else 0.0
    if step <= 0:
        return _Fit(0.0, 0.0, 0.0)
    errors = offsets / step - numbers
    jitter = float(np.std(errors))
    # Rounding errors are not independent, so the usual standard error would be too hopeful.
    return _Fit(step, max(4 * jitter / lengths.max(), 1e-9), jitter, _is_even(errors))


def _is_even(errors: FloatArray) -> bool:
    """Whether the stamps only scatter about their line, in steps, and do not wander off it."""
    parts = np.array_split(errors, min(8, len(errors)))
    wander = np.ptp([np.median(part) for part in parts])
    burst = np.abs(np.diff(errors)).max()
    return bool(wander <= max(2, burst, 5e-4 * len(errors)))


def unit_since_1970(values: FloatArray) -> str | None:
    """The unit in which the values are Unix times, from 1989 to 2096, if there is one."""
    known = values[~np.isnan(values)][:1000]
    for unit in ("s", "ms", "us", "ns") if len(known) else ():
        if 6e8 < np.median(known) / TICKS_PER_SECOND[unit] < 4e9:
            return unit
    return None


def _likely_unit(step: float) -> str | None:
    """A step of 3.90625 is 256 Hz in milliseconds, but one of 4 could be anything."""
    if any(math.isclose(step * 2**n, 1000, rel_tol=1e-4) for n in range(6, 14)):
        return "ms"
    return "s" if 1e-13 < step < 0.999 else None


def _nominal_rate(rate: float, fit: _Fit, stamps: Stamps) -> float:
    """The device's own rate, or else the roundest that the stamps allow."""
    if near := [own for own in stamps.usual_rates if abs(own / rate - 1) < _LOST_SHARE]:
        return float(min(near, key=lambda own: abs(own - rate)))
    drift = _BURST_DRIFT if fit.jitter > 1 else _CLOCK_DRIFT * (fit.jitter > 0.02)
    nearest = min(_HARDWARE_RATES, key=lambda usual: abs(usual - rate))
    if abs(nearest / rate - 1) <= max(min(fit.doubt, 0.05), drift):
        return float(nearest)
    roundings = (float(f"{rate:.{digits}g}") for digits in range(2, 18))
    return next(near for near in roundings if math.isclose(near, rate, rel_tol=fit.doubt))


def _segments(onsets: FloatArray, edges: NDArray[np.intp], rate: float) -> tuple[Segment, ...]:
    segments = []
    earliest = 0.0
    for onset, (start, stop) in zip(onsets.tolist(), pairwise(edges.tolist()), strict=True):
        segments.append(Segment(max(round(onset, 9), earliest), start, stop))
        earliest = segments[-1].onset + (stop - start) / rate
    return tuple(segments)
