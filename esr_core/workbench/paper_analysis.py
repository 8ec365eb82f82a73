"""The paper's analysis of one EEG channel."""

from dataclasses import dataclass, replace

import numpy as np

from esr_core.denoising import denoise
from esr_core.errors import EsrError
from esr_core.recordings import Channel, microvolts_per_unit
from esr_core.results import Level
from esr_core.workbench.channels import denoise_keywords, unit_factor
from esr_core.workbench.settings import Settings

PAPER_SAMPLES = 2**15
# What the paper reports for Fp1 of a Siena recording. It does not say which recording.
PUBLISHED_LAMBDA = 0.0006
PUBLISHED_BETA = {12: 651.35, 13: 385.99, 14: 204.07}
PUBLISHED_SNR = 1.23


@dataclass(frozen=True, eq=False)
class PaperAnalysis:
    """`s` is the SD of the finest level, and `snr` the SD of the denoised signal over `s`."""

    samples: int
    unit: str
    s: float
    lam: float
    snr: float
    levels: tuple[Level, ...]


def with_paper_preset(settings: Settings) -> Settings:
    """The paper's denoising, with the same channels, reading and output."""
    return replace(
        settings,
        method="esr",
        strength=1.0,
        sigma=None,
        wavelet="db10",
        boundary="periodic",
        options={},
        notch=None,
        first_samples=PAPER_SAMPLES,
    )


def paper_analysis(channel: Channel) -> PaperAnalysis:
    """Of the first 2^15 samples, or of the whole first segment if that is shorter."""
    settings = with_paper_preset(Settings(method="esr"))
    factor = unit_factor(channel, settings)
    y = channel.read(0, min(PAPER_SAMPLES, channel.segments[0].stop)) * factor
    result = denoise(y, **denoise_keywords(settings, factor))
    if not result.levels or not result.levels[-1].parameters or not result.sigma:
        raise EsrError("The start of this channel is flat or too short for the paper's analysis.")
    return PaperAnalysis(
        samples=y.size,
        unit="µV" if microvolts_per_unit(channel.unit) else channel.unit,
        s=result.sigma,
        lam=result.levels[-1].parameters["lam"],
        snr=float(np.nanstd(result.signal, ddof=1) / result.sigma),
        levels=result.levels,
    )
