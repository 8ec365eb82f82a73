"""Whether a recurring wave is a blink, and not a spike or a K-complex."""

import numpy as np

from esr_core.cleaning.sites import ENOUGH_CHANNELS, Montage
from esr_core.support.checks import FloatArray

# In seconds, at half its height.
_NARROWEST, _WIDEST = 0.04, 0.45
# A map that matches the model so well needs less support from the shape.
_GOOD_FIT, _FAIR_FIT = 0.88, 0.75
# Some headsets filter out slow waves, which deepens a blink's trough by about the inverse of this.
_UNFILTERED_TROUGH = 0.6


def is_blink(
    trace: FloatArray, shape: FloatArray, likeness: float, scalp: FloatArray, montage: Montage
) -> bool:
    """`shape` is a second around the peaks of `trace`, and `likeness` its usual cosine with one."""
    top = shape[shape.size // 2]
    width = np.count_nonzero(shape > top / 2) / shape.size
    # A spike is sharper than a blink, and a K-complex swings further back.
    power = np.abs(np.fft.rfft(shape * np.hanning(shape.size))) ** 2
    sharpness, trough = power[13:].sum() / power[3:].sum(), -shape.min() / top
    if _lacks_slow_waves(trace, shape.size):
        trough *= _UNFILTERED_TROUGH
    if not (_NARROWEST <= width <= _WIDEST and sharpness < 0.05 and trough < 0.7):
        return False
    doubtful = trough > 0.55 and sharpness > 0.01
    typical = sharpness < 0.025 and likeness > (0.95 if doubtful else 0.65)
    if not montage.is_known:
        return bool(typical)
    fit, field = _fit(scalp[montage.known], montage), np.abs(montage.eye_fields[:, 0])
    if field.size >= ENOUGH_CHANNELS:
        return bool((fit > _GOOD_FIT and likeness > 0.55) or (fit > _FAIR_FIT and typical))
    return bool(typical and fit > _GOOD_FIT and field.max() > (0.2 if field.size > 2 else 0.45))


def cosines(rows: FloatArray, other: FloatArray) -> FloatArray:
    return rows @ other / (np.linalg.norm(rows, axis=-1) * np.linalg.norm(other) + 1e-300)


def _lacks_slow_waves(trace: FloatArray, second: int) -> bool:
    """Whether 1 Hz is usually weaker than 4 to 7 Hz. In sleep it never is."""
    frames = trace[: trace.size // (2 * second) * 2 * second].reshape(-1, 2 * second)
    power = np.abs(np.fft.rfft(frames * np.hanning(2 * second))) ** 2
    return bool(np.median(power[:, 1:4]) < np.median(power[:, 8:15]))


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
