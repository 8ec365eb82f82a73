"""What a source's map over the scalp says of it. Maps are rows."""

import numpy as np

from esr_core.cleaning.background import Band, ridged
from esr_core.cleaning.blinks import Blinks
from esr_core.cleaning.sites import ENOUGH_CHANNELS, Montage
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import BoolArray

_ONE_ELECTRODE = 0.85
# How much of a map the eyes' fields must explain. Few channels are easier to fit.
_EYE_FIT, _EYE_FIT_OF_FEW = 0.8, 0.88


def roughness(maps: FloatArray, bands: list[Band], montage: Montage) -> FloatArray:
    """How unlike the background's own maps each is: 1 if random, and near 0 if smooth.

    It needs no positions. If the background itself is rough, as where channels are unrelated, it
    tells nothing, and only single electrodes count.
    """
    slow = sum(band.covariance / band.covariance.trace() for band in bands if band.centre <= 16)
    covariance = ridged(montage.to_electrodes @ slow @ montage.to_electrodes.T, 0.2)
    precision = np.linalg.inv(covariance)
    if np.median(precision.diagonal() * covariance.diagonal()) < 1.5:
        return on_one_electrode(maps).astype(float)
    unlikeness = np.einsum("sc,sc->s", maps @ precision, maps) / (maps**2).sum(axis=1)
    return unlikeness / precision.diagonal().mean()


def on_one_electrode(maps: FloatArray) -> BoolArray:
    squares = (maps - np.median(maps, axis=1, keepdims=True) * (maps.shape[1] > 3)) ** 2
    return squares.max(axis=1) > _ONE_ELECTRODE * squares.sum(axis=1)


def like_the_eyes(maps: FloatArray, montage: Montage, blinks: Blinks | None) -> BoolArray:
    if not montage.is_known or montage.known.sum() < 3:
        return np.zeros(len(maps), bool)
    fields, seen = montage.eye_fields, maps[:, montage.known]
    many = len(fields) >= ENOUGH_CHANNELS
    # Away from the brow, an upward glance looks like any frontal wave.
    fields = fields[:, np.abs(fields).max(axis=0) > [0.45, 0.2]]
    if many and blinks:
        fields = np.column_stack([fields, blinks.map[montage.known]])
    if many and not montage.is_bipolar:
        fields, seen = fields - fields.mean(axis=0), seen - seen.mean(axis=1, keepdims=True)
    explained = ((seen @ np.linalg.qr(fields)[0]) ** 2).sum(axis=1)
    return explained > (_EYE_FIT if many else _EYE_FIT_OF_FEW) * (seen**2).sum(axis=1)


def on_the_reference(maps: FloatArray) -> BoolArray:
    """What happens at the reference electrode shows alike on every channel."""
    return (maps.std(axis=1) < 0.1) & (maps.shape[1] >= ENOUGH_CHANNELS)


def likeness(maps: FloatArray) -> FloatArray:
    """The size of the cosine between each two maps."""
    units = maps / (np.linalg.norm(maps, axis=1, keepdims=True) + 1e-12)
    return np.abs(units @ units.T)
