"""The four test functions of Donoho and Johnstone (1994), and seeded noise."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray, as_floats, number, one_of, positive, whole_number

SIGNAL_SD = 7.0
VARIANTS = ("wavethresh", "original")
# The kinds of noise, each with its description.
NOISES = {
    "gaussian": "White and Gaussian, as every method assumes.",
    "heavy-tailed": "Student's t with 3 degrees of freedom: mostly small, with rare spikes.",
    "correlated": "AR(1): neighbouring samples have a correlation of 0.7.",
    "changing": "Gaussian, with an SD that is 5 times as large in the middle as at the ends.",
}
_CORRELATION = 0.7

_PLACES = (0.1, 0.13, 0.15, 0.23, 0.25, 0.4, 0.44, 0.65, 0.76, 0.78, 0.81)
_JUMPS = (4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2)
_BUMP_HEIGHTS = (4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2)
_BUMP_WIDTHS = (0.005, 0.005, 0.006, 0.01, 0.01, 0.03, 0.01, 0.01, 0.005, 0.008, 0.005)


def _bumps(x: FloatArray, variant: str) -> FloatArray:
    total = np.zeros_like(x)
    for place, height, width in zip(_PLACES, _BUMP_HEIGHTS, _BUMP_WIDTHS, strict=True):
        away = np.abs(x - place) / width
        total += height * ((1 + away) ** -4 if variant == "original" else (1 - away).clip(0) ** 4)
    return total


def _blocks(x: FloatArray, variant: str) -> FloatArray:
    total = np.zeros_like(x)
    for place, jump in zip(_PLACES, _JUMPS, strict=True):
        total += jump * (1 + np.sign(x - place)) / 2
    return total


def _doppler(x: FloatArray, variant: str) -> FloatArray:
    cycles = 1.05 if variant == "original" else 0.95
    return np.sqrt(x * (1 - x)) * np.sin(2 * np.pi * cycles / (x + 0.05))


def _heavisine(x: FloatArray, variant: str) -> FloatArray:
    return 4 * np.sin(4 * np.pi * x) - np.sign(x - 0.3) - np.sign(0.72 - x)


_SHAPES = {"bumps": _bumps, "blocks": _blocks, "doppler": _doppler, "heavisine": _heavisine}
FUNCTIONS = tuple(_SHAPES)


def donoho_johnstone(name: str, n: int, *, variant: str = "wavethresh") -> FloatArray:
    """A test function at i/n for i = 1..n, scaled to sample SD 7 and not centred.

    Parameters
    ----------
    name : str
        "bumps", "blocks", "doppler" or "heavisine".
    n : int
        The number of samples, at least 2.
    variant : str
        "wavethresh" is the form in R's package of that name, which the ESR paper used. Its Bumps
        and Doppler differ from Donoho and Johnstone's "original" ones.

    Examples
    --------
    >>> from esr_core import donoho_johnstone
    >>> truth = donoho_johnstone("blocks", 512)
    >>> print(truth.shape, truth.std(ddof=1).round(6))
    (512,) 7.0
    """
    shape = _SHAPES[one_of(name.lower() if isinstance(name, str) else name, "function", _SHAPES)]
    n = whole_number(n, "n", low=2)
    values = shape(np.arange(1, n + 1) / n, one_of(variant, "variant", VARIANTS))
    spread = values.std(ddof=1)
    if spread == 0:
        raise EsrError(f"{n} samples miss every feature of {name}. Take more samples.")
    return values * (SIGNAL_SD / spread)


def add_noise(
    signal: ArrayLike, snr: float, *, seed: int = 0, kind: str = "gaussian"
) -> FloatArray:
    """`signal` plus noise of SD σ, where `snr` = SD(signal)/σ as in the paper.

    Parameters
    ----------
    signal : array
        One signal, or one in each row.
    snr : float
        The signal's SD over the noise's.
    seed : int
        The same seed gives the same noise.
    kind : str
        "gaussian" is white. "heavy-tailed" is Student's t with 3 degrees of freedom, and
        "correlated" is AR(1) with a coefficient of 0.7. "changing" swells to 5 times its first SD
        in the middle, and dies down again. All have a mean square of σ².

    Examples
    --------
    >>> from esr_core import add_noise, donoho_johnstone
    >>> truth = donoho_johnstone("doppler", 2**16)
    >>> noisy = add_noise(truth, 7, kind="correlated")
    >>> round(float((noisy - truth).std()), 1)
    1.0
    """
    signal = as_floats(signal, "signal")
    if signal.ndim == 0 or signal.shape[-1] < 2:
        raise EsrError("The signal needs at least 2 samples to have an SD.")
    sigma = np.nanstd(signal, axis=-1, ddof=1, keepdims=True) / positive(number(snr, "snr"), "snr")
    generator = np.random.default_rng(whole_number(seed, "seed"))
    return signal + sigma * unit_noise(kind, signal.shape, generator)


def unit_noise(kind: str, shape: tuple[int, ...], generator: np.random.Generator) -> FloatArray:
    """Noise with a mean square of 1. Every kind reshapes the same Gaussian draw."""
    noise, n = generator.standard_normal(shape), shape[-1]
    match one_of(kind, "kind of noise", NOISES):
        case "heavy-tailed":
            noise /= np.sqrt(generator.chisquare(3, shape))
        case "correlated":
            noise[..., 1:] *= np.sqrt(1 - _CORRELATION**2)
            # The recursion by doubling. Samples further back than 128 weigh under 1e-19.
            for lag in (1, 2, 4, 8, 16, 32, 64):
                noise[..., lag:] += _CORRELATION**lag * noise[..., :-lag]
        case "changing":
            swell = 3 - 2 * np.cos(2 * np.pi * np.arange(1, n + 1) / n)
            noise *= swell / np.sqrt(np.mean(swell**2))
    return noise
