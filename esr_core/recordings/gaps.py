"""Where time stamps show a break in the recording, and where they only came late."""

import numpy as np
from numpy.typing import NDArray

from esr_core.recordings import limits
from esr_core.support.checks import FloatArray

Mask = NDArray[np.bool_]

# Nobody records trials shorter than this, so such runs of samples are bursts.
_SHORT_RUN = 32
# A transfer may stall for this many bursts, and lose nothing.
_STALL = 20
_MOST_NEIGHBOURS = 5000


def find_gaps(
    times: FloatArray, period: float | None, counter: FloatArray | None, instant: float
) -> tuple[Mask, Mask]:
    """After which samples the stamps jump for good, and which of those jumps are gaps.

    `period` is the stated step in the stamps' unit, and `counter` the device's count of samples.
    Stamps closer than `instant` tell how fast a computer reads, not how fast a device samples.
    """
    steps = np.diff(times)
    usual = np.quantile(steps, 0.5, method="lower")
    counted = _counted_on(counter, len(steps), must_wrap=bool(usual >= instant))
    burst = _burst_interval(steps, period, counted)
    # A late stamp is followed by an early one. A gap is not.
    hurried = ((steps < 0.45 * usual) & (steps > -20 * usual)).any()
    if not burst and usual > 0 and not hurried:
        jumps = (steps > 1.6 * usual) | (steps < 0)
        if np.count_nonzero(jumps) > max(3, len(steps) // 1000, min(10, len(steps) // 20)):
            jumps = np.abs(steps) > 20 * usual
        return jumps, jumps
    # Samples came in bursts, or the stamps are coarser than a sample.
    burst = burst or np.quantile(steps[steps > 0], 0.9, method="lower")
    jumps = (np.abs(steps) > max(2.5 * burst, 20 * usual)) & _lasting(times, steps, burst, period)
    return jumps, jumps & ~(counted & (np.abs(steps) < _STALL * burst))


def edges_of(breaks: Mask) -> NDArray[np.intp]:
    """Where the segments start, and where the last one stops."""
    limits.check(int(np.count_nonzero(breaks)) + 1, limits.SEGMENTS, "segments")
    return np.concatenate([[0], np.flatnonzero(breaks) + 1, [len(breaks) + 1]])


def tell_of_gaps(times: FloatArray, gaps: Mask, name: str, warnings: list[str]) -> None:
    if gaps.any():
        runs_back = bool((np.diff(times)[gaps] < 0).any())
        warnings.append(
            f"The {name} has gaps, the first after sample {np.argmax(gaps) + 1:,}: "
            f"the {np.count_nonzero(gaps) + 1:,} segments are denoised apart."
            + " It also runs backwards, and such parts follow on."
            * runs_back
        )


def skips(counter: FloatArray) -> Mask:
    """After which samples a counter leaps ahead."""
    steps = np.diff(counter)
    return steps > 1.5 * np.median(steps[steps > 0])


def _counted_on(counter: FloatArray | None, length: int, *, must_wrap: bool) -> Mask:
    """Where a counter goes on without a break. One that never wraps may just number the rows."""
    if counter is None or (must_wrap and not (np.diff(counter) < 0).any()):
        return np.zeros(length, bool)
    return ~skips(counter) & (np.diff(counter) >= 0)


def _burst_interval(steps: FloatArray, period: float | None, counted: Mask) -> float | None:
    """The time between bursts, if most time passes in long steps that do not part trials."""
    usual = max(np.median(steps), 0)
    pace = period or usual or np.median(steps[steps > 0])
    long = steps > (2 if period else 5) * pace
    if np.count_nonzero(long) < 3:
        return None
    burst = float(np.quantile(steps[long], 0.9, method="lower"))
    clipped = np.clip(steps, 0, 3 * burst)
    waiting = clipped[long].sum() / clipped.sum()
    if waiting < 0.5:
        return None
    if period:
        return burst if abs(clipped.mean() / period - 1) < 0.25 else None
    is_ragged = np.mean(np.abs(steps - usual) < 0.51 * usual) < 0.5
    are_short = np.median(np.diff(np.flatnonzero(long))) < _SHORT_RUN
    are_counted = np.mean(counted[long]) > 0.8
    return burst if are_short or are_counted or (is_ragged and waiting > 0.9) else None


def _lasting(times: FloatArray, steps: FloatArray, burst: float, period: float | None) -> Mask:
    """Steps after which the stamps do not catch up again, as they do after a stalled transfer."""
    mean = float(np.mean(np.clip(steps, -10 * burst, 10 * burst)))
    if period and abs(mean / period - 1) < 0.25:
        mean = period
    lasting = np.zeros(len(steps), bool)
    for at in np.flatnonzero(np.abs(steps) > 2.5 * burst)[: limits.SEGMENTS].tolist():
        reach = int(np.clip(2 * abs(steps[at] / mean), 250, _MOST_NEIGHBOURS)) if mean else 250
        first, last = max(0, at - reach), min(len(times), at + reach + 2)
        delay = times[first:last] - mean * np.arange(last - first)
        shift = delay[at + 1 - first :].min() - delay[: at + 1 - first].min()
        lasting[at] = abs(shift) > max(2 * burst, 20 * mean, abs(steps[at]) / 2)
    return lasting
