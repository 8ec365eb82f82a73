"""What noise alone looks like in each band of a frame. None of it depends on the signal."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np
import scipy

from esr_core.support.checks import FloatArray
from esr_core.wavelets.frames import Samples, make_frame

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
    dtype: type[np.floating] = np.float64

    @property
    def cell_width(self) -> int:
        """Risk is tallied in cells of so many samples."""
        return _SAMPLES_A_THINNED_CELL if self.thinned else 1

    @property
    def cells(self) -> int:
        return self.size // self.cell_width

    def blur(self, widths: FloatArray) -> FloatArray:
        """For each width in samples, the transfer function of a Gaussian mean over the cells."""
        return np.exp(
            -np.pi * np.outer(widths, scipy.fft.rfftfreq(self.cells, self.cell_width)) ** 2
        )


class Bands:
    """A frame whose coefficients are in units of their own noise SD."""

    def __init__(self, name: str, layout: Layout) -> None:
        self._layout = layout
        self._frame = make_frame(name, layout.size, layout.thinned)
        self.lengths = np.array(self._frame.lengths)
        self._starts = np.cumsum(self.lengths) - self.lengths
        shares = self._variances((1.0,))
        self.noise_variance = self._variances(layout.colour) if layout.colour[1:] else shares
        # The number of independent coefficients in each band.
        self.sizes = shares * layout.independent
        # The band of each coefficient.
        self.index = np.repeat(np.arange(shares.size, dtype=np.int16), self.lengths)
        self._sds = np.sqrt(self.noise_variance).astype(layout.dtype)[self.index]
        self._blur = layout.blur(1 / shares).astype(layout.dtype)

    def split(self, y: Samples) -> Samples:
        coefficients = self._frame.split(y)
        coefficients /= self._sds
        return coefficients

    def merge(self, coefficients: Samples) -> Samples:
        return self._frame.merge(coefficients * self._sds)

    def means(self, values: Samples) -> FloatArray:
        """Each band's mean of a value that is given for every coefficient."""
        return np.add.reduceat(values, self._starts) / self.lengths

    def on_cells(self, values: Samples) -> Samples:
        """Such a value's mean in each cell, as bands × cells."""
        cells = self._layout.cells
        rows, start = [], 0
        for length, run in groupby(self.lengths.tolist()):
            count = len(list(run))
            part = values[start : start + count * length]
            start += part.size
            if length > cells:
                part = np.einsum("ck->c", part.reshape(count * cells, -1)) * (cells / length)
            rows.append(np.repeat(part, cells // length) if length < cells else part)
        return np.concatenate(rows).reshape(-1, cells)

    def blurred(self, cell_values: Samples) -> Samples:
        """Each band's row averaged over the length of the band's wavelet."""
        return scipy.fft.irfft(scipy.fft.rfft(cell_values) * self._blur, self._layout.cells)

    def _variances(self, colour: tuple[float, ...]) -> FloatArray:
        """Noise is filtered white noise, so a band's variance is that filter's energy in it."""
        size = self._layout.size
        amplitude = np.full(size // 2 + 1, colour[0])
        for octave, sd in enumerate(colour[1:], start=1):
            amplitude[: amplitude.size >> octave] = sd
        return (size * self.means(self._frame.split(scipy.fft.irfft(amplitude, size)) ** 2)).clip(
            1e-30
        )


make_bands = lru_cache(maxsize=16)(Bands)
