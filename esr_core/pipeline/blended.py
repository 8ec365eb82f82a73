"""Runs the adaptive method, which blends several frames."""

from dataclasses import replace

import numpy as np

from esr_core.adaptive.blocks import smooth
from esr_core.pipeline.estimate import Estimate, Noisy, Request, Shrinkage
from esr_core.pipeline.levelwise import level_sigmas, sigma_in_force, transformed
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import without_long_holes
from esr_core.wavelets.noise_floor import octave_noise_sds, white_noise_sd


def run(noisy: Noisy, request: Request) -> Estimate:
    y = noisy.samples
    if y.ndim > 1:
        return _run_rows(noisy, request)
    judged = y if noisy.holes is None else without_long_holes(y, noisy.holes)
    sigmas = sigma_in_force(_octave_sigmas(judged, request), request, noisy.span)
    signal = smooth(y, sigmas.tolist(), request.boundary, noisy.window)
    return Estimate(signal, sigmas[:1], lambda: _as_levels(y, signal, sigmas, request))


def _run_rows(noisy: Noisy, request: Request) -> Estimate:
    """One signal after another. The levels are the first one's."""
    spans = np.broadcast_to(noisy.span, (len(noisy.samples), 1))
    rows = [
        run(replace(noisy, samples=y, span=span), request)
        for y, span in zip(noisy.samples, spans, strict=True)
    ]
    signals, sigmas = zip(*((row.signal, row.sigma) for row in rows), strict=True)
    return Estimate(np.array(signals), np.array(sigmas), rows[0].levels)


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
