"""The one thing, if any, that a user should know about a channel's result."""

from dataclasses import replace
from itertools import islice

import numpy as np

from esr_core.pipeline.estimate import Noisy, Request
from esr_core.pipeline.findings import Finding
from esr_core.support.checks import FloatArray
from esr_core.wavelets.noise_floor import FEWEST_FOR_A_SPECTRUM
from esr_core.wavelets.noise_kinds import Survey
from esr_core.wavelets.octaves import quiet_octaves

_ALMOST_NOTHING = 1e-3
# Removing over twice the noise's variance leaves more error than there was.
_TOO_MUCH = 2.1
# Noise below this share of the variance is only the rounding of stored numbers.
_CLEAN = 1e-7
# Below a filter's edge, noise cannot be told from signal. The user is told if this much went.
_MUCH_BELOW_AN_EDGE = 0.1
_FEWEST_FOR_TWO_OCTAVES = 48
# In fewer samples, a chirp or a few sharp peaks often pass for uneven noise.
_FEWEST_FOR_A_REMEDY = 512
_PIECES, _PIECE = 32, 512

_SHORT = Finding(
    "So few samples cannot tell noise from fast changes in the signal",
    "If detail was lost, give sigma, or lower the strength.",
)
_COUNTS = Finding(
    "These look like counts, whose noise grows with their level, so some of it was kept",
    'sigma="varying" follows it.',
    {"sigma": "varying"},
)
_CHANGING = Finding(
    "The noise changes over time, and one σ does not fit it",
    'sigma="varying" follows it.',
    {"sigma": "varying"},
)
_OUTLIERS = Finding(
    "Single samples stand far out of the noise, and were taken for signal",
    'If they are outliers or heavy-tailed noise, sigma="varying" removes most of them.',
    {"sigma": "varying"},
)
_COLOURED = Finding(
    "The spectrum has no flat noise floor",
    'If the noise is coloured, sigma="per-level" removes more of it. If the signal itself is '
    "rough, as EEG is, its finest detail counts as noise: a lower strength or sigma keeps more.",
)
_FILTERED = Finding(
    "Steady activity in a smooth signal was taken for low-pass-filtered noise",
    'If it is signal, as in a clean ECG or a breathing trace, sigma="mad" keeps it.',
)
_OR_ROUGH = "If it is rough, the little that went was its finest detail: a lower strength keeps it."
_OR_FAST = "In so few samples, fast signal can look the same, and that option would remove it."


def diagnose(
    noisy: Noisy, before: FloatArray, after: FloatArray, sigma: float, request: Request
) -> Finding | None:
    spread, removed = _local_variance(before), _local_variance(before, after)
    if spread == 0:
        return None
    judged, is_estimated = noisy.judged(), not isinstance(request.sigma, float)
    nothing = _almost_nothing(removed / spread, sigma**2 / spread, request)

    def nothing_of(variance: float) -> Finding | None:
        """At a high SNR, all of the noise is very little."""
        return None if removed > variance / 4 > _CLEAN * spread else nothing

    if judged.size < FEWEST_FOR_A_SPECTRUM:
        if not is_estimated or request.strength < 1:
            return nothing
        is_sure = sigma**2 < _CLEAN * spread or _is_plain_floor(judged, sigma)
        return nothing_of(sigma**2) if is_sure else _SHORT
    survey = Survey(judged)
    if is_estimated and sigma <= noisy.rounding_sd.item() * request.strength:
        return _COUNTS if survey.is_counts and request.sigma != "varying" else None
    sought_floor = request.method.blends_frames and request.sigma is None
    if sought_floor and removed > _MUCH_BELOW_AN_EDGE * spread and survey.is_filtered:
        return replace(_FILTERED, figures=f"{removed / spread:.0%} of the variance went")
    if kind := _kind_of_noise(survey):
        if kind in (_CHANGING, _OUTLIERS) and judged.size < _FEWEST_FOR_A_REMEDY:
            kind = replace(kind, advice=f"{kind.advice} {_OR_FAST}", remedy={})
        return _unless_met(kind, survey, request, nothing)
    if removed > _TOO_MUCH * survey.variance > 0 and request.sigma != "varying":
        return nothing or _too_much(removed / survey.variance, request)
    # A chirp raises the top octave, and the adaptive method's own floor steps round it.
    is_floor = request.method.blends_frames and is_estimated and request.strength >= 1
    return nothing_of(min(survey.variance, sigma**2) if is_floor else survey.variance)


