"""The small experiments that the lessons show. Each is seeded, so a class sees the same numbers."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from esr_core.denoising import denoise_rows
from esr_core.risk import RiskCurves, rule_risk
from esr_core.rules import hard_threshold, soft_threshold
from esr_core.signals import add_noise, donoho_johnstone
from esr_core.support.checks import FloatArray
from esr_core.teaching.scores import mse
from esr_core.wavelets.transform import Decomposition, decompose, reconstruct

N = 1024
SEED = 1
SNR = 3
SNRS = np.geomspace(0.1, 10, 13)
THRESHOLDS = {"hard": hard_threshold, "soft": soft_threshold}
EEG_RATE = 160.0
COPIES = 20


def noisy_function(name: str, snr: float = SNR, seed: int = SEED) -> tuple[FloatArray, FloatArray]:
    """A test function, and a noisy copy."""
    truth = donoho_johnstone(name, N)
    return truth, add_noise(truth, snr, seed=seed)


def paper_transform(signal: FloatArray) -> Decomposition:
    return decompose(signal, wavelet="db10", boundary="periodic")


def coefficient_sizes(signal: FloatArray) -> FloatArray:
    """|d| on all levels, largest first. The signal's mean is not among them."""
    return np.sort(np.abs(np.concatenate(paper_transform(signal).details)))[::-1]


def energy_share(signal: FloatArray, k: int) -> float:
    """The part of the signal's variance that its `k` largest coefficients hold."""
    squares = coefficient_sizes(signal) ** 2
    return float(squares[:k].sum() / squares.sum())


def keep_largest(signal: FloatArray, k: int) -> FloatArray:
    """The signal rebuilt from its mean and its `k` largest coefficients."""
    data, first_dropped = paper_transform(signal), np.append(coefficient_sizes(signal), 0)[k]
    return reconstruct(
        data, {j: hard_threshold(d, first_dropped) for j, d in enumerate(data.details)}
    )


def threshold_risk(kind: str, eta: float, theta: FloatArray) -> RiskCurves:
    """Under Gaussian noise of SD 1."""
    return rule_risk(partial(THRESHOLDS[kind], threshold=eta), theta, sigma=1.0, breaks=[eta])


def negligible_share(truth: FloatArray, sigma: float) -> FloatArray:
    """For each level, the share of true coefficients that are smaller than the noise."""
    return np.array([np.mean(np.abs(theta) < sigma) for theta in paper_transform(truth).details])


def oracle_mse(truth: FloatArray, sigma: float) -> float:
    """The expected MSE if each coefficient were multiplied by its ideal factor, θ²/(θ² + σ²)."""
    data = paper_transform(truth)
    squares = np.concatenate([data.smooth, *data.details]) ** 2
    return float(np.mean(squares * sigma**2 / (squares + sigma**2)))


@dataclass(frozen=True)
class ErrorsBySnr:
    """Expected MSE of the data as they are, of their mean, of the ESR, and of the oracle."""

    noisy: FloatArray
    flat: FloatArray
    esr: FloatArray
    oracle: FloatArray


@cache
def errors_by_snr(name: str, snrs: tuple[float, ...] = tuple(SNRS)) -> ErrorsBySnr:
    truth = donoho_johnstone(name, N)
    sigmas = truth.std(ddof=1) / np.array(snrs)
    noise = np.random.default_rng(SEED).standard_normal((COPIES, N))
    fits = (
        denoise_rows(truth + sigma * noise, method="esr", boundary="periodic") for sigma in sigmas
    )
    return ErrorsBySnr(
        noisy=sigmas**2,
        flat=truth.var() + sigmas**2 / N,
        esr=np.array([mse(fit, truth).mean() for fit in fits]),
        oracle=np.array([oracle_mse(truth, sigma) for sigma in sigmas]),
    )


def eeg_like(n: int) -> FloatArray:
    """Made-up EEG in µV: a 1/f background and a 10 Hz rhythm. Like real EEG, it is not sparse."""
    frequency = np.fft.rfftfreq(n, 1 / EEG_RATE)
    amplitude = 1 / np.sqrt(1 + frequency**1.4) + 0.5 * np.exp(-((frequency - 10) ** 2) / 2)
    phase = np.random.default_rng(SEED).uniform(0, 2 * np.pi, frequency.size)
    signal = np.fft.irfft(amplitude * np.exp(1j * phase), n)
    return 30 * signal / signal.std()
