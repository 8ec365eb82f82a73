"""Trigger codes on their way into a new EDF or BDF file, where scaling would destroy them."""

import numpy as np

from esr_core.recordings.model import Recording
from esr_core.support.checks import FloatArray

_CODED = ("status", "trigger", "marker")
# Below this, a step is a writer's way of spreading small codes over the whole digital range.
_FINE_STEP = 0.01


def trigger_codes(
    recording: Recording, index: int, samples: FloatArray, bits: int, notes: list[str]
) -> FloatArray | None:
    """The signed integers to store as they are, or None if the channel holds no codes."""
    channel = recording.channels[index]
    if channel.kind not in _CODED or not (np.abs(samples) < 2**53).all():
        return None
    codes, gain = np.rint(samples), 1.0
    if recording._edf_header:
        signal = list(recording._edf_header.channels.values())[index]
        gain = abs(signal.gain)
        if gain > _FINE_STEP or np.abs(samples - codes).max() > gain:
            codes = np.rint(samples / signal.gain - signal.shift)
    elif not np.array_equal(samples, codes):
        return None
    top = 2 ** (bits - 1)
    is_wide = codes.min() < -top or codes.max() >= top
    is_scaled = np.abs(samples - codes).max() > min(gain, 0.25)
    # A light sensor may be labelled as a trigger too, but it changes all the time.
    if (is_wide or is_scaled) and np.mean(np.diff(codes) != 0) > 0.5:
        return None
    if is_wide and not recording._edf_header and np.ptp(codes) < 2 * top:
        return None  # An offset makes these fit exactly.
    if is_wide:
        notes.append(
            f"The codes of {channel.label} keep their low {bits} bits exactly, as signed numbers. "
            "The higher bits have no place in this format."
        )
    elif is_scaled:
        notes.append(f"The codes of {channel.label} are kept exactly as stored, without a scale.")
    return (codes + top) % (2 * top) - top
