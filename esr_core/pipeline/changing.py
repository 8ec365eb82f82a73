"""Noise that changes over time. Every method takes its variance from the adaptive method."""

from dataclasses import replace

import numpy as np

from esr_core.adaptive.smoothing import Smoothed, smooth_varying
from esr_core.pipeline.estimate import LEAST_SIGMA_A_SPAN, Noisy, Request
from esr_core.support.checks import FloatArray


def smoothed_as_noise_changes(noisy: Noisy, request: Request, *, with_error: bool) -> Smoothed:
    return smooth_varying(
        noisy.samples,
        request.boundary,
        noisy.window,
        least_sd=max(
            LEAST_SIGMA_A_SPAN * float(noisy.span), request.strength * noisy.rounding_sd.item()
        ),
        strength=request.strength,
        with_error=with_error,
    )


def local_variance(noisy: Noisy, request: Request) -> FloatArray:
    """The noise variance at every sample, in the window or not, without the strength."""
    if noisy.samples.ndim > 1:
        return np.array([local_variance(row, request) for row in noisy.rows()])
    whole, plain = replace(noisy, window=range(noisy.samples.size)), replace(request, strength=1.0)
    return smoothed_as_noise_changes(whole, plain, with_error=False).noise_variance


def root_mean(variance: FloatArray) -> FloatArray:
    """The one σ that stands for a changing variance. It ends in an axis of length 1."""
    return np.sqrt(variance.sum(axis=-1, keepdims=True) / max(variance.shape[-1], 1))
