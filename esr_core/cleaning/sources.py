"""The few sources that stand out from the background, in windows of two hops."""

from collections.abc import Container, Iterable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from esr_core.cleaning.background import Band
from esr_core.cleaning.blinks import Blinks
from esr_core.cleaning.octaves import CELLS, taper
from esr_core.support.checks import FloatArray

# A window is searched if some band nearby has so many times the background's energy.
_ACTIVE, _ACTIVE_BY_CHANCE = 2.0, 4.0
# A source has so many times the power that chance gives the strongest direction.
_BEYOND_CHANCE = 2.2
_MOST_SOURCES = 10
# Neighbouring channels are so alike that even a dense cap has about this many directions.
_MOST_DIRECTIONS = 24
_SAMPLES_A_CELL = 8
# Enough to part a brain event from an artefact. More split artefacts into brain-like parts.
_ROTATIONS = 2
# A map is taken for one electrode if what is left over is within so many times its own error.
_MISFIT = 3.0
# The blink's map joins the windows within so many hops of a blink.
_BLINK_REACH = 1.3
# Fast bands have more coefficients to learn a map from, so they count for a little more.
_TILT = 0.35


@dataclass(frozen=True, eq=False)
class Sources:
    """A row for each source in each window, which is centred on hop `at`.

    `maps` peak at ±1. `scores[b]` are the coefficients of band b, in units of `sds[:, b]`, which is
    how much of the background comes with them.
    """

    at: NDArray[np.intp]
    maps: FloatArray
    is_blink: NDArray[np.bool_]
    scores: list[FloatArray]
    sds: FloatArray


def find_sources(
    bands: list[Band], hops: Iterable[int], blinks: Blinks | None, loud: Container[int]
) -> Sources | None:
    """The windows at the `loud` hops are searched even if the channels together seem calm."""
    windows, found = _Windows(bands), []
    for at in hops:
        blinking = blinks is not None and (np.abs(blinks.hops - at) < _BLINK_REACH).any()
        if blinking or at in loud or windows.is_active(at):
            maps = windows.maps(at, blinks.map if blinks and blinking else None)
            if count := maps.shape[1]:
                is_blink = blinking & (np.arange(count) == 0)
                found.append((np.full(count, at), maps.T, is_blink, *windows.read(at, maps)))
    if not found:
        return None
    centres, maps, is_blink, sds, *scores = map(np.concatenate, zip(*found, strict=True))
    return Sources(centres, maps, is_blink, scores, sds)


class _Windows:
    """Pools the bands, since a source has the same map in all. Cells that stand out count most."""

    def __init__(self, bands: list[Band]) -> None:
        self._bands, count = bands, len(bands[0].samples)
        excess = np.array([band.excess for band in bands])
        centres = np.array([band.centre for band in bands])[:, None]
        self._active = excess.max(axis=0) > _ACTIVE + _ACTIVE_BY_CHANCE / np.sqrt(count)
        self._weights = np.maximum(1 - 1 / np.maximum(excess, 1), 0.02) * centres**_TILT
        self._precisions = np.array([band.precision for band in bands])
        self._covariances = np.array([band.covariance / band.covariance.trace() for band in bands])
        columns = []
        for band, weights in zip(bands, self._weights, strict=True):
            some = band.by_cell(_SAMPLES_A_CELL)
            scale = np.sqrt(weights / band.covariance.trace() / some.shape[2])
            columns.append(some * scale[:, None])
        self._columns = np.concatenate(columns, axis=2)
        # How many cells it takes for one independent coefficient.
        self._cells_each = np.maximum(CELLS / (1.5 * centres), 1 / _SAMPLES_A_CELL)

    def is_active(self, at: int) -> bool:
        return bool(self._active[(2 * at - 3) * CELLS // 2 : (2 * at + 3) * CELLS // 2].any())

    def maps(self, at: int, blink: FloatArray | None) -> FloatArray:
        """A column for each source. The blink's comes first, if it is given."""
        cells, count = slice((at - 1) * CELLS, (at + 1) * CELLS), len(self._columns)
        weights = self._weights[:, cells] * np.sqrt(taper(CELLS))
        x = (self._columns[:, cells] * taper(CELLS)[:, None] ** 0.25).reshape(count, -1)
        background = np.tensordot(weights.sum(axis=1), self._covariances, 1)
        independent = weights.sum() ** 2 / (weights**2 * self._cells_each).sum()
        by_chance = (1 + np.sqrt(min(count - 1, _MOST_DIRECTIONS) / independent)) ** 2

        # From here on, maps are in coordinates in which the background is white.
        root = np.linalg.cholesky(background)
        whitener = scipy.linalg.lapack.dtrtri(root, lower=1)[0]
        x = whitener @ x
        top = max(count - _MOST_SOURCES, 0), count - 1
        ratios, axes = scipy.linalg.eigh(x @ x.T, subset_by_index=top, check_finite=False)
        stand_out = ratios > _BEYOND_CHANCE * by_chance
        axes, sizes = axes[:, stand_out], np.sqrt(ratios[stand_out])
        white = axes * sizes @ _sparser_rotation(axes.T @ x / sizes[:, None])
        white = _with_electrodes(white, _units(whitener), _MISFIT * count / independent)
        if blink is not None:
            white = _with_blink(_units(white), _units(whitener @ blink))
        maps = root @ white
        return maps / np.abs(maps).max(axis=0, initial=0)

    def read(self, at: int, maps: FloatArray) -> list[FloatArray]:
        """The SDs, then each band's scores. Each source is read so that the others cancel."""
        weighted = (self._precisions @ maps).transpose(0, 2, 1)
        noise = np.linalg.inv(weighted @ maps * (1 + 1e-3 * np.eye(maps.shape[1])))
        sds = np.sqrt(noise.diagonal(axis1=1, axis2=2))
        readers = noise @ weighted / sds[:, :, None]
        return [sds.T] + [
            reader @ band.samples[:, (at - 1) * band.step : (at + 1) * band.step]
            for reader, band in zip(readers, self._bands, strict=True)
        ]


def _sparser_rotation(y: FloatArray) -> FloatArray:
    """Sources have sparse coefficients, and their mixtures less so."""
    rotation = np.eye(len(y))
    for _ in range(_ROTATIONS if len(y) > 1 else 0):
        turned = rotation.T @ y
        left, _, right = np.linalg.svd(y @ (turned * turned * turned).T)
        rotation = left @ right
    return rotation


def _with_electrodes(maps: FloatArray, electrodes: FloatArray, misfit: float) -> FloatArray:
    """A map that is one electrode's within its error becomes exactly that, and spares the rest."""
    powers = (maps**2).sum(axis=0)
    shares = (electrodes.T @ maps) ** 2 / powers
    for source, electrode in enumerate(shares.argmax(axis=0)):
        share = shares[electrode, source]
        if share > max(0.7, 1 - misfit / powers[source]) and share == shares[electrode].max():
            maps[:, source] = electrodes[:, electrode]
    return maps


def _with_blink(maps: FloatArray, blink: FloatArray) -> FloatArray:
    """The blink's map, in place of the source that stands for it, if one does."""
    parts = np.linalg.lstsq(maps, blink, rcond=None)[0]
    if np.sum((maps @ parts) ** 2) > 0.5:
        maps = np.delete(maps, np.abs(parts * (blink @ maps)).argmax(), axis=1)
    return np.column_stack([blink, maps])


def _units(columns: FloatArray) -> FloatArray:
    return columns / np.linalg.norm(columns, axis=0)
