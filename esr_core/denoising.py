"""`denoise`: the one way from a noisy signal to a result, for every method."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esr_core.adaptive.noise_floor import octave_noise_sds, white_noise_sd
from esr_core.arrays import FloatArray
from esr_core.diagnosis import diagnose
from esr_core.errors import EsrError
from esr_core.gaps import bridge, find_holes, without_long_holes
from esr_core.levelwise import Shrinkage, level_sigmas, shrink_levels, sigma_in_force
from esr_core.request import FEWEST_SAMPLES, Request, checked_signal, checked_span, make_request
from esr_core.results import DenoiseResult, Level
from esr_core.transform import Decomposition, decompose, reconstruct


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
    if request.method.smoother:
        whole = range(rows.shape[-1])
        return np.array([_denoise_channel(y, request, whole, report=False).signal for y in rows])
    data = _decompose(rows, request)
    span = np.ptp(rows, axis=-1, keepdims=True)
    return reconstruct(data, shrink_levels(data, request, span).after)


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

    whole = y if holes is None else bridge(y, holes)
    levels: tuple[Level, ...] = ()
    if request.method.smoother:
        noisy = y if holes is None else without_long_holes(whole, holes)
        sigmas = sigma_in_force(_octave_sigmas(noisy, request), request, span)
        signal = request.method.smoother(whole, sigmas.tolist(), request.boundary, window)
        sigma = float(sigmas[0])
        if report:
            levels = _as_levels(whole, signal, sigmas, request).report(request.method.name)
    else:
        shrinkage = shrink_levels(_decompose(whole, request), request, span)
        signal = reconstruct(shrinkage.data, shrinkage.after)[part]
        sigma = shrinkage.sigmas[-1].item()
        if report:
            levels = shrinkage.report(request.method.name)
    if holes is not None:
        np.copyto(signal, y[part], where=holes[part])
    return DenoiseResult(signal, sigma, levels, diagnose(y[part], signal, sigma, request))


def _decompose(y: FloatArray, request: Request) -> Decomposition:
    return decompose(y, wavelet=request.wavelet, boundary=request.boundary)


def _octave_sigmas(y: FloatArray, request: Request) -> FloatArray:
    """The noise SD of each octave, finest first. The last holds for all lower octaves."""
    if request.sigma is None:
        return np.array([white_noise_sd(y)])
    if request.sigma == "per-level":
        return np.array(octave_noise_sds(y))
    if isinstance(request.sigma, str):
        return level_sigmas(_decompose(y, request), request)[-1]
    return np.array([request.sigma])


def _as_levels(
    y: FloatArray, smoothed: FloatArray, octave_sigmas: FloatArray, request: Request
) -> Shrinkage:
    """A smoother's work, as one wavelet transform shows it."""
    before, after = _decompose(y, request), _decompose(smoothed, request)
    octaves = np.minimum(np.arange(len(before.details))[::-1], octave_sigmas.size - 1)
    sigmas = list(octave_sigmas[octaves, None])
    return Shrinkage(
        before, sigmas, request.method.fit(before, sigmas), dict(enumerate(after.details))
    )


def _why_unchanged(y: FloatArray, span: float) -> str:
    if np.isnan(span):
        return "Nothing was removed: every sample is missing."
    if span > 0 and np.count_nonzero(~np.isnan(y)) < FEWEST_SAMPLES:
        return f"Nothing was removed: it takes {FEWEST_SAMPLES} samples to tell noise from signal."
    return "Nothing was removed: the signal is flat, so it holds no noise."
