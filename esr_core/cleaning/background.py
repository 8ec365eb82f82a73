"""The ongoing EEG in each band, learnt from the calm moments. It plays the part of the noise."""

from dataclasses import dataclass

import numpy as np

from esr_core.cleaning.octaves import CELLS, Octaves, blurred, on_cells
from esr_core.support.checks import FloatArray

RIDGE = 0.02
POOL = 3.0
CALM_Q = 0.25
CALM_X = 1.5
CALM_C = 3.0
CYCLES = 2.0
SHORT = 0.3
_ROUNDS = 3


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


def learn_background(rows: FloatArray, octaves: Octaves, inside: slice) -> list[Band]:
    """`inside` are the cells that hold the recording and not its padding."""
    bands = octaves.split(rows)
    floor = 1e-12 * max(np.mean(band[:, ::4] ** 2) for band in bands)
    calm = [
        _calm_covariance(band, step, centre, inside, floor)
        for band, step, centre in zip(bands, octaves.steps, octaves.centres, strict=True)
    ]
    shapes = np.array([each / each.trace() for each, _ in calm])
    learnt = []
    for index, (own, seconds) in enumerate(calm):
        centre, step = octaves.centres[index], octaves.steps[index]
        # A slow band has too few waves of its own, so it borrows the pattern of faster ones.
        own_share = 1 / (1 + POOL * len(rows) / (seconds * centre * 1.5))
        faster = shapes[index : index + 3].mean(axis=0) * own.trace()
        covariance = _ridged(own_share * own + (1 - own_share) * faster, floor)
        precision = np.linalg.inv(covariance)
        energy = _energy(bands[index], precision, step, centre)
        excess = energy / (
            np.quantile(energy[inside], CALM_Q) * (1 + 0.7 / np.sqrt(len(rows))) + 1e-9
        )
        learnt.append(Band(centre, step, bands[index], covariance, precision, excess))
    return learnt


def _calm_covariance(
    band: FloatArray, step: int, centre: float, inside: slice, floor: float
) -> tuple[FloatArray, float]:
    skip = max(1, step // CELLS // 3)
    some = band.reshape(len(band), -1, step // CELLS)[:, inside, ::skip]
    step, some = CELLS * some.shape[2], some.reshape(len(band), -1)
    precision = np.diag(1 / (np.median(np.abs(some[:, ::3]), axis=1) ** 2 + floor))
    for _ in range(_ROUNDS):
        energy = _energy(some, precision, step, centre * 0.7)
        calm = energy <= np.quantile(energy, CALM_Q) * (CALM_X + CALM_C / np.sqrt(len(band)))
        chosen = some[:, np.repeat(calm, step // CELLS)]
        covariance = chosen @ chosen.T / chosen.shape[1] + floor * np.eye(len(band))
        precision = np.linalg.inv(_ridged(covariance, floor))
    return covariance, calm.sum() / CELLS


def _energy(band: FloatArray, precision: FloatArray, step: int, centre: float) -> FloatArray:
    return blurred(on_cells(np.einsum("cn,cn->n", precision @ band, band), step), _seconds(centre))


def _seconds(centre: float) -> float:
    return min(max(CYCLES / centre, SHORT), 2.0)


def _ridged(covariance: FloatArray, floor: float) -> FloatArray:
    return covariance + (RIDGE * covariance.diagonal().mean() + floor) * np.eye(len(covariance))
