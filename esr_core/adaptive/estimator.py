"""The noise in one circular block: each frame's estimate, weighted by its risk nearby."""

from dataclasses import dataclass

import numpy as np
import scipy

from esr_core.adaptive import prior
from esr_core.adaptive.bands import Layout
from esr_core.adaptive.candidate import Candidate
from esr_core.support.checks import FloatArray
from esr_core.wavelets.frames import NARROW, Samples

# A frame's weight is exp(−Σ rate × its risk summed over a window), for windows of these widths.
_WINDOWS = np.array([64.0, 256.0, 1024.0])
_RATES = np.array([0.4, 0.06, 0.09])
# The narrow bands have many more weights to fit, which flatters their risk.
_NARROW_HANDICAP = 2.5
# The terms of the expected error, calibrated on the tuning signals of benchmarks/signal_bank.py.
_LEFT, _LEFT_A_SLOPE, _NARROW, _UNSEEN, _DISAGREEMENT = 0.28, 1.1, 0.4, 8.2, 1.8


@dataclass(frozen=True)
class Steps:
    """What the method does. Only the benchmark of what each step buys changes these."""

    frames: tuple[str, ...] = ("haar", "sym4", NARROW)
    coarse_prior: bool = True
    second_pass: bool = True
    local_weights: bool = True


ALL_STEPS = Steps()


class Blend:
    """`noise` is what to subtract from `y`, whose noise has variance 1 or the one given."""

    def __init__(
        self,
        y: Samples,
        layout: Layout,
        steps: Steps = ALL_STEPS,
        variance: FloatArray | None = None,
    ) -> None:
        in_sds = y if variance is None else y / np.sqrt(variance.min())
        self._layout = layout = layout.holding(in_sds)
        self._variance = 1.0 if variance is None else variance
        y = y.astype(layout.dtype, copy=False)
        candidates = {frame: Candidate(y, frame, layout, variance) for frame in steps.frames}
        tables = _fit_rules(candidates, steps)
        for (frame, candidate), table in zip(candidates.items(), tables, strict=True):
            candidate.shrink(table, twice=steps.second_pass and frame != NARROW)
        self._is_narrow = np.array([frame == NARROW for frame in candidates])
        self._slopes = np.array([candidate.slope for candidate in candidates.values()])
        self._added_slopes = np.array([each.added_slope for each in candidates.values()])
        self._noises = np.array([candidate.noise for candidate in candidates.values()])
        if steps.local_weights:
            self._weights = _weights(candidates, layout)
        else:
            self._weights = np.full(self._slopes.shape, 1 / len(candidates))
        self.noise = self._weighted(self._noises)

    def mean_slope(self) -> float:
        """How far the result follows a change in the data, on average."""
        slopes = self._slopes + self._added_slopes[:, None]
        return float((self._weights * slopes).sum(axis=0).mean())

    def error_variance(self) -> FloatArray:
        """The squared error to expect at each sample.

        A posterior mean's slope is its posterior variance. Averaging over shifts and the second
        pass take most of that away where the signal is sparse, and none where it is dense.
        """
        slopes = (self._weights * self._slopes).clip(0)
        slope, narrow = slopes.sum(axis=0), slopes[self._is_narrow].sum(axis=0)
        from_noise = np.minimum(slope * (_LEFT + _LEFT_A_SLOPE * slope) + _NARROW * narrow, slope)
        from_noise += _UNSEEN / self._layout.independent
        disagreement = self._weighted((self._noises - self.noise) ** 2)
        from_noise = np.repeat(from_noise, self._layout.cell_width) * self._variance
        return from_noise + _DISAGREEMENT * disagreement

    def _weighted(self, rows: Samples) -> Samples:
        weights = np.repeat(self._weights.astype(rows.dtype), self._layout.cell_width, axis=1)
        return np.einsum("fn,fn->n", weights, rows)


def _fit_rules(candidates: dict[str, Candidate], steps: Steps) -> list[FloatArray]:
    """Each candidate's removal tables. All bands are fitted in one batch, for speed."""
    counts, imagined = [], []
    for frame, candidate in candidates.items():
        if frame == NARROW:
            counts.append(prior.shared_with_neighbours(candidate.histograms()))
            imagined.append(prior.sparse_counts(candidate.bands.sizes))
        else:
            counts.append(candidate.histograms())
            imagined.append(prior.coarse_counts(candidate.bands.sizes) * steps.coarse_prior)
    tables = prior.removal_table(prior.fit_weights(np.vstack(counts), np.vstack(imagined)))
    return np.split(tables, np.cumsum([len(each) for each in counts])[:-1])


def _weights(candidates: dict[str, Candidate], layout: Layout) -> FloatArray:
    risks = np.array([candidate.risk for candidate in candidates.values()])
    window = (_RATES * np.minimum(_WINDOWS, layout.size)) @ layout.blur(_WINDOWS)
    penalty = scipy.fft.irfft(scipy.fft.rfft(risks) * window, layout.cells)
    penalty[[frame == NARROW for frame in candidates]] += _NARROW_HANDICAP
    weights = np.exp(penalty.min(axis=0) - penalty)
    return weights / weights.sum(axis=0)
