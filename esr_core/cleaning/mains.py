"""Mains hum: finding it, and a notch that removes it."""

import math
from dataclasses import dataclass

import numpy as np

from esr_core.cleaning.spectra import MAINS, Spectrum
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import BoolArray, find_holes

WIDTH_HZ = 1.5
HARMONICS = 5
_HUM_RATIO = 2
# Hum is strong at so many times the usual step between samples.
_STRONG_HUM = 3
# Within so many Hz of strong hum, what has so many times the usual power is hum too.
_WIDE_HZ, _BURST_POWER = 12, 6
# Usual values are taken from every so many samples. A prime is out of step with the hum.
_SAMPLED = 13


@dataclass(frozen=True)
class Hum:
    """A line at `frequency` Hz, `decibels` above the spectrum around it."""

    frequency: int
    decibels: float


def find_hum(power: Spectrum) -> Hum | None:
    """The stronger of the lines at 50 and 60 Hz, if one stands clear of chance."""
    found = []
    for frequency in MAINS:
        if not notched_frequencies(frequency, 2 * power.frequencies[-1]).size:
            continue
        distance = np.abs(power.frequencies - frequency)
        line = power.density[distance <= 0.6]
        around = power.density[(distance >= 2) & (distance <= 6)]
        if line.size and around.size >= 4 and (level := np.median(around)) > 0:
            ratio = line.max() / level
            if ratio > max(_HUM_RATIO, power.chance_ratio):
                found.append(Hum(frequency, 10 * math.log10(ratio)))
    return max(found, key=lambda hum: hum.decibels, default=None)


def notched_frequencies(mains: int, rate: float) -> FloatArray:
    """The mains frequency and those of its harmonics that the rate can hold."""
    frequencies = mains * np.arange(1.0, HARMONICS + 1)
    return frequencies[frequencies < rate / 2 - WIDTH_HZ / 2]


def notch(y: FloatArray, rate: float, mains: int) -> FloatArray:
    """`y` through second-order notches, forwards and backwards, so that nothing is delayed.

    Missing and flat stretches stay as they are. The hum is first continued into them and past
    both ends, because a notch rings wherever hum starts or stops.
    """
    from scipy.signal import iirnotch, sosfiltfilt

    frequencies = notched_frequencies(mains, rate)
    holes = find_holes(y)
    if not frequencies.size or y.size < rate / mains or (holes is not None and holes.all()):
        return y
    second = math.ceil(rate)
    missing = np.pad(np.zeros(y.size, bool) if holes is None else holes, second, constant_values=1)
    padded = np.pad(y, second, mode="edge")
    if holes is not None:
        known = np.flatnonzero(~missing)
        padded[missing] = np.interp(np.flatnonzero(missing), known, padded[known])
    _continue_hum(padded, missing, 2 * np.pi * frequencies / rate, second)
    sections = [np.concatenate(iirnotch(f, f / WIDTH_HZ, fs=rate)) for f in frequencies]
    filtered: FloatArray = sosfiltfilt(sections, padded, padtype=None)[second:-second]
    if holes is not None:
        filtered[holes] = y[holes]
    return filtered


def without_hum(y: FloatArray, rate: float, mains: int) -> FloatArray:
    """The notch, widened wherever strong hum jumps in size or phase, as when samples are lost."""
    from scipy import fft, ndimage

    notched = notch(y, rate, mains)
    steps, some = np.diff(notched, prepend=notched[0]), slice(None, None, _SAMPLED)
    hum = np.median(np.abs(y[some] - notched[some]))
    if y.size < rate or hum <= _STRONG_HUM * np.median(np.abs(steps[some])):
        return notched
    size = fft.next_fast_len(y.size + round(rate), real=True)
    hertz = fft.rfftfreq(size, 1 / rate)[1:]
    # Filtering the steps, and summing them again, keeps the offset from ringing at the ends.
    gain = np.exp(-(((hertz - mains) / _WIDE_HZ) ** 4)) / (1 - np.exp(-2j * np.pi * hertz / rate))
    near = fft.irfft(fft.rfft(steps, size) * np.append(0, gain), size)[: y.size]
    power = ndimage.uniform_filter1d(near**2, round(rate / _WIDE_HZ))
    allowed = _BURST_POWER * np.median(power[some]) + (1e-6 * hum) ** 2
    return notched - near * (1 - allowed / np.maximum(power, allowed))


def _continue_hum(y: FloatArray, missing: BoolArray, angles: FloatArray, second: int) -> None:
    """Fill each half second's missing samples from a fit to the known samples nearest to them."""
    half = second // 2
    block_starts = np.arange(0, y.size, half)
    for start in block_starts[np.logical_or.reduceat(missing, block_starts)]:
        wanted = start + np.flatnonzero(missing[start : start + half])
        first = max(0, start - second)
        known = first + np.flatnonzero(~missing[first : start + half + second])
        if known.size < second / 5:
            continue
        distance = np.maximum(wanted[0] - known, known - wanted[-1])
        known = np.sort(known[np.argsort(distance, kind="stable")[:half]])
        waves = _waves(known - start, angles)
        trend = np.vander((known - known.mean()) / half, 3)
        weights = np.linalg.lstsq(np.hstack([waves, trend]), y[known], rcond=1e-3)[0][:-3]
        rest = np.interp(wanted, known, y[known] - waves @ weights)
        y[wanted] = rest + _waves(wanted - start, angles) @ weights


def _waves(steps: np.ndarray, angles: FloatArray) -> FloatArray:
    phases = np.outer(steps, angles)
    return np.hstack([np.cos(phases), np.sin(phases)])
