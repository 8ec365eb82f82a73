"""Shift-invariant ways to split a circular signal into bands, and to add the bands up again.

Both are Parseval frames: `merge(split(y))` is y less its coarsest part, and white noise of
variance 1 gives each band a variance equal to its share of the spectrum.

A `thinned` frame samples narrow bands less densely. That gives up exact shift invariance for a
cost of about five coefficients a sample.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pywt
from numpy.typing import NDArray
from scipy import fft

# float32 or float64, kept throughout.
Samples = NDArray[Any]

NARROW = "narrow"
_NARROW_BANDS = 32
_DENSE_LEVELS = 4


class Frame(Protocol):
    def split(self, y: Samples) -> list[Samples]: ...

    def merge(self, bands: list[Samples]) -> Samples: ...


@dataclass(frozen=True)
class _Filter:
    """Circular correlation with taps `spacing` apart, starting `lead` samples back."""

    taps: Samples
    spacing: int
    lead: int

    @classmethod
    def centred(cls, taps: Samples, spacing: int) -> "_Filter":
        return cls(taps, spacing, round(spacing * np.average(range(taps.size), weights=taps**2)))

    @cached_property
    def transposed(self) -> "_Filter":
        reach = (self.taps.size - 1) * self.spacing
        return _Filter(self.taps[::-1], self.spacing, reach - self.lead)

    def __call__(self, y: Samples) -> Samples:
        reach = (self.taps.size - 1) * self.spacing
        if reach <= y.size:
            padded = np.concatenate([y[y.size - self.lead :], y, y[: reach - self.lead]])
        else:
            padded = y[np.arange(-self.lead, y.size + reach - self.lead) % y.size]
        strides = (self.spacing * y.itemsize, y.itemsize)
        shifted = np.ndarray((self.taps.size, y.size), y.dtype, padded, strides=strides)
        # order="F" keeps the long axis innermost, which is several times faster.
        return np.einsum("k,kn->n", self.taps.astype(y.dtype), shifted, order="F")


def make_frame(name: str, size: int, thinned: bool) -> Frame:
    return NarrowBands(size, thinned) if name == NARROW else Undecimated(name, size, thinned)


class Undecimated:
    """The undecimated wavelet transform, finest level first, centred in time, for any length."""

    def __init__(self, wavelet: str, size: int, thinned: bool) -> None:
        filters = pywt.Wavelet(wavelet)
        low, high = np.array([filters.rec_lo, filters.rec_hi]) / np.sqrt(2)
        # For each level: its two filters, and whether its input is halved first.
        self._levels: list[tuple[_Filter, _Filter, bool]] = []
        spacing = 1
        for level in range(size.bit_length() - 1):
            halve = thinned and level >= _DENSE_LEVELS and size % 2 == 0
            if halve:
                size, spacing = size // 2, spacing // 2
            self._levels.append(
                (_Filter.centred(low, spacing), _Filter.centred(high, spacing), halve)
            )
            spacing *= 2

    def split(self, y: Samples) -> list[Samples]:
        bands = []
        for low, high, halve in self._levels:
            y = y[::2] if halve else y
            bands.append(high(y))
            y = low(y)
        return bands

    def merge(self, bands: list[Samples]) -> Samples:
        y = np.zeros_like(bands[-1])
        for band, (low, high, halve) in zip(bands[::-1], self._levels[::-1], strict=True):
            y = low.transposed(y)
            y += high.transposed(band)
            y = _doubled(y) if halve else y
        return y


class NarrowBands:
    """Overlapping bands whose width grows as √frequency: rhythms and chirps are sparse in them.

    A band is its analytic signal, with real and imaginary parts interleaved.
    """

    def __init__(self, size: int, thinned: bool) -> None:
        self._size = size
        position = _NARROW_BANDS * np.sqrt(np.arange(size // 2 + 1) / (size / 2))
        # For each band: its frequency bins, its response there, and its number of samples.
        self._bands: list[tuple[slice, Samples, int]] = []
        for centre in range(_NARROW_BANDS, -1, -1):
            bins = 1 + np.flatnonzero(np.abs(position[1:] - centre) < 0.999999)
            if bins.size:
                length = size
                while thinned and length % 2 == 0 and length // 2 >= bins.size:
                    length //= 2
                response = np.cos(np.pi / 2 * (position[bins] - centre))
                self._bands.append((slice(bins[0], bins[-1] + 1), response, length))

    def split(self, y: Samples) -> list[Samples]:
        spectrum = fft.rfft(y)
        bands = []
        for bins, response, length in self._bands:
            part = np.zeros(length, spectrum.dtype)
            part[: response.size] = spectrum[bins] * (response * (2 * length / self._size))
            bands.append(fft.ifft(np.roll(part, bins.start), overwrite_x=True).view(y.dtype))
        return bands

    def merge(self, bands: list[Samples]) -> Samples:
        spectrum = np.zeros(self._size // 2 + 1, np.result_type(bands[0], np.complex64))
        for band, (bins, response, length) in zip(bands, self._bands, strict=True):
            part = np.roll(fft.fft(band.view(spectrum.dtype)), -bins.start)
            spectrum[bins] += part[: response.size] * (response * (self._size / (2 * length)))
        return fft.irfft(spectrum, self._size)


_CUBIC_MIDPOINTS = _Filter(np.array([-1, 9, 9, -1]) / 16, spacing=1, lead=1)


def _doubled(y: Samples) -> Samples:
    """A smooth circular signal at twice the rate."""
    doubled = np.empty(2 * y.size, y.dtype)
    doubled[::2] = y
    doubled[1::2] = _CUBIC_MIDPOINTS(y)
    return doubled
