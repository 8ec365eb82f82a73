"""What a warning says, and how those of many channels become few."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

_NAMES_LISTED = 6


@dataclass(frozen=True)
class Finding:
    """`remedy` holds the options of `denoise` that the advice recommends without reserve."""

    cause: str
    advice: str = ""
    remedy: Mapping[str, Any] = field(default_factory=dict)
    # Figures for this channel alone, which a warning about several leaves out.
    figures: str = ""

    def __str__(self) -> str:
        return self.sentences(self.figures)

    def sentences(self, figures: str = "") -> str:
        return f"{self.cause}{f' ({figures})' if figures else ''}. {self.advice}".rstrip()


def said_once(findings: Sequence[tuple[str, Finding]]) -> tuple[str, ...]:
    """One warning for each kind of finding, which names the channels that have it."""
    alike = defaultdict(list)
    for name, finding in findings:
        alike[finding.sentences()].append((name, finding))
    return tuple(
        f"Channel {group[0][0]}: {group[0][1]}"
        if len(group) == 1
        else f"Channels {_listed([name for name, _ in group])}: {text}"
        for text, group in alike.items()
    )


def commonest_remedy(findings: Sequence[Finding]) -> Mapping[str, Any]:
    remedies = [finding.remedy for finding in findings]
    distinct = {str(remedy): remedy for remedy in remedies}
    return max(distinct.values(), key=remedies.count, default={})


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_LISTED
    return ", ".join(names[:_NAMES_LISTED]) + (f" and {more} more" if more > 0 else "")
