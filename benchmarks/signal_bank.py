"""Test signals beyond the paper's four: those the adaptive method was tuned on, and others."""

import numpy as np
import pywt
from scipy.signal import resample_poly

from esr_core import donoho_johnstone


def _gaussians(x, places, widths, heights):
    return sum(
        height * np.exp(-0.5 * ((x - place) / width) ** 2)
        for place, width, height in zip(places, widths, heights, strict=True)
    )


def _demo(name):
    return lambda x: np.real(pywt.data.demo_signal(name, x.size))[: x.size]


def _ecg(x):
    trace = pywt.data.ecg().astype(float)
    return resample_poly(trace, x.size, trace.size, padtype="line")


def _steps(x):
    generator = np.random.default_rng(7)
    return generator.normal(size=21)[np.searchsorted(np.sort(generator.random(20)), x)]


def _brownian(x):
    return np.random.default_rng(8).normal(size=x.size).cumsum()


TUNING = {
    "piece-regular": _demo("Piece-Regular"),
    "piece-polynomial": _demo("Piece-Polynomial"),
    "blip": lambda x: 0.6 * x + 0.3 * np.exp(-100 * (x - 0.3) ** 2) - 0.6 * (x > 0.8),
    "steps": _steps,
    "ramp": _demo("Ramp"),
    "sawtooth": lambda x: (5.3 * x) % 1,
    "angles": lambda x: np.interp(
        x, [0, 0.15, 0.2, 0.5, 0.6, 0.65, 0.85, 1], [0.5, 0.8, 0.2, 0.5, 0.9, 0.3, 0.2, 0.5]
    ),
    "cusp": lambda x: np.sqrt(np.abs(x - 0.37)),
    "spikes": lambda x: _gaussians(
        x, [0.23, 0.33, 0.47, 0.69, 0.83], [0.032, 0.016, 0.008, 0.0056, 0.004], [1, 2, 4, 3, 1]
    ),
    "two-waves": lambda x: 2 * np.cos(4 * np.pi * x) + np.cos(24 * np.pi * x),
    "smooth": lambda x: np.sin(5 * x) + np.exp(2 * x) / 4,
    "slow-chirp": lambda x: np.sin(2 * np.pi * (2 * x + 30 * x**2)),
    "fast-chirp": _demo("QuadChirp"),
    "burst": lambda x: np.sin(300 * x) * np.exp(-(((x - 0.4) / 0.06) ** 2)) + 0.5 * (x > 0.7),
    "ecg": _ecg,
    "riemann": lambda x: sum(np.cos(2 * np.pi * k**2 * x) / k for k in range(1, 17)),
    "brownian": _brownian,
}


def _pieces(seed, count, degree):
    def shape(x):
        generator = np.random.default_rng(seed)
        piece = np.searchsorted(np.sort(generator.random(count - 1)), x)
        coefficients = generator.normal(size=(degree + 1, count))
        return np.polynomial.chebyshev.chebval(2 * x - 1, coefficients[:, piece], tensor=False)

    return shape


def _heartbeats(x):
    phase = (5.4 * x) % 1
    return _gaussians(
        phase, [0.2, 0.36, 0.4, 0.44, 0.7], [0.03, 0.01, 0.012, 0.01, 0.05], [1, -1, 9, -2, 2.5]
    )


HELD_OUT = {
    "linear-pieces": _pieces(1, 7, 1),
    "cubic-pieces": _pieces(2, 5, 3),
    "wavy-pieces": _pieces(3, 4, 12),
    "triangle": lambda x: np.abs((3.7 * x) % 1 - 0.5),
    "ramp-and-hold": lambda x: np.clip((2.5 * x) % 1, 0.2, 0.7),
    "exponential-chirp": lambda x: np.sin(2 * np.pi * 100**x),
    "hyperbolic-chirps": _demo("HypChirps"),
    "linear-chirp": _demo("LinChirp"),
    "ringing": lambda x: np.exp(-12 * ((3 * x) % 1)) * np.sin(150 * ((3 * x) % 1)),
    "heartbeats": _heartbeats,
}
SHAPES = TUNING | HELD_OUT


def bank_signal(name, n):
    """The signal at i/n, scaled to SD 7. The paper's four can be named too."""
    if name not in SHAPES:
        return donoho_johnstone(name, n)
    values = SHAPES[name](np.arange(1, n + 1) / n)
    return 7 * values / values.std(ddof=1)
