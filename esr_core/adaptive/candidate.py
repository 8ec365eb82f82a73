"""One frame's estimate of the noise in a block, with Stein's unbiased estimate of its risk.

For noise of variance 1, that estimate (SURE) is the square of what was removed, plus twice the
slope of the result against the data, less a constant.
"""

import numpy as np
from scipy import fft

from esr_core.adaptive import prior
from esr_core.adaptive.bands import Layout, make_bands
from esr_core.adaptive.frames import Samples
from esr_core.arrays import FloatArray

# The second pass halves a coefficient whose pilot is this many noise SDs.
_PILOT_MIDPOINT = 1.5
# A pilot beyond this keeps its coefficient whole, and its sixth power still fits in float32.
_PILOT_LIMIT = 100.0
# The second pass is taken in full, unless the data give this much evidence against it.
_TRUST_IN_SECOND_PASS = 36.0


class Candidate:
    """Call `histograms`, then `shrink` with the rules fitted to them, then `second_pass`."""

    def __init__(self, y: Samples, frame: str, layout: Layout) -> None:
        self._y, self._layout = y, layout
        self.bands = make_bands(frame, layout)
        self._coefficients = self.bands.split(y)
        self._positions = [prior.grid_position(z) for z in self._coefficients]

    def histograms(self) -> FloatArray:
        """For each band, how many independent coefficients lie at each node of the prior's grid."""
        shares = np.array([prior.histogram(position) for position in self._positions])
        return shares * self.bands.sizes[:, None]

    def shrink(self, removal_tables: FloatArray) -> None:
        """Set `noise`, and `risk` in each cell."""
        rises = np.diff(removal_tables, append=0)
        intercepts = removal_tables - rises * np.arange(prior.GRID.size)
        lines = np.stack([intercepts, rises], axis=1).astype(self._y.dtype)
        removed, slopes = [], []
        for z, position, line in zip(self._coefficients, self._positions, lines, strict=True):
            intercept, rise = line.take(position.astype(np.intp), axis=1, mode="clip")
            slopes.append(1 - prior.NODES_PER_SIGMA * self._layout.on_cells(rise))
            removed.append((intercept + rise * position) * np.sign(z))
        self._slopes = fft.irfft(fft.rfft(slopes) * self.bands.blur, self._layout.cells)
        self.noise = self.bands.merge(removed)
        slope = np.einsum("b,bc->c", self.bands.noise_variance, self._slopes)
        self.risk = self._layout.on_cells(self.noise**2) + 2 * slope

    def second_pass(self) -> None:
        """Shrink the data again, now judging each coefficient by its pilot.

        The pilot is the same coefficient of the first estimate. Isolated noise that got through is
        weak there, and an edge that all levels agree on is strong. This helps sparse signals and
        harms dense ones, so SURE says how far to go.
        """
        pilots = self.bands.split(self._y - self.noise)
        removed, added_slopes = [], []
        for z, pilot, first_slope in zip(self._coefficients, pilots, self._slopes, strict=True):
            pilot = pilot.clip(-_PILOT_LIMIT, _PILOT_LIMIT) / _PILOT_MIDPOINT
            square = pilot * pilot
            fifth = square * square * pilot
            cut = 1 / (1 + fifth * pilot)
            removed.append(z * cut)
            by_pilot = self._layout.on_cells(removed[-1] * cut * fifth) * (6 / _PILOT_MIDPOINT)
            added_slopes.append(1 - cut.mean() + ((by_pilot - 1) * first_slope).mean())
        change = self.bands.merge(removed) - self.noise
        # SURE of noise + step·change is a parabola in the step.
        trust = _TRUST_IN_SECOND_PASS / self._layout.independent
        linear = np.mean(self.noise * change) + self.bands.noise_variance @ added_slopes
        step = (trust - linear) / (trust + np.mean(change**2))
        self.noise += float(np.clip(step, 0, 1)) * change
