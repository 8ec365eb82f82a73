"""Repairs, as the user is told of them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

# Each kind of repair, and what one of them is called.
KINDS = {
    "blink": "blink",
    "eye": "eye movement",
    "muscle": "muscle burst",
    "electrode": "electrode pop",
    "motion": "movement",
    "outlier": "other outlier",
    "glitch": "glitch",
    "channel": "bad channel",
}
_NAMES_LISTED = 6


@dataclass(frozen=True, order=True)
class Event:
    """One repair, in seconds, with the channels that it changed most, the greatest first."""

    onset: float
    duration: float
    kind: str
    channels: tuple[str, ...]

    @property
    def end(self) -> float:
        return self.onset + self.duration

    def ends_at(self, time: float) -> bool:
        return abs(self.end - time) < 1e-6


def repaired_channels(events: Iterable[Event]) -> tuple[str, ...]:
    rebuilt = (name for event in events if event.kind == "channel" for name in event.channels)
    return tuple(dict.fromkeys(rebuilt))


def describe(
    events: Iterable[Event], *, hum: int | None = None, highpass: float | None = None
) -> str:
    """What was done, such as "Removed 31 blinks, 60 Hz hum and drift; repaired T8"."""
    events = list(events)
    counts = Counter(event.kind for event in events if event.kind != "channel")
    removed = [_counted(counts[kind], noun) for kind, noun in KINDS.items() if counts[kind]]
    removed += [f"{hum} Hz hum"] * bool(hum) + ["drift"] * bool(highpass)
    repaired = list(repaired_channels(events))
    if len(repaired) > _NAMES_LISTED:
        repaired[_NAMES_LISTED - 1 :] = [f"{len(repaired) - _NAMES_LISTED + 1} more channels"]
    done = {"removed": removed, "repaired": repaired}
    sentence = "; ".join(f"{verb} {_listed(things)}" for verb, things in done.items() if things)
    return sentence[0].upper() + sentence[1:] if sentence else "Found no artefact to remove"


def _counted(count: int, noun: str) -> str:
    plural = "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{'' if count == 1 else plural}"


def _listed(things: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(things[:-1]), things[-1]]))


def joined(earlier: Iterable[Event], later: Iterable[Event]) -> list[Event]:
    """Events of two blocks in a row. One that the seam has cut in two becomes whole again."""
    events, rest = list(earlier), []
    for event in later:
        for index, other in enumerate(events):
            alike = event.kind == other.kind and other.ends_at(event.onset)
            if alike and (event.kind != "channel" or event.channels == other.channels):
                names = tuple(dict.fromkeys(other.channels + event.channels))
                events[index] = replace(other, duration=event.end - other.onset, channels=names)
                break
        else:
            rest.append(event)
    return events + rest
