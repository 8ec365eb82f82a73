"""Offset and drift: a high-pass filter that delays nothing."""

import numpy as np

from esr_core.support.checks import FloatArray

# The filter's ringing has died down after so many periods of its edge.
SETTLING_PERIODS = 4
_ORDER = 4


def highpass(rows: FloatArray, rate: float, edge: float) -> FloatArray:
    """A Butterworth filter, forwards and backwards. It halves the amplitude at `edge` Hz."""
    from scipy.signal import butter, sosfiltfilt

    size = rows.shape[1]
    margin = min(round(SETTLING_PERIODS * rate / edge), 4 * size)
    rows = rows - rows.mean(axis=1, keepdims=True)
    before, after = (_lead_in(end, margin, round(rate / edge)) for end in (rows, rows[:, ::-1]))
    sections = butter(_ORDER, edge, "highpass", fs=rate, output="sos")
    padded = np.hstack([before, rows, after[:, ::-1]])
    return np.ascontiguousarray(sosfiltfilt(sections, padded, padtype=None)[:, margin:][:, :size])


def _lead_in(rows: FloatArray, length: int, period: int) -> FloatArray:
    """The mirror image of the start, tilted so that the drift runs on without a corner."""
    start = rows[:, : max(period, 2)]
    half = start.shape[1] // 2
    slope = np.zeros((len(rows), 1))
    if half:
        # Medians, so that a blink at the start is not taken for a slope.
        slope = np.diff(np.median(start[:, : 2 * half].reshape(-1, 2, half), axis=2)) / half
    near = rows[:, :length]
    level = np.pad(near - slope * np.arange(near.shape[1]), ((0, 0), (length, 0)), "symmetric")
    return level[:, :length] + slope * np.arange(-length, 0)
