"""One channel under given settings. Previews and files both come from here."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from esr_core.cleaning.mains import notch, notched_frequencies
from esr_core.denoising import denoise_window
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.recordings import Channel, microvolts_per_unit
from esr_core.results import DenoiseResult
from esr_core.support.checks import FloatArray
from esr_core.workbench.report import merged
from esr_core.workbench.settings import Settings


@dataclass(frozen=True, eq=False)
class Cleaned:
    """Denoised samples from `start` on. `sigma` is the median over segments, in their unit."""

    start: int
    samples: FloatArray
    sigma: float
    warnings: tuple[str, ...]

    @property
    def stop(self) -> int:
        return self.start + self.samples.size


def clean(channel: Channel, settings: Settings, start: int = 0, stop: int | None = None) -> Cleaned:
    """Samples `start:stop` of the denoised channel. They do not depend on the window asked for."""
    start, stop, _ = slice(start, stop).indices(len(channel))
    last = min(len(channel), settings.first_samples or len(channel))
    pieces, sigmas, warnings = [], [], _notch_warnings(channel, settings)
    for first, end in _segments(channel, start, min(stop, last), last):
        y = channel.read(first, end)
        if settings.notch and channel.rate:
            y = notch(y, channel.rate, settings.notch)
        result = _denoised(y, max(start, first) - first, min(stop, end) - first, channel, settings)
        pieces.append(result.signal)
        sigmas.append(result.sigma)
        warnings += result.warnings
    if stop > last or not pieces:
        pieces.append(channel.read(max(start, last), stop))
    samples = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
    sigma = float(np.median([each for each in sigmas if each] or [0]))
    return Cleaned(start, samples, sigma, merged(warnings))


def unit_factor(channel: Channel, settings: Settings) -> float:
    """What the samples are multiplied by. Tunings that depend on the unit expect microvolts."""
    in_microvolts = METHODS[settings.method].depends_on_unit
    return (in_microvolts and microvolts_per_unit(channel.unit)) or 1.0


def denoise_keywords(settings: Settings, factor: float) -> dict[str, Any]:
    sigma = settings.sigma
    return {
        "method": settings.method,
        "strength": settings.strength,
        "sigma": sigma * factor if isinstance(sigma, float) else sigma,
        "wavelet": settings.wavelet,
        "boundary": settings.boundary,
        **settings.options,
    }


def breaks_within(channel: Channel, start: int, stop: int) -> list[int]:
    """Where new segments begin in samples `start:stop`, counted from `start`."""
    return [first - start for first, _ in _segments(channel, start, stop, stop) if first > start]


def _denoised(
    y: FloatArray, start: int, stop: int, channel: Channel, settings: Settings
) -> DenoiseResult:
    factor = unit_factor(channel, settings)
    keywords = denoise_keywords(settings, factor)
    if factor == 1:
        return denoise_window(y, start, stop, **keywords)
    scaled = y * factor
    result = denoise_window(scaled, start, stop, **keywords)
    # Only the change is scaled back, so that untouched samples keep every bit.
    signal = y[start:stop] + (result.signal - scaled[start:stop]) / factor
    return replace(result, signal=signal, sigma=result.sigma / factor)


def _segments(channel: Channel, start: int, stop: int, last: int) -> Iterator[tuple[int, int]]:
    """The segments that `start:stop` touches, cut off at sample `last`."""
    first = bisect_right(channel.segments, start, key=lambda segment: segment.stop)
    for segment in channel.segments[first:]:
        if max(segment.start, start) >= stop:
            return
        yield segment.start, min(segment.stop, last)


def _notch_warnings(channel: Channel, settings: Settings) -> list[str]:
    if settings.notch is None:
        return []
    if channel.rate is None:
        raise EsrError("The notch needs the sampling rate, which the file does not give. Set it.")
    if notched_frequencies(settings.notch, channel.rate).size:
        return []
    return [f"Not notched: a rate of {channel.rate:g} Hz cannot hold {settings.notch} Hz."]
