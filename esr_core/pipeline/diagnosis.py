"""Says so, and why, when denoising removed almost nothing."""

import numpy as np

from esr_core.pipeline.estimate import Noisy, Request
from esr_core.pipeline.findings import Finding
from esr_core.support.checks import FloatArray

_ALMOST_NOTHING = 1e-3
_PIECES, _PIECE = 64, 512


def diagnose(
    noisy: Noisy, before: FloatArray, after: FloatArray, sigma: float, request: Request
) -> Finding | None:
    spread = _local_sd(before)
    if spread == 0:
        return None
    share = (_local_sd(before, after) / spread) ** 2
    if share >= _ALMOST_NOTHING:
        return None
    figures = f"{100 * share:.2g}% of the variance, drift aside"
    return Finding("Almost nothing was removed", _reason(sigma / spread, request), {}, figures)


def _local_sd(y: FloatArray, minus: FloatArray | None = None) -> float:
    """The SD within short pieces spread over the signal, which slow drift does not inflate."""
    length = min(_PIECE, y.size)
    starts = np.linspace(0, y.size - length, min(_PIECES, -(-y.size // _PIECE))).astype(np.intp)
    index = starts[:, None] + np.arange(length)
    pieces = y[index] if minus is None else y[index] - minus[index]
    pieces = pieces[~np.isnan(pieces).all(axis=1)]
    return float(np.sqrt(np.nanvar(pieces, axis=1).mean())) if pieces.size else 0.0


def _reason(relative_sigma: float, request: Request) -> str:
    if relative_sigma**2 > 20 * _ALMOST_NOTHING:
        return "With these settings the rule takes nearly every coefficient for signal."
    size = f"{100 * relative_sigma:.2g}% of the signal's SD"
    if isinstance(request.sigma, float) or request.strength < 1:
        return f"The σ that was set is only {size}. Raise σ or the strength."
    if request.method.blends_frames:
        return (
            f"The noise floor is only {size}: the signal is clean, or hum or artefacts "
            "dwarf the noise. To remove more, raise the strength or take σ per level."
        )
    return (
        f"The noise in the finest level is only {size}: the signal is clean, or it was low-pass "
        "filtered. Try the adaptive method, which looks below the filter's edge, or give σ."
    )
