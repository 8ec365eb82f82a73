"""One wavelet slid along a signal, and the signal rebuilt level by level. The ends are joined."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from esr_core.signals import donoho_johnstone
from esr_core.support.checks import FloatArray
from esr_core.teaching.waves import coefficient_wave, wave_centres
from esr_core.wavelets.transform import decompose, reconstruct

LEVELS = 8
SAMPLES = 2**LEVELS


@dataclass(frozen=True)
class SlidLevel:
    """A level's wavelet centred on sample 0, and its coefficient when centred on each sample.

    The transform keeps only the coefficients at `places`. Their waves add up to `part`.
    """

    wavelet: FloatArray
    coefficients: FloatArray
    places: NDArray[np.intp]
    part: FloatArray

    def wavelet_at(self, place: int) -> FloatArray:
        return np.roll(self.wavelet, place)

    def nearest(self, place: int) -> int:
        """Which of `places` is nearest to `place`."""
        return int(np.argmin(np.abs(self.places - place)))


@cache
def slid_levels(name: str, wavelet: str) -> tuple[FloatArray, list[SlidLevel]]:
    """A test function, and its levels from the coarsest."""
    signal = donoho_johnstone(name, SAMPLES)
    data = decompose(signal, wavelet=wavelet, boundary="periodic")
    levels = []
    for j, kept in enumerate(data.details):
        centre = round(wave_centres(SAMPLES, j, 1, wavelet=wavelet, boundary="periodic")[0])
        first = coefficient_wave(SAMPLES, j, 0, wavelet=wavelet, boundary="periodic")
        wave, step = np.roll(first, -centre), SAMPLES // kept.size
        slid = np.array([np.roll(wave, place) for place in range(SAMPLES)]) @ signal
        part = signal - reconstruct(data, {j: np.zeros_like(kept)})
        # Rounding clears the 1e-15 that a flat stretch leaves, which would show as "−0.0".
        places = np.arange(centre % step, SAMPLES, step)
        levels.append(SlidLevel(wave, slid.round(10) + 0.0, places, part))
    return signal, levels


def rebuilt(name: str, wavelet: str, count: int) -> FloatArray:
    """The signal's mean, plus the waves of its `count` coarsest levels."""
    signal, levels = slid_levels(name, wavelet)
    return sum((level.part for level in levels[:count]), np.full(SAMPLES, signal.mean()))
