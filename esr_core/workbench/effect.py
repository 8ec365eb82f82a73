"""What denoising did to a stretch of one channel."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from esr_core.cleaning.spectra import BandShare, Spectrum, band_shares, rhythm_warnings, spectrum
from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import runs
from esr_core.workbench.channels import breaks_within, sample_at
from esr_core.workbench.cleaned import Cleaned
from esr_core.workbench.findings import Findings
from esr_core.workbench.grouping import may_be_eeg

_NEGLIGIBLE = 1e-3
_OCULAR = ("blink", "eye")
_ABOVE_BLINKS_HZ = 20
_GUARD_SECONDS = 0.25
_FEWEST_QUIET_FRAMES = 4


@dataclass(frozen=True, eq=False)
class Effect:
    """`removed_rms` is in the channel's unit, and `removed_share` is of the original's variance.

    The spectra are None if the stretch is too short. Without a rate they are per cycle a sample,
    and there are no bands.
    """

    sigma: float
    removed_rms: float
    removed_share: float
    before: Spectrum | None
    after: Spectrum | None
    removed: Spectrum | None
    bands: tuple[BandShare, ...]
    warnings: tuple[str, ...]
    remedy: Mapping[str, Any]


def measure_effect(channel: Channel, cleaned: Cleaned, findings: Findings | None = None) -> Effect:
    """`findings` are those that reach the channel. What they explain is no lost rhythm."""
    original = channel.read(cleaned.start, cleaned.stop)
    difference = original - cleaned.samples
    breaks = breaks_within(channel, cleaned.start, cleaned.stop)
    before, after, removed = (
        spectrum(y, channel.rate or 1.0, breaks) for y in (original, cleaned.samples, difference)
    )
    bands = band_shares(before, after) if channel.rate and before and after else ()
    if findings and bands:
        quiet = _quiet_rhythms(channel, original, cleaned, findings)
        if not quiet:
            # Eyes that never rest leave no quiet seconds, but they spare the fast waves.
            others = tuple(event for event in findings.events if event.kind not in _OCULAR)
            but_eyes = replace(findings, events=others)
            quiet = _quiet_rhythms(channel, original, cleaned, but_eyes, _ABOVE_BLINKS_HZ)
        bands = tuple(replace(band, rhythm_kept=quiet.get(band.name)) for band in bands)
    # An offset is no part of the variance, so its removal is none of the share.
    lost = _mean_square(difference, centred=bool(findings and findings.highpass))
    variance = _mean_square(original, centred=True)
    if lost < _NEGLIGIBLE * variance and channel.kind != "eeg" and not may_be_eeg(channel):
        # The faint tail of another signal's spectrum is no rhythm.
        bands = tuple(replace(band, rhythm_kept=None) for band in bands)
    return Effect(
        sigma=cleaned.sigma,
        removed_rms=math.sqrt(lost),
        removed_share=lost / variance if variance else 0.0,
        before=before,
        after=after,
        removed=removed,
        bands=bands,
        warnings=(*cleaned.warnings, *rhythm_warnings(bands)),
        remedy=cleaned.remedy,
    )


def _quiet_rhythms(
    channel: Channel, original: FloatArray, cleaned: Cleaned, findings: Findings, lowest: float = 0
) -> dict[str, float | None]:
    """The share of each band's rhythms that is kept between the repairs, and above the drift."""
    quiet = ~np.isnan(original)
    for event in findings.events:
        times = event.onset - _GUARD_SECONDS, event.end + _GUARD_SECONDS
        start, stop = (max(0, sample_at(channel, time) - cleaned.start) for time in times)
        quiet[start:stop] = False
    # With the sample before each segment left out, no run spans a gap.
    quiet[[first - 1 for first in breaks_within(channel, cleaned.start, cleaned.stop)]] = False
    starts, stops = runs(quiet)
    joins = np.cumsum(stops - starts).tolist()
    before, after = (
        spectrum(y[quiet], channel.rate or 1.0, joins) for y in (original, cleaned.samples)
    )
    if not before or not after or before.frames < _FEWEST_QUIET_FRAMES:
        return {}
    # Drift leaks into the lowest bins of a frame, however low the high-pass is.
    edge = findings.highpass and 2 * findings.highpass + 2 * before.frequencies[1]
    density = np.where(before.frequencies < max(edge or 0, lowest), before.density, after.density)
    return {b.name: b.rhythm_kept for b in band_shares(before, replace(after, density=density))}


def _mean_square(scratch: FloatArray, *, centred: bool = False) -> float:
    """Over the known samples. It overwrites its argument, which can be hours long."""
    missing = np.isnan(scratch)
    known = scratch[~missing] if missing.any() else scratch
    if not known.size:
        return 0.0
    if centred:
        known -= known.mean()
    return float(np.square(known, out=known).mean())
