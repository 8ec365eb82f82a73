"""`denoise`: the one way from a noisy signal to a result, for every method."""

# Annotations stay text, so that `help` shows `ArrayLike` and not what it stands for.
from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esr_core.pipeline.channels import Job
from esr_core.pipeline.estimate import Noisy
from esr_core.pipeline.inputs import Form, checked_input
from esr_core.pipeline.request import SIGMAS_NOT_JOINT, make_request
from esr_core.results import DenoiseResult
from esr_core.support.checks import FloatArray
from esr_core.support.threads import threaded_map


def denoise(
    y: ArrayLike,
    *,
    method: str = "adaptive",
    boundary: str = "symmetric",
    wavelet: str | None = None,
    sigma: float | str | None = None,
    strength: float = 1.0,
    band: float | None = None,
    joint: bool = False,
    axis: int | str | None = None,
    **options: Any,
) -> DenoiseResult:
    """Remove additive noise from evenly sampled signals.

    Parameters
    ----------
    y : array, Series or DataFrame
        One signal, or several along any number of axes. It is not modified. NaN gaps and flat
        stretches come back as they are.
    method : str
        "adaptive"; "esr", the paper's rule with the settings of its simulation; or one of the
        rivals in docs/rivals.md.
    boundary : str
        "symmetric", or "periodic", which is the paper's transform in its phase.
    wavelet : str, optional
        Any orthogonal wavelet of PyWavelets, by default the paper's "db10". The adaptive method
        uses several of its own, and takes this one only to report on the levels.
    sigma : float or str, optional
        The noise SD in the signal's unit; "sd" or "mad" of the finest level; "per-level" for
        coloured noise; or "varying" for noise that changes over time. By default, the method's
        own estimate.
    strength : float
        Multiplies σ. Above 1 removes more.
    band : float, optional
        A probability such as 0.95, for pointwise limits. For "adaptive" and "esr".
    joint : bool
        Denoise channels together, sharing what they have in common. For "adaptive". The channels
        lie along the last axis that is not time.
    axis : int or str, optional
        The axis of time; for pandas also "index" or "columns". By default the last, but in a
        DataFrame with more rows than columns time runs down the rows.
    **options
        The method's own. For "esr": `alpha`, `beta` and `lam`, each a number, a list with a value
        for each level, or a mapping from level to value; `alpha_shift`, `beta_factor` and
        `lam_factor`, which move the paper's formulas; and their `j0`, `ell`, `gamma`, `c`, `tau`.

    Returns
    -------
    DenoiseResult
        With `signal` and `residual` in the shape of `y`, and `sigma`, `levels` and `warnings`.

    Raises
    ------
    EsrError
        If the signal or an option cannot be used. Its text names the cause.

    Examples
    --------
    >>> from esr_core import add_noise, denoise, donoho_johnstone
    >>> truth = donoho_johnstone("doppler", 2048)
    >>> result = denoise(add_noise(truth, snr=1), band=0.95)
    >>> print(f"σ = {result.sigma:.0f}, error = {(result.signal - truth).std():.0f}")
    σ = 7, error = 1
    >>> covered = (result.lower < truth) & (truth < result.upper)
    >>> print(covered.mean() > 0.9)
    True
    """
    request = make_request(
        method=method,
        boundary=boundary,
        wavelet=wavelet,
        sigma=sigma,
        strength=strength,
        band=band,
        joint=joint,
        **options,
    )
    y, form, doubts = checked_input(y, axis)
    return Job(request, range(y.shape[-1]), form, report=True).result(y, doubts)


def denoise_window(y: ArrayLike, start: int, stop: int, **settings: Any) -> DenoiseResult:
    """Exactly `denoise(y).signal[..., start:stop]`, without the levels and the residual.

    The adaptive method then works only on the blocks that the window touches.
    """
    y, form = checked_input(y, axis=-1)[:2]
    start, stop, _ = slice(start, stop).indices(y.shape[-1])
    window = range(start, max(start, stop))
    return Job(make_request(**settings), window, form, report=False).result(y)


def denoise_eeg(rows: FloatArray, **settings: Any) -> FloatArray:
    """The noise step of cleaning, for channels × samples. It gives no warnings.

    The channels go together where the settings allow it. What a low-pass filter has let through
    counts as signal, since there it is the EEG's own fast waves that look like a noise floor.
    """
    request, size = make_request(**settings), rows.shape[1]
    joint = "joint" in request.method.offers and request.sigma not in SIGMAS_NOT_JOINT
    request = replace(request, joint=joint and 1 < len(rows) < size, is_eeg=True)
    job = Job(request, range(size), Form(), report=False)
    if request.joint:
        return job.result(rows).signal
    return np.array([result.signal for result in threaded_map(job.result, list(rows))])


def denoise_rows(rows: FloatArray, **settings: Any) -> FloatArray:
    """`denoise(row).signal` for many noisy signals of one length at once, for simulations."""
    request = make_request(**settings)
    noisy = Noisy(rows, np.ptp(rows, axis=-1, keepdims=True), range(rows.shape[-1]))
    return request.method.run(noisy, request).signal
