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


@dataclass(frozen=True)
class Steps:
    """What the method does. Only the benchmark of what each step buys changes these."""

    frames: tuple[str, ...] = ("haar", "sym4", NARROW)
    coarse_prior: bool = True
    second_pass: bool = True
    local_weights: bool = True


ALL_STEPS = Steps()


def estimate_noise(y: Samples, layout: Layout, steps: Steps) -> Samples:
    """What to subtract from `y`, which is in units of its noise SD."""
    candidates = {frame: Candidate(y, frame, layout) for frame in steps.frames}
    tables = _fit_rules(candidates, steps)
    for (frame, candidate), table in zip(candidates.items(), tables, strict=True):
        candidate.shrink(table)
        if steps.second_pass and frame != NARROW:
            candidate.second_pass()
    if not steps.local_weights:
        return np.mean([candidate.noise for candidate in candidates.values()], axis=0)
    weights = _weights(candidates, layout).astype(y.dtype)
    noises = np.array([candidate.noise for candidate in candidates.values()])
    return np.einsum("fn,fn->n", np.repeat(weights, layout.cell_width, axis=1), noises)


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
