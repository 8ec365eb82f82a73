"""Whether a recurring wave is a blink, and not a spike or a K-complex."""

import numpy as np

from esr_core.cleaning.sites import ENOUGH_CHANNELS, Montage
from esr_core.support.checks import FloatArray

# In seconds, at half its height.
_NARROWEST, _WIDEST = 0.04, 0.45
# A map that matches the model so well needs less support from the shape.
_GOOD_FIT, _FAIR_FIT = 0.88, 0.75


def is_blink(shape: FloatArray, likeness: float, scalp: FloatArray, montage: Montage) -> bool:
    """`shape` is one second around the peak, and `likeness` its usual cosine with a single wave."""
    top = shape[shape.size // 2]
    width = np.count_nonzero(shape > top / 2) / shape.size
    # A spike is sharper than a blink, and a K-complex swings further back.
    power = np.abs(np.fft.rfft(shape * np.hanning(shape.size))) ** 2
    sharpness, trough = power[13:].sum() / power[3:].sum(), -shape.min() / top
    if not (_NARROWEST <= width <= _WIDEST and sharpness < 0.05 and trough < 0.7):
        return False
    typical = sharpness < 0.025 and likeness > (0.65 if trough < 0.55 else 0.95)
    if not montage.is_known:
        return bool(typical)
    fit, field = _fit(scalp[montage.known], montage), np.abs(montage.eye_fields[:, 0])
    if field.size >= ENOUGH_CHANNELS:
        return bool((fit > _GOOD_FIT and likeness > 0.55) or (fit > _FAIR_FIT and typical))
    return bool(typical and fit > _GOOD_FIT and field.max() > (0.2 if field.size > 2 else 0.45))


def cosines(rows: FloatArray, other: FloatArray) -> FloatArray:
    return rows @ other / (np.linalg.norm(rows, axis=-1) * np.linalg.norm(other) + 1e-300)


def _fit(seen: FloatArray, montage: Montage) -> float:
    """The cosine with the model. The reference may be anywhere, even on the brow."""
    field = montage.eye_fields[:, 0]
    fits = []
    # Blinks fall off more steeply on some heads.
    for model in (field, field * np.abs(field)):
        if seen.size < ENOUGH_CHANNELS:
            fits.append(cosines(seen, model))
        if seen.size > 2:
            fits.append(cosines(seen - seen.mean(), model - model.mean()))
    return float(np.abs(fits).max())
