"""Shift-invariant ways to split a circular signal into bands, and to add the bands up again.

Both are Parseval frames: `merge(split(y))` is y less its coarsest part, and white noise of
variance 1 gives each band a variance equal to its share of the spectrum.

A `thinned` frame samples narrow bands less densely. That gives up exact shift invariance for a
cost of about five coefficients a sample.

All bands lie end to end in one array. A few long operations let threads share the work, where many
short ones would queue for the interpreter lock.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, Protocol

import numpy as np
import pywt
import scipy
from numpy.typing import NDArray

# float32 or float64, kept throughout.
Samples = NDArray[Any]

NARROW = "narrow"
_NARROW_BANDS = 32
_DENSE_LEVELS = 4


class Frame(Protocol):
    # The number of coefficients in each band.
    lengths: list[int]

    def split(self, y: Samples) -> Samples: ...

    def merge(self, coefficients: Samples) -> Samples:
        """It may overwrite the coefficients."""


def make_frame(name: str, size: int, thinned: bool) -> Frame:
    return NarrowBands(size, thinned) if name == NARROW else Undecimated(name, size, thinned)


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
    def reach(self) -> int:
        return (self.taps.size - 1) * self.spacing

    @cached_property
    def transposed(self) -> "_Filter":
        return _Filter(self.taps[::-1], self.spacing, self.reach - self.lead)

    @cached_property
    def _taps_by_size(self) -> dict[int, Samples]:
        return {4: self.taps.astype(np.float32), 8: self.taps}

    def __call__(self, wrapped: Samples, margin: int, out: Samples | None = None) -> Samples:
        """Filter a signal that `_wrapped` has extended by `margin`."""
        step = wrapped.itemsize
        taps = self._taps_by_size[step]
        shape, strides = (taps.size, wrapped.size - 2 * margin), (self.spacing * step, step)
        shifted = np.ndarray(shape, wrapped.dtype, wrapped, (margin - self.lead) * step, strides)
        if taps.size == 2:
            # Haar's taps are ±1/2.
            out = (np.add if taps[0] == taps[1] else np.subtract)(shifted[0], shifted[1], out=out)
            out *= taps[0]
            return out
        # order="F" keeps the long axis innermost, which is several times faster.
        return np.einsum("k,kn->n", taps, shifted, order="F", out=out)

    def of(self, y: Samples) -> Samples:
        return self(_wrapped(y, self.reach), self.reach)


_CUBIC_MIDPOINTS = _Filter(np.array([-1, 9, 9, -1]) / 16, spacing=1, lead=1)


def _wrapped(y: Samples, margin: int) -> Samples:
    turns, rest = divmod(margin, y.size)
    return np.concatenate([y[y.size - rest :], *[y] * (2 * turns + 1), y[:rest]])


class Undecimated:
    """The undecimated wavelet transform, finest level first, centred in time, for any length."""

    def __init__(self, wavelet: str, size: int, thinned: bool) -> None:
        filters = pywt.Wavelet(wavelet)
        low, high = np.array([filters.rec_lo, filters.rec_hi]) / np.sqrt(2)
        self.lengths: list[int] = []
        # For each level: its two filters, its place in the array, and whether it halves its input.
        self._levels: list[tuple[_Filter, _Filter, slice, bool]] = []
        spacing = 1
        for level in range(size.bit_length() - 1):
            halve = thinned and level >= _DENSE_LEVELS and size % 2 == 0
            if halve:
                size, spacing = size // 2, spacing // 2
            place = slice(sum(self.lengths), sum(self.lengths) + size)
            pair = _Filter.centred(low, spacing), _Filter.centred(high, spacing)
            self._levels.append((*pair, place, halve))
            self.lengths.append(size)
            spacing *= 2

    def split(self, y: Samples) -> Samples:
        coefficients = np.empty(sum(self.lengths), y.dtype)
        for low, high, place, halve in self._levels:
            wrapped = _wrapped(y[::2] if halve else y, low.reach)
            high(wrapped, low.reach, out=coefficients[place])
            y = low(wrapped, low.reach)
        return coefficients

    def merge(self, coefficients: Samples) -> Samples:
        y = np.zeros(self.lengths[-1], coefficients.dtype)
        for low, high, place, halve in reversed(self._levels):
            y = low.transposed.of(y)
            y += high.transposed.of(coefficients[place])
            if halve:
                y, coarse = np.empty(2 * y.size, y.dtype), y
                y[::2], y[1::2] = coarse, _CUBIC_MIDPOINTS.of(coarse)
        return y


class NarrowBands:
    """Overlapping bands whose width grows as √frequency: rhythms and chirps are sparse in them.

    A band is its analytic signal, with real and imaginary parts interleaved.
    """

    def __init__(self, size: int, thinned: bool) -> None:
        self._size = size
        position = _NARROW_BANDS * np.sqrt(np.arange(size // 2 + 1) / (size / 2))
        bins, places, gains = [], [], []
        lengths: list[int] = []
        for centre in range(_NARROW_BANDS, -1, -1):
            inside = 1 + np.flatnonzero(np.abs(position[1:] - centre) < 0.999999)
            if inside.size:
                length = size
                while thinned and length % 2 == 0 and length // 2 >= inside.size:
                    length //= 2
                bins.append(inside)
                places.append(sum(lengths) + inside % length)
                gains.append(np.cos(np.pi / 2 * (position[inside] - centre)))
                lengths.append(length)
        self.lengths = [2 * length for length in lengths]
        self._bins, self._places, self._gains = map(np.concatenate, (bins, places, gains))
        self._runs = [(len(list(run)), length) for length, run in groupby(lengths)]

    def split(self, y: Samples) -> Samples:
        spectrum = scipy.fft.rfft(y, norm="forward")
        bands = np.zeros(sum(self.lengths) // 2, spectrum.dtype)
        bands[self._places] = spectrum[self._bins] * (2 * self._gains).astype(y.dtype)
        return self._each_band(scipy.fft.ifft, bands).view(y.dtype)

    def merge(self, coefficients: Samples) -> Samples:
        bands = coefficients.view(np.result_type(coefficients, np.complex64))
        parts = self._each_band(scipy.fft.fft, bands)[self._places]
        spectrum = np.empty(self._size // 2 + 1, bands.dtype)
        spectrum.real = np.bincount(self._bins, parts.real * self._gains)
        spectrum.imag = np.bincount(self._bins, parts.imag * self._gains)
        return scipy.fft.irfft(spectrum, self._size, norm="forward") / 2

    def _each_band(self, transform: Callable[..., Samples], bands: Samples) -> Samples:
        """Bands of one length are transformed together, in place."""
        start = 0
        for count, length in self._runs:
            rows = bands[start : start + count * length].reshape(count, length)
            # SciPy works in place where it can, and NumPy skips a copy onto itself.
            rows[:] = transform(rows, norm="forward", overwrite_x=True)
            start += rows.size
        return bands
