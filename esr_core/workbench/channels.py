"""One channel under given settings. Previews and files both come from here."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from esr_core.cleaning.mains import notch, notched_frequencies
from esr_core.denoising import denoise, denoise_window
from esr_core.errors import EsrError
from esr_core.methods import METHODS
from esr_core.recordings import Channel, microvolts_per_unit
from esr_core.results import Level
from esr_core.support.by_level import values_by_level
from esr_core.support.checks import FloatArray
from esr_core.workbench.cleaned import Cleaned, joined
from esr_core.workbench.setting_checks import BY_LEVEL
from esr_core.workbench.settings import Settings


def clean(channel: Channel, settings: Settings, start: int = 0, stop: int | None = None) -> Cleaned:
    """Samples `start:stop` of the denoised channel. They do not depend on the window asked for."""
    start, stop, _ = slice(start, stop).indices(len(channel))
    last = treated_length(channel, settings)
    parts = []
    for first, end in segments_within(channel, start, min(stop, last), last):
        y = notched(channel, settings, first, end)
        wanted = range(max(start, first) - first, min(stop, end) - first)
        if settings.cleaning is None or settings.cleaning.noise:
            parts.append(replace(_denoised(y, wanted, channel, settings), start=max(start, first)))
        else:
            parts.append(Cleaned(first, y, 0.0).part(max(start, first), min(stop, end)))
    if stop > last or not parts:
        parts.append(untouched(channel, max(start, last) if parts else start, stop))
    whole = joined(parts)
    return replace(whole, warnings=(*notch_warnings(channel, settings), *whole.warnings))


def untouched(channel: Channel, start: int, stop: int) -> Cleaned:
    return Cleaned(start, channel.read(start, stop), 0.0)


def treated_length(channel: Channel, settings: Settings) -> int:
    return min(len(channel), settings.first_samples or len(channel))


def notched(channel: Channel, settings: Settings, start: int, stop: int) -> FloatArray:
    y, mains = channel.read(start, stop), mains_of(settings)
    return notch(y, channel.rate, mains) if mains and channel.rate else y


def levels_in_force(channel: Channel, settings: Settings, y: FloatArray) -> tuple[Level, ...]:
    """The rule on each level of `y`, a stretch of the channel, without the coefficients."""
    factor = unit_factor(channel, settings)
    keywords = keywords_for(channel, replace(settings, band=None), y.size)
    nothing = np.empty(0)
    return tuple(
        replace(level, before=nothing, after=nothing)
        for level in denoise(y * factor, **keywords).levels
    )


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
        **({"band": settings.band} if settings.band else {}),
        **settings.options,
    }


def keywords_for(channel: Channel, settings: Settings, size: int) -> dict[str, Any]:
    """For a segment or block of `size` samples, in which a level must keep its frequencies.

    Levels are numbered as in the channel's longest segment, and passed on counted from the finest.
    """
    keywords = denoise_keywords(settings, unit_factor(channel, settings))
    for name in BY_LEVEL:
        if isinstance(given := keywords.get(name), tuple | dict):
            last = treated_length(channel, settings)
            longest = max(end - first for first, end in segments_within(channel, 0, last, last))
            count = (longest - 1).bit_length()
            if isinstance(given, dict):
                given = {j: value for j, value in given.items() if j >= -count}
            keywords[name] = {
                j - count: value
                for j, value in values_by_level(given, name, count).items()
                if count - j <= (size - 1).bit_length()
            }
    return keywords


def breaks_within(channel: Channel, start: int, stop: int) -> list[int]:
    """Where new segments begin in samples `start:stop`, counted from `start`."""
    return [
        first - start for first, _ in segments_within(channel, start, stop, stop) if first > start
    ]


def sample_at(channel: Channel, time: float) -> int:
    """The first sample at or after a time in seconds, or a sample number if there is no rate."""
    number = bisect_right(channel.segments, time, key=lambda segment: segment.onset) - 1
    part = channel.segments[max(0, number)]
    if channel.rate is None:
        return int(np.clip(np.ceil(time), 0, len(channel)))
    steps = np.ceil((time - part.onset) * channel.rate - 1e-6)
    return int(np.clip(part.start + steps, part.start, part.stop))


def _denoised(y: FloatArray, wanted: range, channel: Channel, settings: Settings) -> Cleaned:
    factor, start, stop = unit_factor(channel, settings), wanted.start, wanted.stop
    scaled = y if factor == 1 else y * factor
    result = denoise_window(scaled, start, stop, **keywords_for(channel, settings, y.size))

    def unscaled(values: Any) -> Any:
        if factor == 1 or values is None:
            return values
        # Only the change is scaled back, so that untouched samples keep every bit.
        return y[start:stop] + (values - scaled[start:stop]) / factor

    return Cleaned(
        start,
        unscaled(result.signal),
        result.sigma / factor,
        result.warnings,
        unscaled(result.lower),
        unscaled(result.upper),
        None if result.local_sigma is None else result.local_sigma / factor,
        result.remedy,
    )


def segments_within(
    channel: Channel, start: int, stop: int, last: int
) -> Iterator[tuple[int, int]]:
    """The segments that `start:stop` touches, cut off at sample `last`."""
    first = bisect_right(channel.segments, start, key=lambda segment: segment.stop)
    for segment in channel.segments[first:]:
        if max(segment.start, start) >= stop:
            return
        yield segment.start, min(segment.stop, last)


def mains_of(settings: Settings) -> int | None:
    mains = settings.cleaning.notch if settings.cleaning else settings.notch
    return mains if isinstance(mains, int) else None


def notch_warnings(channel: Channel, settings: Settings) -> list[str]:
    if (mains := mains_of(settings)) is None:
        return []
    if channel.rate is None:
        raise EsrError("The notch needs the sampling rate, which the file does not give. Set it.")
    if notched_frequencies(mains, channel.rate).size:
        return []
    return [f"Not notched: a rate of {channel.rate:g} Hz cannot hold {mains} Hz."]
