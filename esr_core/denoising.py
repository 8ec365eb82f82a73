"""The one pipeline: transform, fit, shrink, invert."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esr_core.arrays import FloatArray, as_floats, number
from esr_core.errors import EsrError
from esr_core.gaps import bridge, find_holes
from esr_core.methods import find_method
from esr_core.noise import finest_mad, finest_sd, per_level_mad
from esr_core.results import DenoiseResult, Level
from esr_core.transform import decompose, reconstruct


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
    """Remove noise from a signal, or from each row of a channels × samples array.

    `sigma` is None (the method's own estimate), a number, "sd", "mad" or "per-level".
    `strength` multiplies it. Other options are the method's own: `METHODS[name].options`.
    """
    y = as_floats(y, "The signal")
    settings = dict(
        method=method, boundary=boundary, wavelet=wavelet, sigma=sigma, strength=strength, **options
    )
    if y.ndim == 2:
        channels = tuple(denoise(row, **settings) for row in y)
        return DenoiseResult(
            np.array([c.signal for c in channels]),
            np.array([c.sigma for c in channels]),
            channels=channels,
        )
    holes = find_holes(y)
    if y.size < 8 or (holes is not None and (~holes).sum() < 8):
        return DenoiseResult(
            y.copy(), 0.0, (), ("The signal is flat or too short, so it is unchanged.",)
        )
    signal, data, sigmas, fitted, after = _shrink(
        y if holes is None else bridge(y, holes), **settings
    )
    if holes is not None:
        signal[holes] = y[holes]
    levels = tuple(
        Level(
            j,
            method,
            sigmas[j].item(),
            {k: np.asarray(v).item() for k, v in fitted.get(j, {}).items()},
            d,
            after.get(j, d),
        )
        for j, d in enumerate(data.details)
    )
    return DenoiseResult(signal, sigmas[-1].item(), levels)


def denoise_window(y: ArrayLike, start: int, stop: int, **settings: Any) -> DenoiseResult:
    """Exactly `denoise(y).signal[start:stop]` for one channel, without the report on levels.

    The adaptive method then works only on the blocks that the window touches.
    """
    result = denoise(y, **settings)
    return DenoiseResult(result.signal[start:stop], result.sigma, (), result.warnings)


def denoise_rows(rows: FloatArray, **settings: Any) -> FloatArray:
    """`denoise(row).signal` for many finite signals of one length at once, for simulations."""
    return _shrink(rows, **settings)[0]


def _shrink(
    y: FloatArray,
    *,
    method: str,
    boundary: str = "symmetric",
    wavelet: str | None = None,
    sigma: float | str | None = None,
    strength: float = 1.0,
    **options: Any,
) -> Any:
    row = find_method(method)
    if unknown := set(options) - set(row.options):
        raise EsrError(f"Unknown options {unknown}")
    data = decompose(y, wavelet=wavelet or row.wavelet, boundary=boundary)
    if sigma == "per-level":
        sigmas = per_level_mad(data)
    elif sigma is None or isinstance(sigma, str):
        sigmas = [
            {None: row.estimate_sigma, "sd": finest_sd, "mad": finest_mad}[sigma](data)
        ] * len(data.details)
    else:
        sigmas = [np.full((*y.shape[:-1], 1), number(sigma, "sigma"))] * len(data.details)
    floor = 1e-14 * np.ptp(y, axis=-1, keepdims=True)
    sigmas = [np.maximum(s * strength, floor) for s in sigmas]
    fitted = row.fit(data, sigmas, **options)
    after = {j: row.rule(data.details[j], **p) for j, p in fitted.items()}
    return reconstruct(data, after), data, sigmas, fitted, after
