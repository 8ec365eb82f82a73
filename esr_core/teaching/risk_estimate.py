"""The MSE of a denoised signal, estimated with no truth.

Stein's unbiased estimate needs to know how far the result follows the noise. That is measured by
nudging the data with a known pattern and denoising again (Ramani, Blu and Unser, 2008), which
suits any method, boundary or gap.
"""

from dataclasses import dataclass, replace

import numpy as np

from esr_core.results import DenoiseResult
from esr_core.support.checks import FloatArray
from esr_core.teaching.waves import wave_centres
from esr_core.wavelets.gaps import bridge, find_holes, without_long_holes
from esr_core.wavelets.noise import median_scale
from esr_core.wavelets.transform import Decomposition, decompose, reconstruct

# In units of σ. A larger nudge biases the estimate, and a smaller one misses a rule's jumps.
_NUDGE = 0.1
_POOLED_LEVELS = 3
# Coefficients beyond this many σ are taken for signal.
_OUTLYING = 4.0
# A coefficient beyond this many σ casts doubt on the finer ones within so many of its own steps.
_TELLING, _DOUBTED_STEPS = 3.0, 1.5


@dataclass(frozen=True)
class RiskEstimate:
    """Denoise `noisy` and `nudged` alike, and give both results to `of`."""

    noisy: FloatArray
    # One draw of noise like the data's. It is 0 in gaps and flat stretches.
    pattern: FloatArray
    # The noise's mean square, which Stein's estimate takes off the residual's.
    variance: float

    @property
    def nudged(self) -> FloatArray:
        return self.noisy + _NUDGE * self.pattern

    def of(self, signal: FloatArray, nudged_signal: FloatArray) -> FloatArray:
        """For signals along the last axis."""
        residual, followed = self._terms(signal, nudged_signal)
        return np.maximum(residual + 2 * followed - self.variance, 0)

    def kept_above_the_noise_let_through(
        self, signal: FloatArray, nudged_signal: FloatArray
    ) -> "RiskEstimate":
        """A slightly high σ lowers every estimate alike, even below zero. This lifts them all,
        until that of one good result is no less than the noise that it keeps."""
        residual, followed = self._terms(signal, nudged_signal)
        return replace(self, variance=min(self.variance, float(residual + followed)))

    def _terms(self, signal: FloatArray, nudged: FloatArray) -> tuple[FloatArray, FloatArray]:
        removed, change = signal - self.noisy, nudged - signal
        if not (known := self.pattern != 0).all():
            removed, change = removed[..., known], change[..., known]
        count = removed.shape[-1]
        residual = np.einsum("...i,...i->...", removed, removed) / count
        return residual, change @ self.pattern[known] / (_NUDGE * count)


def risk_estimate(
    y: FloatArray, *, wavelet: str, boundary: str, noise: DenoiseResult | None = None
) -> RiskEstimate:
    """For white noise, or for the noise that the result `noise` was fitted with.

    Every coefficient is nudged by the same share of its σ, up or down. For a rule that works on
    those coefficients, chance then plays almost no part.
    """
    holes = find_holes(y)
    silence = decompose(np.zeros(y.size), wavelet=wavelet, boundary=boundary)
    draw = np.random.default_rng(0)
    if noise is None:
        filled = y if holes is None else without_long_holes(bridge(y, holes), holes)
        data = decompose(filled, wavelet=wavelet, boundary=boundary)
        sigmas = [_white_sigma(data)] * len(silence.details)
    else:
        sigmas = [level.sigma for level in noise.levels]
    signs = [draw.choice([-1.0, 1.0], level.size) for level in silence.details]
    pattern = reconstruct(silence, {j: sigmas[j] * signs[j] for j in range(len(signs))})
    if noise is not None and noise.local_sigma is not None:
        pattern *= np.nan_to_num(noise.local_sigma) / noise.sigma
    known = np.full(y.size, True) if holes is None else ~holes
    pattern[~known] = 0
    variance = sigmas[0] ** 2 if noise is None else np.mean(pattern[known] ** 2)
    return RiskEstimate(y, pattern, float(variance))


def _white_sigma(data: Decomposition) -> float:
    """The root mean square of the finest levels, where they seem to hold only noise.

    The estimate of the MSE is a small difference from σ², for which a median is too noisy.
    """
    # Coarsely rounded or clean data can have a median of 0.
    rough = median_scale(data.finest).item() or np.inf
    squares = np.empty(0)
    for j in range(len(data.details))[: -_POOLED_LEVELS - 1 : -1]:
        level = _away_from_signal(data, j, rough)
        more = level[np.abs(level) <= _OUTLYING * rough] ** 2
        if squares.size:
            by_chance = 3.5 * np.sqrt(2 / level.size + 2 / squares.size)
            if more.size < 0.98 * level.size or more.mean() > (1 + by_chance) * squares.mean():
                break
        squares = np.append(squares, more)
    return float(np.sqrt(squares.mean() if squares.size else rough**2)) or 1e-300


def _away_from_signal(data: Decomposition, j: int, sigma: float) -> FloatArray:
    """Level j without the places where the two coarser levels show signal, if enough is left.

    Their noise is independent of its own, so the choice does not bias what remains.
    """

    def centres(level: int) -> FloatArray:
        frame = {"wavelet": data.wavelet, "boundary": data.boundary}
        return wave_centres(data.signal.size, level, data.details[level].size, **frame)

    own, is_quiet = centres(j), np.full(data.details[j].size, True)
    for coarser in range(max(j - 2, 0), j):
        busy = np.sort(centres(coarser)[np.abs(data.details[coarser]) > _TELLING * sigma])
        reach = _DOUBTED_STEPS * 2 ** (len(data.details) - coarser)
        is_quiet &= np.searchsorted(busy, own - reach) == np.searchsorted(busy, own + reach)
    return data.details[j][is_quiet] if is_quiet.mean() >= 0.25 else data.details[j]
