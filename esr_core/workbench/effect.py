"""What denoising did to a stretch of one channel."""

import math
from dataclasses import dataclass

import numpy as np

from esr_core.cleaning.spectra import BandShare, Spectrum, band_shares, rhythm_warnings, spectrum
from esr_core.recordings import Channel
from esr_core.support.checks import FloatArray
from esr_core.workbench.channels import Cleaned, breaks_within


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


def measure_effect(channel: Channel, cleaned: Cleaned) -> Effect:
    original = channel.read(cleaned.start, cleaned.stop)
    difference = original - cleaned.samples
    breaks = breaks_within(channel, cleaned.start, cleaned.stop)
    before, after, removed = (
        spectrum(y, channel.rate or 1.0, breaks) for y in (original, cleaned.samples, difference)
    )
    bands = band_shares(before, after) if channel.rate and before and after else ()
    lost, variance = _mean_square(difference), _mean_square(original, centred=True)
    return Effect(
        sigma=cleaned.sigma,
        removed_rms=math.sqrt(lost),
        removed_share=lost / variance if variance else 0.0,
        before=before,
        after=after,
        removed=removed,
        bands=bands,
        warnings=(*cleaned.warnings, *rhythm_warnings(bands)),
    )


def _mean_square(scratch: FloatArray, *, centred: bool = False) -> float:
    """Over the known samples. It overwrites its argument, which can be hours long."""
    missing = np.isnan(scratch)
    known = scratch[~missing] if missing.any() else scratch
    if not known.size:
        return 0.0
    if centred:
        known -= known.mean()
    return float(np.square(known, out=known).mean())
