"""One frame's estimate of the noise in a block, with Stein's unbiased estimate of its risk.

For noise of variance 1, that estimate (SURE) is the square of what was removed, plus twice the
slope of the result against the data, less a constant. Where the variance changes, the risk at each
place is counted in units of the variance there.
"""

import numpy as np

from esr_core.adaptive import prior
from esr_core.adaptive.bands import Layout, make_bands
from esr_core.support.checks import FloatArray
from esr_core.wavelets.frames import Samples

# The second pass halves a coefficient whose pilot is this many noise SDs.
_PILOT_MIDPOINT = 1.5
# A pilot beyond this keeps its coefficient whole, and its sixth power still fits in float32.
_PILOT_LIMIT = 100.0
# The second pass is taken in full, unless the data give this much evidence against it.
_TRUST_IN_SECOND_PASS = 36.0


class Candidate:
    """Call `histograms`, then `shrink` with the rules fitted to them."""

    def __init__(self, y: Samples, frame: str, layout: Layout, variance: FloatArray | None) -> None:
        self._y, self._layout = y, layout
        self.bands = make_bands(frame, layout)
        self._sd, self.added_slope = None, 0.0
        if variance is not None:
            self.bands, self._sd = self.bands.under(variance), np.sqrt(variance).astype(y.dtype)
        self._coefficients = self.bands.split(y)
        self._position = prior.grid_position(self._coefficients)
        self._bin = prior.bins(self._position, self.bands.index)

    def histograms(self) -> FloatArray:
        """For each band, how many independent coefficients lie at each node of the prior's grid."""
        counts = prior.histograms(self._bin, self.bands.sizes.size)
        return counts * (self.bands.sizes / self.bands.lengths)[:, None]

    def shrink(self, removal_tables: FloatArray, *, twice: bool) -> None:
        """Set `noise`, and `slope` and `risk` in each cell."""
        removed, rise = prior.interpolated(removal_tables, self._position, self._bin)
        slopes = 1 - prior.NODES_PER_SIGMA * self.bands.on_cells(rise)
        self.noise = self.bands.merge(removed)
        by_cell = self._in_sds(self.noise).reshape(self._layout.cells, -1)
        self.risk = np.einsum("ck,ck->c", by_cell, by_cell) / self._layout.cell_width
        if twice:
            slopes = self.bands.blurred(slopes)
            self.slope = np.einsum("b,bc->c", self.bands.noise_variance, slopes)
            self._second_pass(slopes)
        else:
            self.slope = self.bands.blurred_total(slopes)
        self.risk += 2 * self.slope

    def _second_pass(self, slopes: Samples) -> None:
        """Shrink the data again, now judging each coefficient by its pilot.

        The pilot is the same coefficient of the first estimate. Isolated noise that got through is
        weak there, and an edge that all levels agree on is strong. This helps sparse signals and
        harms dense ones, so SURE says how far to go.
        """
        pilot = self.bands.split((self._y - self.noise) / _PILOT_MIDPOINT)
        pilot.clip(-_PILOT_LIMIT, _PILOT_LIMIT, out=pilot)
        # The share cut is 1/(1 + pilot⁶). Arrays are reused, which keeps them in the cache.
        fifth = np.square(pilot)
        fifth *= fifth
        fifth *= pilot
        cut = np.multiply(fifth, pilot, out=pilot)
        cut += 1
        np.divide(1, cut, out=cut)
        kept = 1 - self.bands.means(cut)
        fifth *= cut
        removed = np.multiply(self._coefficients, cut, out=cut)
        fifth *= removed
        by_pilot = self.bands.on_cells(fifth) * (6 / _PILOT_MIDPOINT)
        added_slopes = kept + ((by_pilot - 1) * slopes).mean(axis=1)
        change = self.bands.merge(removed) - self.noise
        # SURE of noise + step·change is a parabola in the step.
        trust = _TRUST_IN_SECOND_PASS / self._layout.independent
        noise, moved = self._in_sds(self.noise), self._in_sds(change)
        added_slope = self.bands.noise_variance @ added_slopes
        step = (trust - np.mean(noise * moved) - added_slope) / (trust + np.mean(moved**2))
        step = float(np.clip(step, 0, 1))
        self.noise += step * change
        self.added_slope = step * added_slope

    def _in_sds(self, values: Samples) -> Samples:
        return values if self._sd is None else values / self._sd