def _is_plain_floor(y: FloatArray, sigma: float) -> bool:
    """Whether a short signal's σ is small beside it, and holds in the second octave too."""
    if y.size < _FEWEST_FOR_TWO_OCTAVES or sigma > y.std() / 6:
        return False
    _, second = islice(quiet_octaves(y[None]), 2)
    return second < 2 * sigma**2


def _unless_met(
    kind: Finding, survey: Survey, request: Request, nothing: Finding | None
) -> Finding | None:
    """The warning of this kind of noise, unless the request already answers it."""
    if isinstance(request.sigma, float):
        return nothing
    if kind is not _COLOURED:
        return nothing if request.sigma == "varying" else kind
    if request.sigma == "per-level" or (request.method.blends_frames and survey.is_filtered):
        return nothing
    if nothing and request.method.blends_frames and request.strength >= 1:
        return replace(nothing, advice=f"{nothing.advice} {_OR_ROUGH}")
    return nothing or kind


def _kind_of_noise(survey: Survey) -> Finding | None:
    """The first that fits, so that no two warnings pull different ways."""
    if survey.is_counts:
        return _COUNTS
    if survey.is_coloured and not (survey.changes and survey.is_white_at_most_times):
        return _COLOURED
    if survey.changes:
        return _CHANGING
    return _OUTLIERS if survey.has_outliers else None


def _too_much(ratio: float, request: Request) -> Finding:
    cause = "Signal was removed with the noise, so the result may be worse than the input"
    found = Finding(cause, figures=f"{ratio:.1f} times the noise's variance went")
    if request.strength > 1 or isinstance(request.sigma, float):
        return replace(found, advice="Lower σ or the strength.")
    if request.method.blends_frames:
        return replace(found, advice="Give sigma, or lower the strength.")
    remedy = {"method": "adaptive"} | ({} if request.sigma is None else {"sigma": None})
    return replace(found, advice="Try the adaptive method, with its own σ.", remedy=remedy)


def _almost_nothing(share: float, noise_share: float, request: Request) -> Finding | None:
    if share >= _ALMOST_NOTHING:
        return None
    found = Finding(
        "Almost nothing was removed", figures=f"{100 * share:.2g}% of the variance, drift aside"
    )
    if noise_share > 20 * _ALMOST_NOTHING:
        advice = "With these settings the rule takes nearly every coefficient for signal."
    elif isinstance(request.sigma, float) or request.strength < 1:
        advice = "The σ that was set is tiny beside the signal. Raise σ or the strength."
    elif request.method.blends_frames:
        advice = "The signal is clean, or hum or artefacts dwarf the noise and should go first."
    else:
        advice = (
            "The finest level is nearly empty: the signal is clean, or it was low-pass filtered. "
            "Try the adaptive method, which looks below the filter's edge, or give σ."
        )
    return replace(found, advice=advice)


def _local_variance(y: FloatArray, minus: FloatArray | None = None) -> float:
    """The variance within short pieces spread over the signal, which drift does not inflate."""
    length = min(_PIECE, y.size)
    starts = np.linspace(0, y.size - length, min(_PIECES, -(-y.size // _PIECE))).astype(np.intp)
    index = starts[:, None] + np.arange(length)
    pieces = y[index] if minus is None else y[index] - minus[index]
    is_gap = np.isnan(pieces)
    if not is_gap.any():
        return float(pieces.var(axis=1).mean()) if pieces.size else 0.0
    pieces = pieces[~is_gap.all(axis=1)]
    return float(np.nanvar(pieces, axis=1).mean()) if pieces.size else 0.0
