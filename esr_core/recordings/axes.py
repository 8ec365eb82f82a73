"""Whether values make an x axis, and whether it is evenly spaced."""

import numpy as np

from esr_core.recordings.model import Axis
from esr_core.recordings.timing import Stamps, without_holes
from esr_core.support.checks import FloatArray

# Stamps that start later than this are those of a computer's clock.
_UPTIME = 1e4


def steady_axis(name: str, unit: str, values: FloatArray, slack: float) -> Axis | None:
    """None unless the values only rise or only fall.

    The axis is even if it is nearly straight and no step is `slack` times the usual one.
    """
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    if not (len(steps) and (steps >= 0).all() and np.mean(steps > 0) >= 0.9):
        return None
    usual = np.median(steps)
    bend = np.abs(values - np.linspace(values[0], values[-1], len(values))).max()
    is_even = steps.max() < slack * usual and bend <= max(1.5 * usual, 0.01 * np.ptp(values))
    return Axis(name, unit, values, bool(is_even))


def axis_of_stamps(stamps: Stamps, name: str, has_eeg: bool) -> Axis | None:
    """None if seconds from the first sample say as much, or are what a reader of EEG expects."""
    if np.isnan(stamps.values).all():
        return None
    values = without_holes(stamps.values)
    # Stamps may be rounded to half a step.
    axis = steady_axis(name, stamps.unit or "", values, slack=2.5)
    if axis is None or (has_eeg and not 0 < abs(values[0]) < _UPTIME):
        return None
    is_seconds = stamps.unit == "s" or (not stamps.unit and np.median(np.diff(values)) < 1)
    return None if values[0] == 0 and is_seconds and axis.is_even and name != "x" else axis
