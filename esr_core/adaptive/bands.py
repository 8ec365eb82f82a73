"""What noise alone looks like in each band of a frame. None of it depends on the signal."""

from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

import numpy as np
import scipy

from esr_core.support.checks import FloatArray
from esr_core.wavelets.frames import Samples, make_frame

_SAMPLES_A_THINNED_CELL = 16
# float32 is faster, and its rounding is a thousandth of the noise for values up to this many SDs.
_FLOAT32_RANGE = 1e4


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

    def holding(self, y: Samples) -> "Layout":
        """This layout with the fastest type that is exact enough for `y`, given in noise SDs."""
        fits = self.thinned and max(y.max(), -y.min()) < _FLOAT32_RANGE
        return replace(self, dtype=np.float32 if fits else np.float64)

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
        self._widths = 1 / shares
        self._blur = layout.blur(self._widths).astype(layout.dtype)

    def under(self, variance: FloatArray) -> "Bands":
        """These bands for noise whose variance is given for every sample.

        A coefficient's variance is the samples' averaged over its wavelet's energy.
        """
        size, spectrum = self._layout.size, scipy.fft.rfft(variance, norm="forward")
        local = []
        for length, width in zip(self.lengths, self._widths, strict=True):
            kept = min(length, size) // 2 + 1
            blur = np.exp(-np.pi * (width / size * np.arange(kept)) ** 2)
            local.append(scipy.fft.irfft(spectrum[:kept] * blur, length, norm="forward"))
        changed = copy(self)
        sds = np.sqrt(np.concatenate(local).clip(variance.min()))
        changed._sds = self._sds * sds.astype(self._layout.dtype)
        return changed

    def split(self, y: Samples) -> Samples:
        coefficients = self._frame.split(y)
        coefficients /= self._sds
        return coefficients

    def merge(self, coefficients: Samples) -> Samples:
        """It overwrites the coefficients."""
        coefficients *= self._sds
        return self._frame.merge(coefficients)

    def each(self, coefficients: Samples) -> list[Samples]:
        """A view of each band, along the last axis."""
        return np.split(coefficients, self._starts[1:], axis=-1)

    def means(self, values: Samples) -> FloatArray:
        """Each band's mean of a value that is given for every coefficient."""
        return np.add.reduceat(values, self._starts) / self.lengths

    def on_cells(self, values: Samples) -> Samples:
        """Such a value's mean in each cell, as bands × cells."""
        cells = self._layout.cells
        if (self.lengths == cells).all():
            return values.reshape(-1, cells)
        rows, start = [], 0
        for length, run in groupby(self.lengths.tolist()):
            count = len(list(run))
            part = values[start : start + count * length]
            start += part.size
            if length > cells:
                part = _row_sums(part.reshape(count * cells, -1)) * (cells / length)
            rows.append(np.repeat(part, cells // length) if length < cells else part)
        return np.concatenate(rows).reshape(-1, cells)

    def blurred(self, cell_values: Samples) -> Samples:
        """Each band's row averaged over the length of the band's wavelet."""
        return scipy.fft.irfft(scipy.fft.rfft(cell_values) * self._blur, self._layout.cells)

    def blurred_total(self, cell_values: Samples) -> Samples:
        """The blurred rows' sum, each weighted by its band's noise. It takes one inverse FFT."""
        spectra = scipy.fft.rfft(cell_values)
        spectra *= self._blur
        weights = self.noise_variance.astype(spectra.dtype)
        return scipy.fft.irfft(np.einsum("b,bf->f", weights, spectra), self._layout.cells)

    def _variances(self, colour: tuple[float, ...]) -> FloatArray:
        """Noise is filtered white noise, so a band's variance is that filter's energy in it."""
        size = self._layout.size
        amplitude = np.full(size // 2 + 1, colour[0])
        for octave, sd in enumerate(colour[1:], start=1):
            amplitude[: amplitude.size >> octave] = sd
        return (size * self.means(self._frame.split(scipy.fft.irfft(amplitude, size)) ** 2)).clip(
            1e-30
        )


def _row_sums(rows: Samples) -> Samples:
    """Very short rows are summed several times faster as columns."""
    return np.einsum("ck->c", rows, order="F" if rows.shape[1] <= 4 else "K")


make_bands = lru_cache(maxsize=16)(Bands)
