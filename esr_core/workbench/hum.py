"""Looks for mains hum in a recording."""

from esr_core.cleaning.mains import Hum, find_hum
from esr_core.cleaning.spectra import spectrum
from esr_core.recordings import Recording

_CHANNELS_SEARCHED = 16
_SECONDS_SEARCHED = 60


def hum_in(recording: Recording) -> Hum | None:
    """The strongest hum in the first minute of a spread of the recording's signals."""
    found = []
    for index in recording.signals[:: len(recording.signals) // _CHANNELS_SEARCHED + 1]:
        channel = recording.channels[index]
        if channel.rate is not None:
            part = max(channel.segments, key=lambda segment: segment.stop - segment.start)
            stop = min(part.stop, part.start + round(_SECONDS_SEARCHED * channel.rate))
            power = spectrum(channel.read(part.start, stop), channel.rate)
            found.append(find_hum(power) if power else None)
    return max(filter(None, found), key=lambda hum: hum.decibels, default=None)
