"""Tests for noise that is not white, Gaussian and steady. docs/noise.md has their error rates."""

from functools import cached_property
from itertools import islice

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise import NORMAL_QUARTILE
from esr_core.wavelets.noise_floor import filtered_level, stretches_of, typical_spectrum
from esr_core.wavelets.octaves import octave_medians, quiet_octaves
from esr_core.wavelets.quiet import median, trimmed_mean
from esr_core.wavelets.spectrogram import (
    finest_details,
    periodograms,
    quick_median,
    windows,
    without_peaks,
)
from esr_core.wavelets.spikes import lone_spikes

_STRETCHES, _STRETCH = 32, 512
_WIDTHS = (32, 128)
# Steady noise scores about 3.
_CHANGE, _CHANCE = 9.5, 70.0
_BURST = np.log(8.0)
_TINY = 1e-300


class Survey:
    """The noise of one signal, judged on stretches spread over it."""

    def __init__(self, y: FloatArray) -> None:
        self._y = y
        self._stretches = stretches_of(y, _STRETCHES, _STRETCH)
        self._details = finest_details(self._stretches)

    @cached_property
    def variance(self) -> float:
        """The noise variance in the top octave."""
        return trimmed_mean(self._details.ravel() ** 2)

    @cached_property
    def is_coloured(self) -> bool:
        """Whether the floor of the top three octaves slopes, at all frequencies and all times."""
        spectrum, _ = typical_spectrum(self._stretches)
        floors = octave_medians(spectrum, 3)
        if not self._slopes(floors) and floors[0] < 2 * self.variance:
            return False
        floors = np.minimum(floors, list(islice(quiet_octaves(self._stretches), 3)))
        # So steep a rise is a smooth signal over a flat floor, unless it goes on to the top.
        lower, upper = map(median, np.array_split(spectrum[spectrum.size // 2 :], 2))
        return self._slopes(floors) and (floors[2] < 25 * floors[0] or lower > 2 * upper)

    @cached_property
    def is_white_at_most_times(self) -> bool:
        """Whether the top two octaves are level in most short windows, however loud each is."""
        power = periodograms(_windows(self._stretches, 32))
        ratios = (power[:, 4:8].mean(axis=1) + _TINY) / (power[:, 8:].mean(axis=1) + _TINY)
        return 0.5 < median(ratios) < 1.5

    @cached_property
    def is_filtered(self) -> bool:
        """Whether it is white noise that went through a low-pass filter."""
        return filtered_level(stretches_of(self._y)) is not None

    @cached_property
    def changes(self) -> bool:
        """Whether its level changes over time. A chirp can seem to, until its peaks are gone."""
        if not _level_changes(self._stretches, self._details):
            return False
        flattened = without_peaks(self._stretches)
        return _level_changes(flattened, finest_details(flattened))

    @cached_property
    def has_outliers(self) -> bool:
        """Whether many single samples stand far out. Peaks of signal tend to share a sign."""
        heights = lone_spikes(self._stretches, np.sqrt(self.variance))
        fewest = 3 if heights.min() < 0 < heights.max() else 5
        return bool(np.count_nonzero(heights) >= max(fewest, heights.size / 1000))

    @cached_property
    def is_counts(self) -> bool:
        """Whether these are whole numbers whose variance follows their mean, as Poisson's does."""
        head = self._y[: _STRETCHES * _STRETCH]
        if head.min() < 0 or (head % 1).any():
            return False
        means = _windows(head[None, 2:-3], 16).mean(axis=1)
        variances = _windows(finest_details(head[None]) ** 2, 16).mean(axis=1)
        order = np.argsort(means)
        low, high = order[: order.size // 2], order[-max(order.size // 5, 1) :]
        follows = [0.5 < median(variances[k] / means[k].clip(0.01)) < 1.8 for k in (order, high)]
        return all(follows) and means[high].mean() > 2 * means[low].mean()

    def _slopes(self, floors: FloatArray) -> bool:
        second, third = np.log((floors[1:] + _TINY) / (floors[0] + _TINY))
        # Pink noise gives log 8, and the second term allows for chance.
        limit = np.log(2.0) + 22 / np.sqrt(self._stretches.size)
        return bool(abs(second + third) > limit and min(second * np.sign(third), abs(third)) > 0.3)


def _level_changes(stretches: FloatArray, details: FloatArray) -> bool:
    for width in _WIDTHS:
        if details.shape[1] < 3 * width:
            break
        changes = _log_changes(_windows(stretches[:, 2:-3], width), _windows(details**2, width))
        usual = np.sort(changes**2)[: changes.size - int(0.06 * changes.size)]
        if (
            width * usual.mean() > _CHANGE + _CHANCE / changes.size
            or np.minimum(changes[1:], changes[:-1]).max() > _BURST
        ):
            return True
    return False


def _log_changes(samples: FloatArray, squares: FloatArray) -> FloatArray:
    """How far each window's log variance is from the usual, as far as two estimates agree.

    A spike raises the one over frequency, and a rhythm the one over time. Noise raises both.
    """
    power = periodograms(samples)
    typical = quick_median(squares) / NORMAL_QUARTILE**2
    levels = np.log(np.array([quick_median(power), typical]) + _TINY)
    # Loud windows count only if they look like noise: no spike, and as much power high as low.
    _, lower, *upper = (part.mean(axis=1) for part in np.array_split(power, 4, axis=1))
    is_noise = squares.mean(axis=1) <= 2.5 * typical
    is_noise &= lower <= 2 * sum(upper)
    levels -= quick_median(levels[:, is_noise] if is_noise.any() else levels)[:, None]
    changes = np.where(levels[0] * levels[1] > 0, np.abs(levels).min(axis=0), 0)
    return np.where(levels[0] > 0, changes * is_noise, -changes)


def _windows(rows: FloatArray, width: int) -> FloatArray:
    return windows(rows, width, step=width // 2)
