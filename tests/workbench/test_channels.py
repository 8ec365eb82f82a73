from dataclasses import replace

import numpy as np
import pytest
import pywt

from esr_core import EsrError, Settings, denoise
from esr_core.recordings import Segment, recording_from_arrays
from esr_core.workbench.channels import clean
from esr_core.workbench.effect import measure_effect
from esr_core.workbench.paper_analysis import paper_analysis, with_paper_preset
from tests.workbench.files import RATE, noisy_sine

ESR = Settings(method="esr")


def channel_of(y, unit="uV", rate=RATE):
    return recording_from_arrays(y, rate=rate, unit=unit).channels[0]


@pytest.mark.parametrize("method", ["adaptive", "esr"])
def test_segments_are_denoised_apart(method):
    first, second = noisy_sine(4), 500 + noisy_sine(3, seed=1, noise=2)
    segments = (Segment(0, 0, 1024), Segment(60, 1024, 1792))
    channel = replace(channel_of(np.concatenate([first, second])), segments=segments)
    expected = np.concatenate([denoise(y, method=method).signal for y in (first, second)])
    settings = Settings(method=method)
    np.testing.assert_array_equal(clean(channel, settings).samples, expected)
    for start, stop in [(0, 10), (1000, 1100), (1024, 1792), (1024, 1024)]:
        np.testing.assert_array_equal(
            clean(channel, settings, start, stop).samples, expected[start:stop]
        )


@pytest.mark.parametrize(("unit", "size"), [("V", 1e-6), ("mV", 1e-3), ("µV", 1), ("", 1)])
@pytest.mark.parametrize("sigma", [None, 5.0])
def test_the_papers_tuning_sees_microvolts(unit, size, sigma):
    y = noisy_sine()
    y[100:200] = 1.7
    expected = denoise(y, method="esr", sigma=sigma)
    cleaned = clean(channel_of(y * size, unit), replace(ESR, sigma=sigma and sigma * size))
    np.testing.assert_allclose(cleaned.samples / size, expected.signal, atol=1e-8)
    np.testing.assert_array_equal(cleaned.samples[100:200], 1.7 * size)
    assert cleaned.sigma / size == pytest.approx(expected.sigma)


@pytest.mark.parametrize("beta", [{10: 3.0, 0: 9.0}, {-1: 3.0, -11: 9.0}, [9.0, *[None] * 9, 3.0]])
def test_a_level_keeps_its_frequencies_in_a_shorter_segment(beta):
    long, short = noisy_sine(8), noisy_sine(2, seed=1)
    segments = (Segment(0, 0, 2048), Segment(60, 2048, 2560))
    channel = replace(channel_of(np.concatenate([long, short])), segments=segments)
    expected = [
        denoise(long, method="esr", beta={10: 3, 0: 9}).signal,
        denoise(short, method="esr", beta={8: 3}).signal,
    ]
    cleaned = clean(channel, replace(ESR, options={"beta": beta}))
    np.testing.assert_array_equal(cleaned.samples, np.concatenate(expected))


def test_a_band_and_a_varying_sigma_come_in_the_channels_unit():
    y, asked = noisy_sine(), {"method": "esr", "band": 0.8, "sigma": "varying"}
    expected = denoise(y, **asked)
    cleaned = clean(channel_of(y * 1e-3, "mV"), Settings(**asked), 100, 900)
    for name in ("lower", "upper", "local_sigma"):
        np.testing.assert_allclose(getattr(cleaned, name) * 1e3, getattr(expected, name)[100:900])


def test_samples_past_the_first_ones_are_untouched():
    y = noisy_sine()
    expected = np.concatenate([denoise(y[:512], method="esr").signal, y[512:]])
    for start, stop in [(0, y.size), (500, 600), (600, 700)]:
        cleaned = clean(channel_of(y), replace(ESR, first_samples=512), start, stop)
        np.testing.assert_array_equal(cleaned.samples, expected[start:stop])


def test_the_notch_says_when_the_rate_rules_it_out():
    notched = replace(ESR, notch=50)
    with pytest.raises(EsrError, match="sampling rate"):
        clean(channel_of(noisy_sine(), rate=None), notched)
    assert "Not notched" in clean(channel_of(noisy_sine(), rate=100), notched).warnings[0]


def test_the_effect_is_measured_on_the_known_samples():
    y, truth = noisy_sine(60), noisy_sine(60, noise=0)
    y[100:300] = np.nan
    channel = channel_of(y)
    effect = measure_effect(channel, replace(clean(channel, ESR), samples=truth))
    assert effect.removed_rms == pytest.approx(8, rel=0.02)
    assert effect.removed_share == pytest.approx(64 / (64 + 450), rel=0.04)


def test_the_papers_analysis_follows_its_formulas_on_the_first_samples():
    y = noisy_sine(140, noise=3)
    result = paper_analysis(channel_of(y * 1e-3, "mV"))
    details = pywt.wavedec(np.roll(y[: 2**15], 9), "db10", "periodization", level=3)[1:]
    s = details[-1].std(ddof=1)
    assert (result.samples, result.unit) == (2**15, "µV")
    assert result.lam == pytest.approx(1 / s**2 + np.exp(-s / 2) / 2)
    betas = {level.j: level.parameters["beta"] for level in result.levels}
    assert [betas[j] for j in (12, 13, 14)] == pytest.approx([np.abs(d).max() for d in details])
    assert result.snr == pytest.approx(30 / np.sqrt(2) / 3, rel=0.03)
    assert clean(channel_of(y), with_paper_preset(ESR)).sigma == pytest.approx(s)


def test_the_papers_analysis_of_a_flat_channel_says_why_not():
    with pytest.raises(EsrError, match="flat"):
        paper_analysis(channel_of(np.zeros(4096)))
