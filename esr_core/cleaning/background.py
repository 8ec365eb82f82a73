"""The ongoing EEG in each band, learnt from the calm moments. It plays the part of the noise."""

from dataclasses import dataclass

import numpy as np
import scipy

from esr_core.cleaning.octaves import CELLS, Octaves, blurred, on_cells
from esr_core.support.checks import FloatArray

# A moment is calm if its energy is not much above this quantile. Few channels vary more.
_CALM_QUANTILE, _CALM_TIMES, _CALM_BY_CHANCE = 0.25, 1.5, 3.0
_ROUNDS = 3
_RIDGE = 0.008
# A band trusts its own covariance by half once it has so many coefficients for each channel.
_COEFFICIENTS_A_CHANNEL = 3.0
# Where artefacts crowd, no slow direction is taken to exceed the faster bands' pattern by more.
_CROWDED_LIMIT = 4.0
# No band is taken to be quieter than this, where the whole signal has a variance of about 1.
_FLOOR = 1e-6


@dataclass(frozen=True, eq=False)
class Band:
    """`excess` is the energy in each cell, in units of the background's."""

    centre: float
    step: int
    samples: FloatArray
    covariance: FloatArray
    precision: FloatArray
    excess: FloatArray

    @property
    def seconds(self) -> float:
        return _seconds(self.centre)

    def by_cell(self, most: int) -> FloatArray:
        return _by_cell(self.samples, self.step, most)


def learn_background(
    rows: FloatArray, octaves: Octaves, inside: slice, *, crowded: bool
) -> list[Band]:
    """`inside` are the cells that hold the recording and not its padding.

    If it is `crowded` with artefacts, even its calmest moments hold their slow tails.
    """
    bands = list(zip(octaves.centres, octaves.steps, octaves.split(rows), strict=True))
    calm = [calm_covariance(_by_cell(y, step, 2)[:, inside], centre) for centre, step, y in bands]
    patterns = np.array([own / own.trace() for own, _ in calm])
    middle = ridged(patterns[(octaves.centres == 8) | (octaves.centres == 16)].mean(axis=0), 0.05)
    learnt = []
    for index, (centre, step, samples) in enumerate(bands):
        own, seconds = calm[index]
        if crowded and centre < 8:
            own = _limited(own, middle)
        # A slow band has too few waves of its own, so it borrows the pattern of faster ones.
        borrowed = 1 / (1 + 1.5 * centre * seconds / (_COEFFICIENTS_A_CHANNEL * len(rows)))
        faster = patterns[index : index + 3].mean(axis=0) * own.trace()
        # Choosing calm moments understates the variance, most of all with few channels.
        covariance = ridged(own + borrowed * (faster - own), _RIDGE) * (1 + 0.25 / len(rows))
        precision = np.asarray(np.linalg.inv(covariance), float)
        energy = _energy(_by_cell(samples, step, 6), precision, centre)
        usual = np.quantile(energy[inside], _CALM_QUANTILE) * (1 + 0.7 / np.sqrt(len(rows)))
        excess = np.zeros(energy.size)
        excess[inside] = energy[inside] / (usual + _FLOOR)
        learnt.append(Band(centre, step, samples, covariance, precision, excess))
    return learnt


def calm_covariance(cells: FloatArray, centre: float) -> tuple[FloatArray, float]:
    """Of channels × cells × samples: the calm cells' covariance, and their length in seconds."""
    count, cells = len(cells), np.ascontiguousarray(cells)
    precision = np.diag(1 / (np.median(np.abs(cells[:, ::2, 0]), axis=1) ** 2 + _FLOOR))
    for _ in range(_ROUNDS):
        energy = _energy(cells, precision, 0.7 * centre)
        times = _CALM_TIMES + _CALM_BY_CHANCE / np.sqrt(count)
        calm = energy <= times * np.quantile(energy, _CALM_QUANTILE)
        chosen = cells[:, calm].reshape(count, -1)
        covariance = chosen @ chosen.T / chosen.shape[1] + _FLOOR * np.eye(count)
        precision = np.linalg.inv(ridged(covariance, _RIDGE))
    return covariance, np.count_nonzero(calm) / CELLS


def usual_sd(bands: list[Band]) -> float:
    """The background's SD on a typical channel."""
    return float(np.sqrt(np.median(sum(band.covariance.diagonal() for band in bands))))


def ridged(covariance: FloatArray, share: float) -> FloatArray:
    return covariance + share * covariance.diagonal().mean() * np.eye(len(covariance))


def _limited(covariance: FloatArray, pattern: FloatArray) -> FloatArray:
    ratios, readers = scipy.linalg.eigh(covariance, pattern)
    maps = pattern @ readers
    return maps * np.minimum(ratios, _CROWDED_LIMIT * np.median(ratios)) @ maps.T


def _by_cell(band: FloatArray, step: int, most: int) -> FloatArray:
    """channels × cells × about `most` of each cell's samples."""
    return band.reshape(len(band), -1, step // CELLS)[:, :, :: max(1, step // CELLS // most)]


def _energy(cells: FloatArray, precision: FloatArray, centre: float) -> FloatArray:
    samples = cells.reshape(len(cells), -1)
    energy = np.einsum("cn,cn->n", precision @ samples, samples)
    return blurred(on_cells(energy, CELLS * cells.shape[2]), _seconds(centre))


def _seconds(centre: float) -> float:
    """How long it takes to judge a band's energy: about two of its waves."""
    return min(max(2 / centre, 0.3), 2.0)
