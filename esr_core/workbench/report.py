"""What was done to a file, in figures and in sentences."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import add
from typing import Any

from esr_core.cleaning.spectra import Spectrum
from esr_core.workbench.findings import Findings

_NAMES_LISTED = 6
_FIGURE = re.compile(r"\d+(?:\.\d+)?(?:e[-+]\d+)?")


@dataclass(frozen=True)
class ChannelReport:
    """One denoised channel. `kept` maps each EEG band to the share of its power that is left.

    `removed_share` is of the original's variance, and `before` and `after` are its spectra.
    """

    name: str
    unit: str
    sigma: float
    removed_rms: float
    kept: Mapping[str, float]
    warnings: tuple[str, ...]
    clipped: int = 0
    removed_share: float = 0.0
    remedy: Mapping[str, Any] = field(default_factory=dict, repr=False)
    before: Spectrum | None = field(default=None, repr=False, compare=False)
    after: Spectrum | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Verdict:
    """One judgement of a whole result. `level` is "good", "note" or "warning".

    `details` come gravest first, and `remedy` holds the settings that they advise, if any.
    """

    level: str
    headline: str
    details: tuple[str, ...] = ()
    remedy: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class FileReport:
    """`left_alone` maps each other channel to the reason. `notes` tell of reading and writing.

    `findings` is None unless the settings clean. `seconds` is the time covered, if there is a rate.
    """

    channels: tuple[ChannelReport, ...]
    left_alone: Mapping[str, str]
    notes: tuple[str, ...]
    findings: Findings | None = None
    verdict: Verdict = Verdict("good", "")
    seconds: float | None = None

    @property
    def summary(self) -> str:
        total = len(self.channels) + len(self.left_alone)
        clipped = sum(channel.clipped for channel in self.channels)
        verb = "denoised" if self.findings is None else "cleaned"
        return (
            f"{len(self.channels)} of {counted(total, 'channel')} {verb}, "
            f"{counted(clipped, 'sample')} clipped"
        )

    @property
    def messages(self) -> tuple[str, ...]:
        """All that the user should read, with each channel warning given once."""
        warnings = by_channel((c.name, text) for c in self.channels for text in c.warnings)
        others = by_channel((name, f"Left alone, as {r}.") for name, r in self.left_alone.items())
        return tuple(dict.fromkeys([*self.notes, *(self.verdict.details or warnings), *others]))

    def __str__(self) -> str:
        lines = [self.summary, self.verdict.headline, *self.messages]
        return "\n".join(printable(line) for line in lines if line)


def by_channel(said: Iterable[tuple[str, str]]) -> list[str]:
    """(name, sentence) pairs as sentences that start with the names of all who share them."""
    alike = defaultdict(list)
    for name, text in said:
        alike[_FIGURE.sub("#", text)].append((name, text))
    groups = (zip(*group, strict=True) for group in alike.values())
    return [f"{listed(names)}: {merged(texts)[0]}" for names, texts in groups]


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


def listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_LISTED
    return ", ".join(names[:_NAMES_LISTED]) + (f" and {more} more" if more > 0 else "")


def pretty_unit(unit: str) -> str:
    return "µV" if unit in ("uV", "uv", "μV") else unit


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that a label cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
