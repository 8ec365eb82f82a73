"""The noise level of each octave, for coloured noise."""

from collections.abc import Iterator

import numpy as np
import pywt

from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise_floor import (
    FEWEST_FOR_A_SPECTRUM,
    stretches_of,
    typical_spectrum,
    white_noise_sd,
)
from esr_core.wavelets.quiet import around, median, quiet_level, trimmed_mean

_FEWEST_BINS = 24
# Spikes and edges fill a spectrum. They are taken to have, if the quiet times are this much lower.
_FILLED = 2.0


def octave_noise_sds(y: FloatArray) -> list[float]:
    """The noise SD of each octave, finest first, as far down as the spectrum resolves.

    It is the median over the octave's frequencies, so a narrow rhythm does not count as noise,
    or else the level between the spikes and edges of a sparse signal.
    """
    if y.size < FEWEST_FOR_A_SPECTRUM:
        return [white_noise_sd(y)]
    stretches = stretches_of(y)
    spectrum, _ = typical_spectrum(stretches)
    count = max(int(np.log2(spectrum.size / _FEWEST_BINS)) + 1, 1)
    floors = zip(octave_medians(spectrum, count), quiet_octaves(stretches), strict=False)
    return [float(np.sqrt(quiet if _FILLED * quiet < level else level)) for level, quiet in floors]


def octave_medians(spectrum: FloatArray, count: int) -> FloatArray:
    """The median power of so many octaves, finest first."""
    medians = []
    for _ in range(count):
        half = (spectrum.size + 1) // 2
        medians.append(median(spectrum[half:]))
        spectrum = spectrum[:half]
    return np.array(medians)


def quiet_octaves(stretches: FloatArray) -> Iterator[float]:
    """The variance of each level's coefficients at its quiet times, finest first."""
    smooth = stretches
    while True:
        # Both phases of each level, end to end, steady the estimate.
        smooth, details = pywt.dwt(np.vstack([smooth[:, :-1], smooth[:, 1:]]), "db3")
        smooth = smooth[: len(stretches)]
        power = details[:, 2:-2].ravel() ** 2
        yield quiet_level(power, around(power, (1, 2, 3)), tolerance=2.0, average=trimmed_mean)
