"""Runs the adaptive method, which blends several frames."""

import numpy as np

from esr_core.adaptive.smoothing import smooth
from esr_core.pipeline.changing import root_mean, smoothed_as_noise_changes
from esr_core.pipeline.estimate import Estimate, Noisy, Request, Shrinkage
from esr_core.pipeline.levelwise import level_sigmas, sigma_in_force, transformed
from esr_core.pipeline.limits import blend_half_width
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import without_long_holes
from esr_core.wavelets.noise_floor import octave_noise_sds, white_noise_sd


def run(noisy: Noisy, request: Request) -> Estimate:
    y = noisy.samples
    if y.ndim > 1:
        return Estimate.stacked([run(row, request) for row in noisy.rows()])
    with_error, local_sigma = request.band is not None, None
    if request.sigma == "varying":
        smoothed = smoothed_as_noise_changes(noisy, request, with_error=with_error)
        sigmas, local_sigma = root_mean(smoothed.noise_variance), np.sqrt(smoothed.noise_variance)
    else:
        sigmas = _sigmas_in_force(noisy, request)
        smoothed = smooth(y, sigmas.tolist(), request.boundary, noisy.window, with_error=with_error)
    return Estimate(
        smoothed.signal,
        sigmas[:1],
        lambda: _as_levels(y, smoothed.signal, sigmas, request),
        half_width=blend_half_width(smoothed.error_variance, request.band)
        if request.band
        else None,
        local_sigma=local_sigma,
    )


def _sigmas_in_force(noisy: Noisy, request: Request) -> FloatArray:
    y = noisy.samples if noisy.holes is None else without_long_holes(noisy.samples, noisy.holes)
    return sigma_in_force(_octave_sigmas(y, request), request, noisy.span)


def _octave_sigmas(y: FloatArray, request: Request) -> FloatArray:
    """The noise SD of each octave, finest first. The last holds for all lower octaves."""
    if request.sigma is None:
        return np.array([white_noise_sd(y)])
    if request.sigma == "per-level":
        return np.array(octave_noise_sds(y))
    if isinstance(request.sigma, str):
        return level_sigmas(transformed(y, request), request)[-1]
    return np.array([request.sigma])


def _as_levels(
    y: FloatArray, smoothed: FloatArray, octave_sigmas: FloatArray, request: Request
) -> Shrinkage:
    """The method's work, as one wavelet transform shows it."""
    before, after = transformed(y, request), transformed(smoothed, request)
    octaves = np.minimum(np.arange(len(before.details))[::-1], octave_sigmas.size - 1)
    sigmas = list(octave_sigmas[octaves, None])
    return Shrinkage(
        before, sigmas, request.method.fit(before, sigmas), dict(enumerate(after.details))
    )
