"""Transform, fit, shrink: a method's rule applied to each level of one wavelet transform."""

from collections.abc import Callable

import numpy as np

from esr_core.elicitation import Parameters
from esr_core.pipeline.estimate import Estimate, Noisy, Request, Shrinkage
from esr_core.support.checks import FloatArray
from esr_core.support.threads import in_pieces
from esr_core.wavelets.noise import finest_mad, finest_sd, per_level_mad
from esr_core.wavelets.transform import Decomposition, decompose, reconstruct

# A smaller σ is rounding error, and the rules need one above zero.
_LEAST_SIGMA_A_SPAN = 1e-14


def run(noisy: Noisy, request: Request) -> Estimate:
    data = transformed(noisy.samples, request)
    sigmas = [sigma_in_force(sigma, request, noisy.span) for sigma in level_sigmas(data, request)]
    parameters = request.method.fit(data, sigmas, **request.options)
    after = {j: _apply(request.method.rule, data.details[j], p) for j, p in parameters.items()}
    signal = reconstruct(data, after)[..., noisy.window.start : noisy.window.stop]
    return Estimate(signal, sigmas[-1], lambda: Shrinkage(data, sigmas, parameters, after))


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


def sigma_in_force(sigma: FloatArray, request: Request, span: FloatArray | float) -> FloatArray:
    return np.maximum(sigma * request.strength, _LEAST_SIGMA_A_SPAN * span)


def _apply(rule: Callable[..., FloatArray], d: FloatArray, parameters: Parameters) -> FloatArray:
    shrunk = np.empty_like(d)

    def fill(part: slice) -> None:
        shrunk[..., part] = rule(d[..., part], **parameters)

    in_pieces(fill, d.shape[-1])
    return shrunk
