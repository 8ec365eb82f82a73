"""Runs the adaptive method, which blends several frames."""

from dataclasses import replace
from functools import partial

import numpy as np

from esr_core.adaptive.joint import smooth_jointly
from esr_core.adaptive.smoothing import smooth
from esr_core.adaptive.whitening import noise_mixing
from esr_core.pipeline.changing import root_mean, smoothed_as_noise_changes
from esr_core.pipeline.estimate import Estimate, Noisy, Request, Shrinkage
from esr_core.pipeline.levelwise import level_sigmas, sigma_in_force, transformed
from esr_core.pipeline.limits import blend_half_width
from esr_core.support.blas import one_blas_thread
from esr_core.support.checks import FloatArray
from esr_core.support.threads import threaded_map
from esr_core.wavelets.noise_floor import white_noise_sd
from esr_core.wavelets.octaves import octave_noise_sds


def run(noisy: Noisy, request: Request) -> Estimate:
    y = noisy.samples
    if y.ndim > 1:
        return _run_jointly(noisy, request) if request.joint else _run_in_turn(noisy, request)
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


def _run_in_turn(noisy: Noisy, request: Request) -> Estimate:
    return Estimate.stacked([run(row, request) for row in noisy.rows()])


@one_blas_thread()
def _run_jointly(noisy: Noisy, request: Request) -> Estimate:
    rows, as_found = noisy.rows(), replace(request, sigma=None, strength=1.0)
    sigmas = floors = _sigmas_of_each(rows, request)
    if request != as_found:
        floors = _sigmas_of_each(rows, as_found)
    floor_of = partial(_floor, request=request)
    mixing = noise_mixing(noisy.samples, floors, floor_of) if len(rows) > 1 else None
    if mixing is None:
        return _run_in_turn(noisy, request)
    signals = smooth_jointly(
        noisy.samples, sigmas, mixing, request.boundary, noisy.window, related=request.is_eeg
    )
    estimates = [
        Estimate(signal, sigma, partial(_as_levels, y, signal, sigma, request))
        for y, signal, sigma in zip(noisy.samples, signals, sigmas, strict=True)
    ]
    return Estimate.stacked(estimates)


def _sigmas_of_each(rows: list[Noisy], request: Request) -> FloatArray:
    return np.array(list(threaded_map(partial(_sigmas_in_force, request=request), rows)))


def _sigmas_in_force(noisy: Noisy, request: Request) -> FloatArray:
    return sigma_in_force(_octave_sigmas(noisy.judged(), request), request, noisy)


def _octave_sigmas(y: FloatArray, request: Request) -> FloatArray:
    """The noise SD of each octave, finest first. The last holds for all lower octaves."""
    if request.sigma is None:
        return np.array([_floor(y, request)])
    if request.sigma == "per-level":
        return np.array(octave_noise_sds(y))
    if isinstance(request.sigma, str):
        return level_sigmas(transformed(y, request), request)[-1]
    return np.array([request.sigma])


def _floor(y: FloatArray, request: Request) -> float:
    return white_noise_sd(y, before_filter=not request.is_eeg)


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
