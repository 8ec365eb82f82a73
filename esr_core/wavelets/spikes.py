"""Single samples that stand far out of the noise."""

import numpy as np

from esr_core.support.checks import FloatArray
from esr_core.wavelets.spectrogram import quick_median

_LEAST_SDS = 4.7


def lone_spikes(rows: FloatArray, sd: FloatArray | float) -> FloatArray:
    """Each such sample's height, and 0 elsewhere. A narrow peak of signal lifts its neighbours."""
    sds = np.broadcast_to(sd, rows.shape)
    rise = rows[:, 3:-3] - (rows[:, 2:-4] + rows[:, 4:-2]) / 2
    row, first = np.nonzero(np.abs(rise) > _LEAST_SDS * sds[:, 3:-3])
    sign, sds = np.sign(rise[row, first]), sds[row, first + 3]
    near = rows[row[:, None], first[:, None] + np.arange(7)] * sign[:, None]
    near -= quick_median(near[:, [0, 1, 5, 6]])[:, None]
    height, shoulders = near[:, 3], near[:, [2, 4]]
    is_alone = (np.abs(shoulders).max(axis=1) < 3 * sds) & (shoulders.mean(axis=1) < sds)
    is_alone &= height > np.maximum(_LEAST_SDS * sds, np.ptp(np.delete(near, 3, axis=1), axis=1))
    heights = np.zeros(rows.shape)
    heights[row, first + 3] = sign * height * is_alone
    return heights
