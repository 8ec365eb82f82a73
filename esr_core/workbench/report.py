"""What was done to a file, in figures and in sentences."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

_NAMES_LISTED = 6


@dataclass(frozen=True)
class ChannelReport:
    """One denoised channel. `kept` maps each EEG band to the share of its power that is left."""

    name: str
    unit: str
    sigma: float
    removed_rms: float
    kept: Mapping[str, float]
    warnings: tuple[str, ...]
    clipped: int = 0


@dataclass(frozen=True)
class FileReport:
    """`left_alone` maps each other channel to the reason. `notes` tell of reading and writing."""

    channels: tuple[ChannelReport, ...]
    left_alone: Mapping[str, str]
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        total = len(self.channels) + len(self.left_alone)
        clipped = sum(channel.clipped for channel in self.channels)
        return (
            f"{len(self.channels)} of {counted(total, 'channel')} denoised, "
            f"{counted(clipped, 'sample')} clipped"
        )

    @property
    def messages(self) -> tuple[str, ...]:
        """All that the user should read, with each channel warning given once."""
        names_by_text = defaultdict(list)
        for channel in self.channels:
            for warning in channel.warnings:
                names_by_text[warning].append(channel.name)
        for name, reason in self.left_alone.items():
            names_by_text[f"Left alone, as {reason}."].append(name)
        return (*self.notes, *(f"{listed(names)}: {text}" for text, names in names_by_text.items()))

    def __str__(self) -> str:
        return "\n".join(map(printable, [self.summary, *self.messages]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_LISTED
    return ", ".join(names[:_NAMES_LISTED]) + (f" and {more} more" if more > 0 else "")


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that a label cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
