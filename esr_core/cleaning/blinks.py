"""Blinks: one wave that comes again and again, with one map over the scalp."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from esr_core.cleaning.background import calm_covariance, ridged
from esr_core.cleaning.blink_traits import cosines, is_blink
from esr_core.cleaning.octaves import CELLS
from esr_core.cleaning.repairs import Repair
from esr_core.cleaning.sites import Montage
from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise import NORMAL_QUARTILE

Peaks = NDArray[np.intp]

# Blinks are sought at so many samples a hop.
_STEP = 128
_HALF = _STEP // 2
_FEWEST = 3
# In SDs of the background: the blinks that are learnt from, and the smallest that count.
_CLEAR, _FAINT = 4.0, 2.5
# Chance makes as many troughs as peaks. Blinks make so many times more peaks.
_PEAKS_A_TROUGH = 2.5
_SHARE_OF_USUAL = 1 / 3
# Cosines with the usual blink's map and shape.
_LIKE_MAP, _LIKE_SHAPE = 0.5, 0.4
# A large ridge keeps the reader from cancelling blinks whose map differs a little.
_RIDGE = 0.5
_TAIL_HOPS = 1.5


@dataclass(frozen=True, eq=False)
class Blinks:
    """Their map, the times of their peaks in hops, and the usual blink scaled to each of them."""

    map: FloatArray
    hops: FloatArray
    pieces: list[Repair]


def find_blinks(rows: FloatArray, hop: int, inside: slice, montage: Montage) -> Blinks | None:
    """`rows` are padded to whole hops, and `inside` are the samples of the recording."""
    search = _Search(rows, hop, inside, montage)
    for seed in search.seeds():
        if found := search.grown_from(seed):
            return search.fitted(*found)
    return None


class _Search:
    """Blinks stand out most in the narrow band, and show their shape in the wide one."""

    def __init__(self, rows: FloatArray, hop: int, inside: slice, montage: Montage) -> None:
        size = rows.shape[1] // hop * _STEP
        spectrum = scipy.fft.rfft(rows, norm="forward")[:, : size // 2 + 1]
        hertz = np.arange(spectrum.shape[1]) * _STEP / size
        self._narrow, self._wide = (
            scipy.fft.irfft(spectrum * _passing(hertz, low, high), size, norm="forward")
            for low, high in ((1, 10), (0.2, 24))
        )
        self._hop, self._montage = hop, montage
        first = inside.start * _STEP // hop
        self._inside = slice(first, first + (inside.stop - inside.start) * _STEP // hop // 8 * 8)
        cells = self._narrow[:, self._inside].reshape(len(rows), -1, _STEP // CELLS)
        self._covariance = calm_covariance(cells[:, :, ::4], centre=4)[0]
        self._precision = np.linalg.inv(ridged(self._covariance, _RIDGE))

    def seeds(self) -> Iterator[FloatArray]:
        """Maps to start from: the model of a blink, then those that large peaks have in common."""
        if self._montage.is_known and len(self._narrow) > 2:
            model = np.zeros(len(self._narrow))
            model[self._montage.known] = self._montage.eye_fields[:, 0]
            yield from [model] * bool(model.any())
        sds = np.sqrt(self._covariance.diagonal())
        height = np.abs(self._narrow / np.maximum(sds, np.median(sds))[:, None]).max(axis=0)
        peaks = self._peaks(height, _CLEAR)
        maps = self._narrow[:, peaks] / np.linalg.norm(self._narrow[:, peaks], axis=0)
        alike = maps.T @ maps > 0.9
        for _ in range(4):
            if alike.sum(axis=0).max(initial=0) < _FEWEST:
                return
            group = alike[(alike @ np.sqrt(height[peaks])).argmax()].copy()
            alike[group] = alike[:, group] = False
            yield maps[:, group].mean(axis=1)

    def grown_from(self, scalp: FloatArray) -> tuple[FloatArray, Peaks] | None:
        """The map and the peaks, each refined from the other, if they are those of blinks."""
        wave, peaks = self._waves_like(scalp, _CLEAR)
        if peaks.size < _FEWEST:
            return None
        large = peaks[wave[peaks] >= min(np.median(wave[peaks]), np.sort(wave[peaks])[-_FEWEST])]
        shapes = _around(self._reader(scalp) @ self._wide, large, _HALF)
        shape = np.median(shapes / wave[large, None], axis=0)
        likeness = float(np.median(cosines(shapes, shape)))
        scalp = self._refined(scalp, wave, self._shaped(scalp, peaks, shape, large))

        wave, peaks = self._waves_like(scalp, _FAINT)
        usual = np.median(wave[large])
        peaks = self._shaped(scalp, peaks[wave[peaks] > _SHARE_OF_USUAL * usual], shape, large)
        troughs = self._peaks(-wave, 0.6 * usual)
        # A blink's own rebound is no trough.
        troughs = troughs[np.abs(troughs[:, None] - large).min(axis=1) > _HALF]
        if np.count_nonzero(wave[peaks] > 0.6 * usual) < _PEAKS_A_TROUGH * troughs.size:
            return None
        scalp = self._refined(scalp, wave, peaks)
        trace = self._reader(scalp) @ self._wide[:, self._inside]
        return (scalp, peaks) if is_blink(trace, shape, likeness, scalp, self._montage) else None

    def fitted(self, scalp: FloatArray, peaks: Peaks) -> Blinks:
        """The usual blink has only as much of its slow tails as the blinks agree on."""
        reader, reach, hop = self._reader(scalp), int(_TAIL_HOPS * _STEP), self._hop
        narrow = _around(reader @ self._narrow, peaks, _HALF // 2)
        pulse = np.median(narrow, axis=0)
        sizes = np.maximum(narrow @ pulse / (pulse @ pulse), 0.05)
        shapes = _around(reader @ self._wide, peaks, reach) / sizes[:, None]
        usual = _robust_mean(shapes, sizes)
        doubt = (np.median(np.abs(shapes - usual), axis=0) / NORMAL_QUARTILE) ** 2 / peaks.size
        power, doubt = scipy.ndimage.gaussian_filter1d([usual**2, doubt], _STEP / 10)
        usual *= np.maximum(1 - doubt / power, 0) * np.minimum(1, 3 * np.hanning(usual.size))
        # A high-pass leaves a blink no area. Less than none comes of its neighbours' tails.
        usual -= min(usual.mean(), 0) * 2 * np.hanning(usual.size)
        # Straight lines between samples would leave corners at a high rate.
        dense = scipy.fft.irfft(scipy.fft.rfft(usual), 16 * usual.size) * 16
        times = (np.arange(dense.size) / 16 - reach) * hop / _STEP
        pieces, steps = [], np.arange(-int(_TAIL_HOPS * hop), int(_TAIL_HOPS * hop))
        for peak, size in zip(peaks * hop / _STEP, sizes, strict=True):
            wave = size * np.interp(steps - peak % 1, times, dense)
            pieces.append(Repair("blink", int(peak + steps[0]), scalp[:, None], wave[None]))
        return Blinks(scalp, peaks / _STEP, pieces)

    def _reader(self, scalp: FloatArray) -> FloatArray:
        """The mix of channels that passes this map whole, and least of the background."""
        weights = self._precision @ scalp
        return weights / (weights @ scalp)

    def _waves_like(self, scalp: FloatArray, sds: float) -> tuple[FloatArray, Peaks]:
        reader = self._reader(scalp)
        wave = reader @ self._narrow
        peaks = self._peaks(wave, sds * float(reader @ self._covariance @ reader) ** 0.5)
        return wave, peaks[cosines(self._narrow[:, peaks].T, scalp) > _LIKE_MAP]

    def _shaped(self, scalp: FloatArray, peaks: Peaks, shape: FloatArray, large: Peaks) -> Peaks:
        """The peaks that have the shape, or the large ones if too few do."""
        shapes = _around(self._reader(scalp) @ self._wide, peaks, _HALF)
        alike = peaks[cosines(shapes, shape) > _LIKE_SHAPE]
        return alike if alike.size >= _FEWEST else large

    def _refined(self, scalp: FloatArray, wave: FloatArray, peaks: Peaks) -> FloatArray:
        pulse = np.median(_around(wave, peaks, _HALF // 2), axis=0)
        maps = _around(self._narrow, peaks, _HALF // 2) @ pulse
        sizes = np.abs(self._reader(scalp) @ maps)
        scalp = _robust_mean(maps.T / sizes[:, None], sizes)
        return scalp / np.abs(scalp).max()

    def _peaks(self, y: FloatArray, height: float) -> Peaks:
        tops = np.flatnonzero((y > height) & (y == scipy.ndimage.maximum_filter1d(y, _HALF)))
        return tops[(tops >= self._inside.start) & (tops < self._inside.stop)]


def _passing(hertz: FloatArray, low: float, high: float) -> FloatArray:
    return hertz**4 / (hertz**4 + low**4) / (1 + (hertz / high) ** 8)


def _robust_mean(rows: FloatArray, sizes: FloatArray) -> FloatArray:
    """Small blinks count for less, and so do values far from the median."""
    distance = np.abs(rows - np.median(rows, axis=0))
    spread = 3 * np.median(distance, axis=0) + 1e-9 * np.abs(rows).max()
    weights = np.minimum(sizes, np.median(sizes))[:, None] ** 2 / (1 + (distance / spread) ** 4)
    return (weights * rows).sum(axis=0) / weights.sum(axis=0)


def _around(y: FloatArray, peaks: Peaks, reach: int) -> FloatArray:
    return y[..., peaks[:, None] + np.arange(-reach, reach + 1)]
