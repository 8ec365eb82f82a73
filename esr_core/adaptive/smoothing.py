"""The adaptive method on one signal, under noise that is steady or that changes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from esr_core.adaptive.bands import Layout
from esr_core.adaptive.blocks import in_blocks
from esr_core.adaptive.estimator import ALL_STEPS, Blend, Steps
from esr_core.adaptive.variance import outliers, variance_from_details, variance_from_residuals
from esr_core.support.checks import FloatArray


@dataclass(frozen=True)
class Smoothed:
    """The denoised window, its expected squared error and the noise's variance, if asked for."""

    signal: FloatArray
    error_variance: FloatArray = field(default_factory=lambda: np.empty(0))
    noise_variance: FloatArray = field(default_factory=lambda: np.empty(0))


def smooth(
    y: FloatArray,
    octave_sds: Sequence[float],
    boundary: str,
    window: range,
    steps: Steps = ALL_STEPS,
    *,
    with_error: bool = False,
) -> Smoothed:
    """Denoise the samples in `window`, given the noise SD of each octave, finest first."""
    shares = 0.5 ** np.arange(1, len(octave_sds) + 1)
    shares[-1] *= 2
    sigma = float(np.sqrt(shares @ np.square(octave_sds)))
    colour = tuple(sd / sigma for sd in octave_sds)

    def work(block: FloatArray, layout: Layout) -> FloatArray:
        blend = Blend(block[0] / sigma, replace(layout, colour=colour), steps)
        return _findings(blend, sigma, with_error)

    noise, *error = in_blocks(work, y[None], boundary, window)
    return Smoothed(np.subtract(y[window.start : window.stop], noise, out=noise), *error)


def smooth_varying(
    y: FloatArray,
    boundary: str,
    window: range,
    *,
    least_sd: float,
    strength: float = 1.0,
    with_error: bool = False,
) -> Smoothed:
    """Denoise the samples in `window`, and find the variance of the noise at each."""

    def work(block: FloatArray, layout: Layout) -> FloatArray:
        # An outlier is noise as large as itself, for one sample.
        spikes = outliers(block[0])
        first = variance_from_details(block[0] - spikes).clip(least_sd**2)
        residuals = _under(first, block[0] - spikes, layout, with_error=False)[0]
        variance = variance_from_residuals(residuals) + spikes**2
        variance = (strength**2 * variance).clip(least_sd**2)
        return np.vstack([variance, _under(variance, block[0], layout, with_error)])

    variance, noise, *error = in_blocks(work, y[None], boundary, window)
    smoothed = Smoothed(y[window.start : window.stop] - noise, *error)
    return replace(smoothed, noise_variance=variance)


def _under(variance: FloatArray, y: FloatArray, layout: Layout, with_error: bool) -> FloatArray:
    sigma = float(np.sqrt(variance.mean()))
    return _findings(Blend(y / sigma, layout, variance=variance / sigma**2), sigma, with_error)


def _findings(blend: Blend, sigma: float, with_error: bool) -> FloatArray:
    """The noise and, if wanted, the expected squared error, in the signal's unit."""
    noise = np.multiply(blend.noise, sigma, dtype=np.float64)
    return np.array([noise, sigma**2 * blend.error_variance()]) if with_error else noise[None]
