import numpy as np
import pytest
import pywt
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.special import softmax
from scipy.stats import norm

from esr_core import epanechnikov_density
from esr_core.adaptive import prior
from esr_core.adaptive.bands import Bands, Layout
from esr_core.adaptive.estimator import ALL_STEPS
from esr_core.wavelets.frames import make_frame

WEIGHTS = np.array([0.6, 0.1, 0.1, 0.1, 0.05, 0.03, 0.02])


def slab_moments(d, power):
    def integrand(theta, width):
        return theta**power * epanechnikov_density(theta, width) * norm.pdf(d - theta)

    limits = [(max(-width, d - 9), min(width, d + 9), width) for width in prior.SLAB_WIDTHS]
    return np.array([quad(integrand, a, b, args=(w,))[0] if a < b else 0 for a, b, w in limits])


@pytest.mark.parametrize("d", [0.0, 1.0, 3.0, 7.0])
def test_the_rule_is_the_posterior_mean(d):
    evidence = WEIGHTS @ np.append(norm.pdf(d), slab_moments(d, 0))
    mean = WEIGHTS[1:] @ slab_moments(d, 1) / evidence
    named = dict(zip(prior.WEIGHT_NAMES, WEIGHTS, strict=True))
    assert prior.mixture_rule(np.array(-5 * d), 5, **named) == pytest.approx(-5 * mean, abs=1e-8)


@pytest.mark.parametrize("signal_sd", [0, 0.4, 1.5, 8])
def test_em_reaches_the_maximum_that_an_optimiser_finds(signal_sd):
    d = np.random.default_rng(0).normal(size=4000) * np.hypot(1, signal_sd)
    counts = prior.histograms(prior.bins(prior.grid_position(d)), 1)

    def loss(weights):
        return -counts[0] @ np.log(weights @ prior._DENSITY)

    best = minimize(lambda x: loss(softmax(x)), np.zeros(WEIGHTS.size)).fun
    assert loss(prior.fit_weights(counts, np.zeros(WEIGHTS.size))[0]) < best + 1


@pytest.mark.parametrize("name", ALL_STEPS.frames)
@pytest.mark.parametrize("size", [16, 37, 1000])
def test_frames_give_back_the_signal(name, size):
    y = np.random.default_rng(size).normal(size=size)
    y[1:] -= y[:-1].copy()
    y -= y.mean()
    frame = make_frame(name, size, thinned=False)
    rest = y - frame.merge(frame.split(y))
    # Only the lowest frequencies, below the coarsest level, may be left out.
    assert np.abs(np.fft.rfft(rest)[3:]).max() < 0.02 * np.abs(np.fft.rfft(y)).max()
    if size == 16 or name == "narrow":
        assert np.abs(rest).max() < 1e-9


def test_wavelet_bands_are_pywavelets_stationary_transform():
    y = np.random.default_rng(0).normal(size=256)
    bands = Bands("db2", Layout(256, 256, thinned=False)).split(y).reshape(8, 256)
    for ours, (_, theirs) in zip(bands[:5], pywt.swt(y, "db2", level=5)[::-1], strict=True):
        assert np.sort(ours) == pytest.approx(np.sort(theirs))


@pytest.mark.parametrize("name", ALL_STEPS.frames)
def test_coloured_noise_has_unit_variance_in_every_band(name):
    size, colour = 2**16, (1.0, 2.0, 5.0)
    amplitude = np.select([np.fft.rfftfreq(size) > edge for edge in (1 / 4, 1 / 8, -1)], colour)
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(0).normal(size=size)) * amplitude)
    bands = Bands(name, Layout(size, size, thinned=True, colour=colour))
    variances = bands.means(bands.split(noise) ** 2)
    assert variances[bands.sizes > 1000] == pytest.approx(1, rel=0.15)
