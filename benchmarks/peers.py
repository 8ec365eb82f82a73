"""Translation-invariant empirical Bayes smoothers, written from their definitions.

They are not the authors' R packages. All are given the true σ, and n must be a power of two.
"""

import numpy as np
import pywt
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr


def _translation_invariant(y, sigma, wavelet, shrink):
    levels = pywt.swt(y / sigma, wavelet, trim_approx=True)
    return sigma * pywt.iswt([levels[0], *map(shrink, levels[1:])], wavelet)


def _normal_mixture_mean(d, sd=1.0):
    """Adaptive shrinkage: a spike and zero-mean normals, with a penalty toward the spike."""
    smallest = np.min(sd) / 10
    largest = 2 * np.sqrt(max(np.max(d**2 - sd**2), (4 * smallest) ** 2))
    variances = np.append(0, (largest / 2.0 ** np.arange(np.log2(largest / smallest) + 1)) ** 2)
    totals = np.reshape(sd, (-1, 1)) ** 2 + variances
    exponents = -0.5 * (d[:, None] ** 2 / totals + np.log(totals))
    likelihood = np.exp(exponents - exponents.max(axis=1, keepdims=True))
    weights = np.append(1.0, np.full(variances.size - 1, 0.02))
    for _ in range(300):
        weights *= (1 / (likelihood @ weights)) @ likelihood
        weights[0] += 9
        weights /= weights.sum()
    return d * ((likelihood * variances / totals) @ weights) / (likelihood @ weights)


def _laplace_mean(d, rate=0.5):
    """EbayesThresh's posterior mean: a spike and a Laplace slab, by marginal maximum likelihood."""

    def odds_minus_one(x):
        x = np.minimum(np.abs(x), 35)
        sides = ndtr(x - rate) * np.exp((x - rate) ** 2 / 2)
        sides += np.exp(log_ndtr(-x - rate) + (x + rate) ** 2 / 2)
        return rate * np.sqrt(np.pi / 2) * sides - 1

    excess = odds_minus_one(d)
    universal = np.sqrt(2 * np.log(d.size))
    mills = ndtr(universal - rate) * np.sqrt(2 * np.pi) * np.exp((universal - rate) ** 2 / 2)
    lowest = 1 / (rate * mills - odds_minus_one(universal))

    def score(weight):
        return np.sum(excess / (1 + weight * excess))

    weight = 1 if score(1) >= 0 else lowest if score(lowest) <= 0 else brentq(score, lowest, 1)
    x = np.abs(d)
    other_side = np.exp(2 * rate * x + log_ndtr(-x - rate) - log_ndtr(x - rate))
    slab_mean = x - rate * (1 - other_side) / (1 + other_side)
    return np.sign(d) * slab_mean * weight * (1 + excess) / (1 + weight * excess)


def smash(y, sigma, wavelet):
    """Xing, Carbonetto and Stephens' SMASH for a known, constant variance."""
    return _translation_invariant(y, sigma, wavelet, _normal_mixture_mean)


def smash_told_variances(y, variance, wavelet):
    """SMASH for a known variance at each sample, which the R package has to estimate."""
    smooth, *levels = pywt.swt(y, wavelet, trim_approx=True)
    impulses = pywt.swt(np.eye(1, y.size)[0], wavelet, trim_approx=True)[1:]
    sds = np.sqrt(
        np.fft.irfft(np.fft.rfft(np.square(impulses)) * np.fft.rfft(variance)).clip(1e-20)
    )
    return pywt.iswt([smooth, *map(_normal_mixture_mean, levels, sds)], wavelet)


def ebayesthresh(y, sigma, wavelet):
    """Johnstone and Silverman's EbayesThresh on the stationary transform."""
    return _translation_invariant(y, sigma, wavelet, _laplace_mean)
