"""What a source's coefficients say of it: its spectrum, its size, and whether it lasts."""

from dataclasses import dataclass

import numpy as np
import scipy

from esr_core.cleaning.background import Band, usual_sd
from esr_core.cleaning.octaves import CELLS, blurred, on_cells, taper
from esr_core.cleaning.sources import Sources
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import BoolArray

# Bands from this centre up hold muscle, and little of the brain.
FAST = 32
# A rhythm keeps so many times the background's energy, and this share of its own greatest, for
# nine tenths of so many seconds.
_RHYTHM, _STEADY, _RHYTHM_SECONDS = 2.5, 0.03, 7


@dataclass(frozen=True, eq=False)
class Traits:
    """For each source: its greatest power in any band, as a multiple of the background's; its
    height in the background's SDs; and how long its fast activity lasts.
    """

    peak: FloatArray
    size: FloatArray
    burst_seconds: FloatArray
    _shares: FloatArray
    _centres: FloatArray

    def share(self, low: float, high: float = np.inf) -> FloatArray:
        """The share of its power in the bands with those centres."""
        return self._shares[:, (self._centres >= low) & (self._centres <= high)].sum(axis=1)


def measure_traits(sources: Sources, bands: list[Band]) -> Traits:
    scored = zip(sources.scores, bands, strict=True)
    by_band = [blurred(on_cells(z**2, band.step), band.seconds / 2) for z, band in scored]
    # sources × bands × cells
    ratios, centres = np.stack(by_band, axis=1), np.array([band.centre for band in bands])
    powers = np.maximum(ratios - 1.5, 1e-9) * sources.sds[:, :, None] ** 2
    middle, totals = taper(CELLS) > 0.3, powers @ taper(CELLS) ** 2
    fast = powers[:, centres >= FAST].sum(axis=1) + 1e-30
    return Traits(
        ratios[:, :, middle].max(axis=(1, 2)),
        2 * np.sqrt(powers[:, :, middle].sum(axis=1).max(axis=1)) / usual_sd(bands),
        fast.sum(axis=1) / fast.max(axis=1) / CELLS,
        totals / totals.sum(axis=1, keepdims=True),
        centres,
    )


def lasting_rhythm(bands: list[Band], low: float, high: float) -> BoolArray:
    """For each hop, whether it is in or near a long, steady oscillation, such as a seizure."""
    powers = [(band.centre, band.excess * band.covariance.trace()) for band in bands]
    is_muscle = sum(p if centre >= FAST else -p for centre, p in powers if centre >= 4) > 0
    excess = np.max([band.excess for band in bands if low <= band.centre <= high], axis=0)
    least, most = (
        scipy.ndimage.percentile_filter(np.where(is_muscle, 0, excess), p, _RHYTHM_SECONDS * CELLS)
        for p in (10, 90)
    )
    lasting = least > np.maximum(_RHYTHM, _STEADY * most)
    return scipy.ndimage.maximum_filter1d(lasting, (_RHYTHM_SECONDS + 2) * CELLS)[::CELLS]
