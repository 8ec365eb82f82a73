"""The few sources that stand out from the background in one window of two seconds."""

import numpy as np
import scipy

from esr_core.cleaning.background import Band
from esr_core.cleaning.octaves import CELLS
from esr_core.support.checks import FloatArray

TILT = 0.5
EDGE = 1.5
MOST = 10
WPOW = 2
W0 = 1.0
SNAP = 3.0
SNAPCOS = 0.7
BCOS = 0.5


def taper(step: int) -> FloatArray:
    """Over two hops. Neighbouring windows add up to 1."""
    return np.sin(np.pi * (np.arange(2 * step) + 0.5) / (2 * step)) ** 2


def find_maps(
    bands: list[Band], hop: int, blink: FloatArray | None
) -> tuple[FloatArray, list[str]]:
    """Columns of maps for the window centred on `hop`, and which known map each is, if any."""
    count = len(bands[0].samples)
    columns, background, total, squares = [], np.zeros((count, count)), 0.0, 0.0
    for band in bands:
        excess = band.excess[(hop - 1) * CELLS : (hop + 1) * CELLS]
        weights = (
            np.sqrt(taper(CELLS))
            * np.maximum(1 - W0 / np.maximum(excess, 1e-9), 0.02) ** WPOW
            * band.centre**TILT
        )
        samples = band.samples[:, (hop - 1) * band.step : (hop + 1) * band.step]
        samples = samples.reshape(count, 2 * CELLS, -1)[:, :, :: max(1, band.step // CELLS // 8)]
        scale = band.covariance.trace()
        columns.append(
            (samples * np.sqrt(weights / scale / samples.shape[2])[:, None]).reshape(count, -1)
        )
        background += band.covariance * (weights.sum() / scale)
        total += weights.sum()
        squares += (weights**2).sum() * max(CELLS / (1.5 * band.centre), 1 / samples.shape[2])
    x, dof = np.hstack(columns), total**2 / squares
    ratios, readers = scipy.linalg.eigh(x @ x.T, background, check_finite=False)
    edge = (1 + np.sqrt(min(count, 24) / dof)) ** 2 if count > 1 else 1
    rank = min(int(np.count_nonzero(ratios > EDGE * edge)), MOST)
    strong, sizes = readers[:, count - rank :], np.sqrt(ratios[count - rank :])
    # From here on, maps are in coordinates in which the background is white.
    white = np.zeros((count, rank))
    white[count - rank :] = sizes[:, None] * _sparsest_rotation(strong.T @ x / sizes[:, None])
    known = [""] * rank
    if count > 1 and rank:
        atoms = readers.T / np.linalg.norm(readers, axis=1)
        power = (white**2).sum(axis=0)
        cosines = (atoms.T @ white) ** 2 / power
        for index, row in enumerate(cosines.argmax(axis=0)):
            misfit = (1 - cosines[row, index]) * power[index] * dof
            if (
                cosines[row, index] > SNAPCOS
                and misfit < SNAP * count
                and index == cosines[row].argmax()
            ):
                white[:, index], known[index] = atoms[:, row], "electrode"
    if blink is not None:
        atom = readers.T @ blink
        atom /= np.linalg.norm(atom)
        units = white / np.linalg.norm(white, axis=0)
        parts = np.linalg.lstsq(units, atom, rcond=None)[0] if rank else np.zeros(0)
        if rank and np.sum((units @ parts) ** 2) > BCOS:
            index = np.abs(parts * (units.T @ atom)).argmax()
            white[:, index], known[index] = atom, "blink"
        else:
            white, known = np.column_stack([white, atom]), [*known, "blink"]
    maps = background @ readers @ white
    return maps / np.abs(maps).max(axis=0, initial=0), known


def _sparsest_rotation(y: FloatArray) -> FloatArray:
    """Sources are sparse in the bands, and their mixtures less so."""
    rotation = np.eye(len(y))
    for _ in range(12 if len(y) > 1 else 0):
        turned = rotation.T @ y
        left, _, right = np.linalg.svd(y @ (turned * np.abs(turned) * np.abs(turned)).T)
        rotation = left @ right
    return rotation
