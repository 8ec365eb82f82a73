"""Transform, fit, shrink: a method's rule applied to each level of one wavelet transform."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from esr_core.elicitation import Parameters
from esr_core.pipeline.changing import local_variance, root_mean
from esr_core.pipeline.estimate import LEAST_SIGMA_A_SPAN, Estimate, Noisy, Request, Shrinkage
from esr_core.pipeline.limits import coefficient_errors, rule_half_width
from esr_core.support.checks import FloatArray
from esr_core.support.threads import in_pieces
from esr_core.wavelets.energy import coefficient_variances
from esr_core.wavelets.noise import finest_mad, finest_sd, per_level_mad
from esr_core.wavelets.transform import Decomposition, decompose, reconstruct


def run(noisy: Noisy, request: Request) -> Estimate:
    data = transformed(noisy.samples, request)
    if request.sigma == "varying":
        return _run_varying(data, noisy, request)
    part = slice(noisy.window.start, noisy.window.stop)
    estimated = level_sigmas(data, request)
    done = _shrink(data, estimated, noisy, request)
    signal = reconstruct(data, done.after)[..., part]
    estimate = Estimate(signal, done.sigmas[-1], lambda: done)
    if request.band is None:
        return estimate
    errors = coefficient_errors(done, estimated, noisy.span)
    return replace(estimate, half_width=rule_half_width(data, errors, request.band)[part])


def _run_varying(data: Decomposition, noisy: Noisy, request: Request) -> Estimate:
    """The rule is fitted and applied to coefficients that are scaled to the mean noise level."""
    part = slice(noisy.window.start, noisy.window.stop)
    variance = local_variance(noisy, request)
    sigma = root_mean(variance)
    scales = [np.sqrt(each) / sigma for each in coefficient_variances(data, variance)]
    even = replace(data, details=tuple(map(np.divide, data.details, scales)))
    estimated = [sigma] * len(scales)
    scaled = _shrink(even, estimated, noisy, request)
    after = {j: d * scales[j] for j, d in scaled.after.items()}
    done = replace(scaled, data=data, after=after, scales=scales)
    local_sigma = sigma_in_force(np.sqrt(variance[..., part]), request, noisy)
    signal = reconstruct(data, done.after)[..., part]
    estimate = Estimate(signal, root_mean(local_sigma**2), lambda: done, local_sigma=local_sigma)
    if request.band is None:
        return estimate
    errors = coefficient_errors(scaled, estimated, noisy.span)
    errors = [error * scale**2 for error, scale in zip(errors, scales, strict=True)]
    return replace(estimate, half_width=rule_half_width(data, errors, request.band)[part])


def _shrink(
    data: Decomposition, estimated: list[FloatArray], noisy: Noisy, request: Request
) -> Shrinkage:
    sigmas = [sigma_in_force(sigma, request, noisy) for sigma in estimated]
    parameters = request.method.fit(data, sigmas, **request.options)
    after = {j: _apply(request.method.rule, data.details[j], p) for j, p in parameters.items()}
    return Shrinkage(data, sigmas, parameters, after)


def transformed(y: FloatArray, request: Request) -> Decomposition:
    return decompose(y, wavelet=request.wavelet, boundary=request.boundary)


def level_sigmas(data: Decomposition, request: Request) -> list[FloatArray]:
    if request.sigma == "per-level":
        return per_level_mad(data)
    if request.sigma is None:
        sigma = request.method.noise_sd(data, **request.options)
    elif isinstance(request.sigma, str):
        sigma = finest_sd(data) if request.sigma == "sd" else finest_mad(data)
    else:
        sigma = np.full((*data.signal.shape[:-1], 1), request.sigma)
    return [sigma] * len(data.details)


def sigma_in_force(sigma: FloatArray, request: Request, noisy: Noisy) -> FloatArray:
    if not isinstance(request.sigma, float):
        sigma = np.maximum(sigma, noisy.rounding_sd)
    return np.maximum(sigma * request.strength, LEAST_SIGMA_A_SPAN * noisy.span)


def _apply(rule: Callable[..., FloatArray], d: FloatArray, parameters: Parameters) -> FloatArray:
    shrunk = np.empty_like(d)

    def fill(part: slice) -> None:
        shrunk[..., part] = rule(d[..., part], **parameters)

    in_pieces(fill, d.shape[-1])
    return shrunk
