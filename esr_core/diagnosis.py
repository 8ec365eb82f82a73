"""Says so, and why, when denoising removed almost nothing."""

import numpy as np

from esr_core.arrays import FloatArray
from esr_core.request import Request

_ALMOST_NOTHING = 1e-3
_ENOUGH_SAMPLES = 2**14


def diagnose(
    before: FloatArray, after: FloatArray, sigma: float, request: Request
) -> tuple[str, ...]:
    # An odd step does not fall in time with mains hum or other rhythms of round periods.
    step = before.size // _ENOUGH_SAMPLES | 1
    before, after = before[::step], after[::step]
    known = ~np.isnan(before)
    spread = float(before[known].std()) if known.any() else 0.0
    if spread == 0:
        return ()
    share = (float((before - after)[known].std()) / spread) ** 2
    if share >= _ALMOST_NOTHING:
        return ()
    return (
        f"Almost nothing was removed ({100 * share:.2g}% of the variance). "
        + _reason(sigma / spread, request),
    )


def _reason(relative_sigma: float, request: Request) -> str:
    if relative_sigma**2 > 20 * _ALMOST_NOTHING:
        return "With these settings the rule takes nearly every coefficient for signal."
    size = f"{100 * relative_sigma:.2g}% of the signal's SD"
    if isinstance(request.sigma, float) or request.strength < 1:
        return f"The σ that was set is only {size}. Raise σ or the strength."
    if request.method.smoother:
        return (
            f"The noise floor is only {size}: the signal is clean, or drift, hum or artefacts "
            "dwarf the noise. To remove more, raise the strength or take σ per level."
        )
    return (
        f"The noise in the finest level is only {size}: the signal is clean, or it was low-pass "
        "filtered. Try the adaptive method, which looks below the filter's edge, or give σ."
    )
