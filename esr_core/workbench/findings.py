"""What cleaning found in a recording, and the table of its events."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

from esr_core.cleaning import Event, describe
from esr_core.cleaning.events import repaired_channels
from esr_core.recordings import spreadsheet_text

_COLUMNS = ("onset", "duration", "trial_type", "channels", "status")


@dataclass(frozen=True)
class Findings:
    """Events name channels as `Recording.names` does. `undone` are those that the user kept.

    `hum` and `highpass` are in Hz, or None where that step did nothing.
    """

    events: tuple[Event, ...] = ()
    undone: tuple[Event, ...] = ()
    hum: int | None = None
    highpass: float | None = None
    warnings: tuple[str, ...] = ()

    @property
    def bad_channels(self) -> tuple[str, ...]:
        return repaired_channels(self.events)

    @property
    def sentence(self) -> str:
        return describe(self.events, hum=self.hum, highpass=self.highpass)

    @property
    def repaired_seconds(self) -> float:
        """The time under repair, summed over the channels. Overlaps count once."""
        total, reached = 0.0, defaultdict[str, float](lambda: -math.inf)
        for event in sorted(self.events):
            for name in event.channels:
                total += max(0.0, event.end - max(reached[name], event.onset))
                reached[name] = max(reached[name], event.end)
        return total

    def reaching(self, name: str) -> "Findings":
        """All that may have changed a channel. A repair lists only those that it changed most."""
        events = (each for each in self.events if each.kind != "channel" or name in each.channels)
        return replace(self, events=tuple(events))

    def on(self, names: Iterable[str]) -> "Findings":
        """Only what concerns these channels."""
        wanted = set(names)

        def concerned(events: Iterable[Event]) -> tuple[Event, ...]:
            shared = ((e, tuple(name for name in e.channels if name in wanted)) for e in events)
            return tuple(replace(event, channels=own) for event, own in shared if own)

        return replace(self, events=concerned(self.events), undone=concerned(self.undone))


def combined(parts: Iterable[Findings]) -> Findings:
    """The findings of several stretches or sets of channels, each thing once."""
    parts = list(parts)

    def once(name: str) -> tuple:
        return tuple(dict.fromkeys(chain.from_iterable(getattr(part, name) for part in parts)))

    return Findings(
        events=tuple(sorted(once("events"))),
        undone=tuple(sorted(once("undone"))),
        hum=next((part.hum for part in parts if part.hum), None),
        highpass=next((part.highpass for part in parts if part.highpass), None),
        warnings=once("warnings"),
    )


def events_tsv(findings: Findings) -> str:
    """A row for each event, with the column names that BIDS gives to times and kinds."""
    listed = [(event, "removed") for event in findings.events]
    listed += [(event, "undone") for event in findings.undone]
    rows: list[tuple[str, ...]] = [_COLUMNS]
    for event, status in sorted(listed):
        names = spreadsheet_text(" ".join(",".join(event.channels).replace('"', "'").split()))
        rows.append((f"{event.onset:.4f}", f"{event.duration:.4f}", event.kind, names, status))
    return "".join("\t".join(row) + "\n" for row in rows)
