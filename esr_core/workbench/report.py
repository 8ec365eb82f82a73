"""What was done to a file, in figures and in sentences."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import add

_NAMES_LISTED = 6
_FIGURE = re.compile(r"\d+(?:\.\d+)?(?:e[-+]\d+)?")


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
        said = [(channel.name, text) for channel in self.channels for text in channel.warnings]
        said += [(name, f"Left alone, as {reason}.") for name, reason in self.left_alone.items()]
        alike = defaultdict(list)
        for name, text in said:
            alike[_FIGURE.sub("#", text)].append((name, text))
        groups = (zip(*group, strict=True) for group in alike.values())
        return (*self.notes, *(f"{_listed(names)}: {merged(texts)[0]}" for names, texts in groups))

    def __str__(self) -> str:
        return "\n".join(map(printable, [self.summary, *self.messages]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def merged(sentences: Iterable[str]) -> tuple[str, ...]:
    """Sentences that differ only in their figures become one, which gives their ranges."""
    alike = defaultdict(list)
    for sentence in sentences:
        alike[tuple(_FIGURE.split(sentence))].append(_FIGURE.findall(sentence))
    return tuple(
        "".join(map(add, words, [*map(_span, zip(*figures, strict=True)), ""]))
        for words, figures in alike.items()
    )


def _span(figures: Sequence[str]) -> str:
    return " to ".join(dict.fromkeys([min(figures, key=float), max(figures, key=float)]))


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_LISTED
    return ", ".join(names[:_NAMES_LISTED]) + (f" and {more} more" if more > 0 else "")


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that a label cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
