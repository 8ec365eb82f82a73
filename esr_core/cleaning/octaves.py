"""Octave bands at about ½, 1, 2, 4… Hz, whatever the rate: a Parseval frame with no delay.

Time is counted in hops of about a second. Each band is sampled just densely enough, with a whole
number of samples in each of a hop's cells.
"""

from functools import lru_cache

import numpy as np
import scipy

from esr_core.support.checks import FloatArray

CELLS = 16
_LOWEST = 0.5


def hop_length(rate: float) -> int:
    return CELLS * int(scipy.fft.next_fast_len(round(rate / CELLS), real=True))


class Octaves:
    """For circular signals of `hops` hops. What lies below the lowest band is in none."""

    def __init__(self, hop: int, hops: int) -> None:
        self.hop, self.hops = hop, hops
        count = int(np.log2(hop / 2.5 / _LOWEST)) + 1
        # In cycles a hop.
        self.centres = _LOWEST * 2.0 ** np.arange(count)
        # Samples a hop.
        self.steps = [min(hop, max(CELLS, int(4 * centre))) for centre in self.centres[:-1]] + [hop]
        cycles = np.maximum(np.arange(hop * hops // 2 + 1) / hops, _LOWEST / 2)
        octave = np.minimum(np.log2(cycles / _LOWEST), count - 1)
        self._gains = [
            np.cos(np.pi / 2 * np.clip(octave[: step * hops // 2 + 1] - band, -1, 1))
            for band, step in enumerate(self.steps)
        ]

    def split(self, rows: FloatArray) -> list[FloatArray]:
        spectrum = scipy.fft.rfft(rows, norm="forward")
        return [
            scipy.fft.irfft(spectrum[..., : gain.size] * gain, step * self.hops, norm="forward")
            for gain, step in zip(self._gains, self.steps, strict=True)
        ]

    def merge(self, bands: list[FloatArray]) -> FloatArray:
        spectrum = np.zeros((*bands[0].shape[:-1], self._gains[-1].size), complex)
        for band, gain in zip(bands, self._gains, strict=True):
            spectrum[..., : gain.size] += scipy.fft.rfft(band, norm="forward") * gain
        return scipy.fft.irfft(spectrum, self.hop * self.hops, norm="forward")


make_octaves = lru_cache(maxsize=8)(Octaves)


@lru_cache(maxsize=32)
def taper(step: int) -> FloatArray:
    """A window of two hops. Those of neighbouring hops add up to 1."""
    return np.sin(np.pi * (np.arange(2 * step) + 0.5) / (2 * step)) ** 2


def on_cells(values: FloatArray, step: int) -> FloatArray:
    """The mean in each cell, of a band with `step` samples a hop."""
    return values.reshape(*values.shape[:-1], -1, step // CELLS).mean(axis=-1)


def blurred(cell_values: FloatArray, seconds: float) -> FloatArray:
    """A Gaussian mean whose full width at half height is `seconds`."""
    return scipy.ndimage.gaussian_filter1d(cell_values, seconds * CELLS / 2.355, truncate=3)
