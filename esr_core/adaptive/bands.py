"""What noise alone looks like in each band of a frame. None of it depends on the signal."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from esr_core.adaptive.frames import Frame, Samples, make_frame
from esr_core.arrays import FloatArray

_SAMPLES_A_THINNED_CELL = 16


@dataclass(frozen=True)
class Layout:
    """A circular block and its noise, whose variance is 1."""

    size: int
    # How many of its samples are independent: half, if it is a signal and its mirror image.
    independent: int
    thinned: bool
    # The noise SD of each octave, finest first. The last holds for all lower octaves.
    colour: tuple[float, ...] = (1.0,)

    @property
    def cell_width(self) -> int:
        """Risk is tallied in cells of so many samples."""
        return _SAMPLES_A_THINNED_CELL if self.thinned else 1

    @property
    def cells(self) -> int:
        return self.size // self.cell_width

    def on_cells(self, band: Samples) -> Samples:
        """The band's mean in each cell."""
        if band.size <= self.cells:
            return band if band.size == self.cells else np.repeat(band, self.cells // band.size)
        return np.einsum("ck->c", band.reshape(self.cells, -1)) * (self.cells / band.size)

    def blur(self, widths: FloatArray) -> FloatArray:
        """For each width in samples, the transfer function of a Gaussian mean over the cells."""
        return np.exp(-np.pi * np.outer(widths, fft.rfftfreq(self.cells, self.cell_width)) ** 2)


@dataclass(frozen=True)
class Bands:
    """A frame whose coefficients are in units of their own noise SD."""

    frame: Frame
    noise_variance: FloatArray
    # The number of independent coefficients in each band.
    sizes: FloatArray
    # Blurs a value on the cells over the length of each band's wavelet.
    blur: FloatArray

    def split(self, y: Samples) -> list[Samples]:
        bands = self.frame.split(y)
        for band, variance in zip(bands, self.noise_variance.tolist(), strict=True):
            band *= variance**-0.5
        return bands

    def merge(self, bands: list[Samples]) -> Samples:
        """The inverse of `split`. It overwrites `bands`."""
        for band, variance in zip(bands, self.noise_variance.tolist(), strict=True):
            band *= variance**0.5
        return self.frame.merge(bands)


@lru_cache(maxsize=32)
def make_bands(name: str, layout: Layout) -> Bands:
    frame = make_frame(name, layout.size, layout.thinned)
    shares = _variances(frame, layout.size, (1.0,))
    is_white = len(layout.colour) == 1
    variance = shares if is_white else _variances(frame, layout.size, layout.colour)
    return Bands(frame, variance, shares * layout.independent, layout.blur(1 / shares))


def _variances(frame: Frame, size: int, colour: tuple[float, ...]) -> FloatArray:
    """Noise is white noise through a filter, so a band's variance is that filter's energy in it."""
    amplitude = np.full(size // 2 + 1, colour[0])
    for octave, sd in enumerate(colour[1:], start=1):
        amplitude[: amplitude.size >> octave] = sd
    bands = frame.split(fft.irfft(amplitude, size))
    return np.array([np.mean(band**2) * size for band in bands]).clip(1e-30)
