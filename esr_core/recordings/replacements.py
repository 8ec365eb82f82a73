"""Checking the samples that are to replace a recording's own."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.recordings.model import Recording, Replacements
from esr_core.support.checks import FloatArray


def checked(recording: Recording, denoised: Iterable[tuple[int, ArrayLike]]) -> Replacements:
    seen = set()
    for index, samples in denoised:
        if index not in range(len(recording.channels)):
            raise EsrError(f"There is no channel {index!r} among {len(recording.channels)}.")
        if index in seen:
            raise EsrError(f"Channel {recording.names[index]} is given twice.")
        seen.add(index)
        yield int(index), _replacement(recording, int(index), samples)
        del samples  # Free it before the next channel is computed.


def _replacement(recording: Recording, index: int, samples: ArrayLike) -> FloatArray:
    channel = recording.channels[index]
    values = np.asarray(samples, dtype=np.float64)
    if not channel.calibrated:
        raise EsrError(f"Channel {channel.label} is not calibrated, so it cannot be replaced.")
    if values.shape != (len(channel),):
        raise EsrError(
            f"Channel {channel.label} has {len(channel):,} samples, "
            f"but its replacement has shape {values.shape}."
        )
    if np.isinf(values).any():
        raise EsrError(f"The replacement for channel {channel.label} has infinite values.")
    return values
