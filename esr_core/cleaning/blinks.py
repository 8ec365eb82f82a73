"""Blinks: waves of one shape that come again and again with one map over the scalp."""

from dataclasses import dataclass

import numpy as np
import scipy

from esr_core.cleaning.background import Band
from esr_core.cleaning.octaves import Octaves
from esr_core.cleaning.sites import Montage
from esr_core.support.checks import FloatArray

STEP = 64
HEIGHT = 4.0
ALIKE = 0.9
LOAD = 0.3
SEEN = 4.0
DEBUG = None


@dataclass(frozen=True, eq=False)
class Blinks:
    """`times` are in hops."""

    map: FloatArray
    times: FloatArray


def find_blinks(
    bands: list[Band], octaves: Octaves, montage: Montage, inside: slice
) -> Blinks | None:
    rows = _between(bands, octaves, 2, 8)
    wide = _between(bands, octaves, 0.5, 16)
    covariance = sum(band.covariance for band in bands if 2 <= band.centre <= 8)
    sds = np.sqrt(np.diagonal(covariance))
    size = np.abs(rows / np.maximum(sds, np.median(sds))[:, None]).max(axis=0)
    peaks = _peaks(size, HEIGHT, inside)
    maps = rows[:, peaks] / np.linalg.norm(rows[:, peaks], axis=0)
    alike = maps.T @ maps > ALIKE
    loaded = covariance + LOAD * np.mean(sds**2) * np.eye(len(rows))
    for _ in range(4):
        if not alike.any():
            break
        group = alike[(alike @ np.sqrt(size[peaks])).argmax()].copy()
        alike[group] = alike[:, group] = False
        if group.sum() < 3:
            continue
        scalp = maps[:, group] @ np.minimum(size[peaks[group]], np.median(size[peaks[group]]))
        scalp /= np.abs(scalp).max()
        reader = np.linalg.solve(loaded, scalp)
        reader /= reader @ scalp
        shapes = _shapes(reader @ wide, peaks[group])
        shape = np.median(shapes / np.linalg.norm(shapes, axis=1, keepdims=True), axis=0)
        if _is_blink(shape, shapes, scalp, montage):
            wave = reader @ rows
            times = _peaks(wave / np.sqrt(reader @ covariance @ reader), SEEN, inside)
            fits = _cosines(_shapes(reader @ wide, times), shape) > 0.6
            mapped = _cosines(rows[:, times].T, scalp) > 0.7
            return Blinks(scalp, times[fits & mapped] / STEP)
    return None


def _between(bands: list[Band], octaves: Octaves, low: float, high: float) -> FloatArray:
    from esr_core.cleaning.octaves import make_octaves

    slow = make_octaves(2 * STEP, octaves.hops)
    parts = [
        band.samples
        if band is not None and low <= centre <= high and band.step == step
        else np.zeros((len(bands[0].samples), step * octaves.hops))
        for centre, step, band in zip(
            slow.centres, slow.steps, [*bands, None, None, None], strict=False
        )
    ]
    return slow.merge(parts)[:, ::2]


def _peaks(y: FloatArray, height: float, inside: slice) -> np.ndarray:
    tops = np.flatnonzero((y > height) & (y == scipy.ndimage.maximum_filter1d(y, STEP * 5 // 8)))
    return tops[(tops >= inside.start * 4) & (tops < inside.stop * 4)]


def _shapes(y: FloatArray, peaks: np.ndarray) -> FloatArray:
    return y[peaks[:, None] + np.arange(-STEP // 2, STEP // 2 + 1)]


def _cosines(rows: FloatArray, other: FloatArray) -> FloatArray:
    return rows @ other / np.linalg.norm(rows, axis=1) / np.linalg.norm(other)


def _is_blink(shape: FloatArray, shapes: FloatArray, scalp: FloatArray, montage: Montage) -> bool:
    top = shape[STEP // 2]
    width = np.clip(4 * shape / top - 1.5, 0, 1).sum() / STEP
    trough = -shape.min() / top
    same = np.median(_cosines(shapes, shape))
    sharp = np.linalg.norm(np.diff(shape[STEP // 2 - 8 : STEP // 2 + 9], 2)) / top
    fit = np.nan
    if montage.is_known:
        field, seen = montage.eye_fields[:, 0], scalp[montage.known]
        fit = abs(_cosines(seen[None], field)[0])
        if len(seen) > 2:
            centred = _cosines((seen - seen.mean())[None], field - field.mean() + 1e-12)
            fit = max(fit * (len(seen) < 8), abs(centred[0]))
    if DEBUG is not None:
        DEBUG.append(
            {
                "n": len(shapes),
                "w": width,
                "t": trough,
                "same": same,
                "sharp": sharp,
                "fit": fit,
                "med": np.median(abs(scalp)),
            }
        )
    if montage.is_known and len(seen) >= 8:
        return bool(
            fit > 0.88 and 0.055 <= width <= 0.45 and trough < 0.7 and same > 0.6 and sharp < 0.9
        )
    shaped = 0.065 <= width <= 0.3 and trough < 0.55 and same > 0.7 and sharp < 0.6
    if montage.is_known:
        return bool(shaped and fit > 0.9 and np.abs(field).max() > (0.2 if len(seen) > 2 else 0.45))
    return bool(shaped)
