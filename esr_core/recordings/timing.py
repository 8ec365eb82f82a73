"""A sampling rate and segments from time stamps, which may be rounded, jittered or broken."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from esr_core.recordings import limits
from esr_core.recordings.model import Segment
from esr_core.recordings.options import TICKS_PER_SECOND, ReadOptions, settle_rate
from esr_core.support.checks import FloatArray

_HARDWARE_RATES = [2**n for n in range(5, 16)] + [100, 125, 160, 200, 220, 250, 300, 400, 500]
_HARDWARE_RATES += [600, 1000, 1200, 2000, 2400, 4000, 5000, 8000, 10_000, 20_000]
# A device's clock and the computer's that stamps its samples differ by up to this share.
_CLOCK_DRIFT = 2e-3
_AGREEMENT = 0.02


@dataclass(frozen=True)
class Stamps:
    """Time stamps, their unit if it is known, and what to call them in a message."""

    values: FloatArray
    unit: str | None
    name: str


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
    times = _without_holes(stamps.values)
    edges = _edges(times, stamps.name, warnings)
    fit = _fit(times, edges)
    if not 1e-30 < fit.step < 1e30:
        return timing(None, length, stated, options, warnings)
    if not fit.is_even:
        warnings.append(
            f"The {stamps.name} is uneven: samples were dropped, or the rate changes. "
            "They are treated as evenly spaced."
        )
    # The unit matters only if nothing else gives the rate.
    unit = _unit(stamps, fit.step, options.time_unit, [] if stated or options.rate else warnings)
    measured = _nominal_rate(TICKS_PER_SECOND[unit] / fit.step, fit) if unit else None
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


def _unit(stamps: Stamps, step: float, given: str | None, warnings: list[str]) -> str | None:
    if known := given or stamps.unit or _unit_since_1970(stamps.values, step):
        return known
    unit = _likely_unit(step)
    if unit is None:
        warnings.append(
            f"The {stamps.name} steps by {step:.6g} in an unknown unit, so the sampling rate is "
            "not known. Set the option time_unit or rate."
        )
    elif step > 0.09:
        warnings.append(
            f"The {stamps.name} steps by {step:.6g}, which was read as {unit}. "
            "If it has another unit, set the option time_unit."
        )
    return unit


def _without_holes(values: FloatArray) -> FloatArray:
    known = np.flatnonzero(~np.isnan(values))
    times = np.clip(values, -1e30, 1e30)
    times -= times[known[0]]
    if len(known) == len(values):
        return times
    numbers = np.arange(len(values))
    step = np.median(np.diff(times[known]) / np.diff(known))
    beyond = numbers - np.clip(numbers, known[0], known[-1])
    return np.interp(numbers, known, times[known]) + beyond * step


def _edges(times: FloatArray, name: str, warnings: list[str]) -> NDArray[np.intp]:
    """Where the segments start, and where the last one stops."""
    steps = np.diff(times)
    usual = np.quantile(steps, 0.5, method="lower")
    few = max(3, len(steps) // 1000)
    # A late stamp is followed by an early one. A gap is not.
    hurried = np.count_nonzero((steps < 0.45 * usual) & (steps > -20 * usual))
    if usual > 0 and hurried == 0:
        breaks = (steps > 1.6 * usual) | (steps < 0)
        if np.count_nonzero(breaks) > max(few, min(10, len(steps) // 20)):
            breaks = np.abs(steps) > 20 * usual
    else:
        # Samples came in bursts, or the stamps are coarser than a sample.
        burst = np.quantile(steps[steps > 0], 0.9, method="lower")
        breaks = (np.abs(steps) > max(2.5 * burst, 20 * usual)) & _lasting(times, steps, burst)
    if count := int(np.count_nonzero(breaks)):
        limits.check(count + 1, limits.SEGMENTS, "segments")
        back = " It also runs backwards, and such parts follow on." * bool(
            (steps[breaks] < 0).any()
        )
        warnings.append(
            f"The {name} has gaps, the first after sample {np.argmax(breaks) + 1:,}: "
            f"the {count + 1:,} segments are denoised apart.{back}"
        )
    return np.concatenate([[0], np.flatnonzero(breaks) + 1, [len(times)]])


def _lasting(times: FloatArray, steps: FloatArray, burst: float) -> NDArray[np.bool_]:
    """Steps after which the stamps do not catch up again, as they do after a stalled transfer."""
    mean = np.mean(np.clip(steps, -10 * burst, 10 * burst))
    lasting = np.zeros(len(steps), bool)
    for at in np.flatnonzero(np.abs(steps) > 2.5 * burst)[: limits.SEGMENTS].tolist():
        first, last = max(0, at - 250), min(len(times), at + 252)
        delay = times[first:last] - mean * np.arange(last - first)
        shift = delay[at + 1 - first :].min() - delay[: at + 1 - first].min()
        lasting[at] = abs(shift) > max(2 * burst, 20 * mean, abs(steps[at]) / 2)
    return lasting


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


def _unit_since_1970(values: FloatArray, step: float) -> str | None:
    first = values[~np.isnan(values)][0]
    for unit in ("s", "ms", "us", "ns"):
        if 6e8 < first / TICKS_PER_SECOND[unit] < 4e9 and step <= TICKS_PER_SECOND[unit]:
            return unit
    return None


def _likely_unit(step: float) -> str | None:
    """A step of 3.90625 is 256 Hz in milliseconds, but one of 4 could be anything."""
    if any(math.isclose(step * 2**n, 1000, rel_tol=1e-4) for n in range(6, 14)):
        return "ms"
    return "s" if 1e-6 < step < 0.999 else None


def _nominal_rate(rate: float, fit: _Fit) -> float:
    """The roundest rate that the stamps allow."""
    nearest = min(_HARDWARE_RATES, key=lambda usual: abs(usual - rate))
    if abs(nearest / rate - 1) <= max(min(fit.doubt, 0.05), _CLOCK_DRIFT * (fit.jitter > 0.02)):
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
