"""`denoise`: the one way from a noisy signal to a result, for every method."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.pipeline.diagnosis import diagnose
from esr_core.pipeline.estimate import Noisy, Request, Shrinkage
from esr_core.pipeline.request import FEWEST_SAMPLES, checked_signal, checked_span, make_request
from esr_core.results import DenoiseResult, Level
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import bridge, find_holes


def denoise(
    y: ArrayLike,
    *,
    method: str = "adaptive",
    boundary: str = "symmetric",
    wavelet: str | None = None,
    sigma: float | str | None = None,
    strength: float = 1.0,
    **options: Any,
) -> DenoiseResult:
    """Remove additive noise from an evenly sampled signal, or from each row of channels × samples.

    NaN gaps and flat stretches come back as they are, and `y` is not modified.

    method: "adaptive"; "esr", the paper's rule with the settings of its simulation; or one of the
        rivals in docs/rivals.md.
    boundary: "symmetric", or "periodic", which is the paper's transform in its phase.
    wavelet: any orthogonal wavelet of PyWavelets, by default the paper's "db10". The adaptive
        method uses several of its own, and takes this one only to report on the levels.
    sigma: the noise SD in the signal's unit; "sd" or "mad" of the finest level; "per-level" for
        coloured noise; or None for the method's own estimate.
    strength: multiplies σ. Above 1 removes more.
    options: the method's own. For "esr": alpha, beta and lam to fix them by hand, and j0, ell,
        gamma, c and tau for the paper's formulas.
    """
    request = make_request(
        method=method, boundary=boundary, wavelet=wavelet, sigma=sigma, strength=strength, **options
    )
    y = checked_signal(y)
    if y.ndim == 2:
        return _denoise_channels(y, request)
    return _denoise_channel(y, request, range(y.size), report=True)


def denoise_window(y: ArrayLike, start: int, stop: int, **settings: Any) -> DenoiseResult:
    """Exactly `denoise(y).signal[start:stop]` for one channel, without the report on levels.

    The adaptive method then works only on the blocks that the window touches.
    """
    y = checked_signal(y)
    return _denoise_channel(y, make_request(**settings), range(y.size)[start:stop], report=False)


def denoise_rows(rows: FloatArray, **settings: Any) -> FloatArray:
    """`denoise(row).signal` for many noisy signals of one length at once, for simulations."""
    request = make_request(**settings)
    noisy = Noisy(rows, np.ptp(rows, axis=-1, keepdims=True), range(rows.shape[-1]))
    return request.method.run(noisy, request).signal


def _denoise_channels(y: FloatArray, request: Request) -> DenoiseResult:
    signal = np.empty(y.shape)
    channels, warnings = [], []
    if len(y) > y.shape[1]:
        warnings.append(f"This was taken as {len(y)} channels of {y.shape[1]} samples each.")
    for index, row in enumerate(y):
        try:
            result = _denoise_channel(row, request, range(row.size), report=True)
        except EsrError as error:
            raise EsrError(f"Channel {index}: {error}") from None
        signal[index] = result.signal
        channels.append(replace(result, signal=signal[index]))
        warnings += [f"Channel {index}: {warning}" for warning in result.warnings]
    sigmas = np.array([channel.sigma for channel in channels])
    return DenoiseResult(signal, sigmas, warnings=tuple(warnings), channels=tuple(channels))


def _denoise_channel(
    y: FloatArray, request: Request, window: range, *, report: bool
) -> DenoiseResult:
    span = checked_span(y)
    holes = find_holes(y)
    part = slice(window.start, window.stop)
    usable = y.size if holes is None else y.size - np.count_nonzero(holes)
    if not span > 0 or usable < FEWEST_SAMPLES:
        return DenoiseResult(y[part].copy(), 0.0, warnings=(_why_unchanged(y, span),))

    noisy = Noisy(y if holes is None else bridge(y, holes), span, window, holes)
    estimate = request.method.run(noisy, request)
    signal, sigma = estimate.signal, estimate.sigma.item()
    levels = _levels(estimate.levels(), request.method.name) if report else ()
    if holes is not None:
        np.copyto(signal, y[part], where=holes[part])
    return DenoiseResult(signal, sigma, levels, diagnose(y[part], signal, sigma, request))


def _levels(shrinkage: Shrinkage, method: str) -> tuple[Level, ...]:
    return tuple(
        Level(
            j=j,
            method=method,
            sigma=shrinkage.sigmas[j].item(),
            parameters={
                name: np.asarray(value).item()
                for name, value in shrinkage.parameters.get(j, {}).items()
            },
            before=before,
            after=shrinkage.after.get(j, before),
        )
        for j, before in enumerate(shrinkage.data.details)
    )


def _why_unchanged(y: FloatArray, span: float) -> str:
    if np.isnan(span):
        return "Nothing was removed: every sample is missing."
    if span > 0 and np.count_nonzero(~np.isnan(y)) < FEWEST_SAMPLES:
        return f"Nothing was removed: it takes {FEWEST_SAMPLES} samples to tell noise from signal."
    return "Nothing was removed: the signal is flat, so it holds no noise."
