"""The repairs as the viewer marks them, and the user's choices about them."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from esr_core.cleaning import KINDS, Cleaning, Event, Undo
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.lanes import View
from esr_core.dashboard.denoise.survey import still_repaired
from esr_core.dashboard.denoise.traces import spread_out
from esr_core.recordings import Recording
from esr_core.workbench.report import listed

# Sent beyond each edge of the view, so that stepping need not wait for an answer.
_NEIGHBOURS = 20
_MOST_IN_VIEW = 150
_MOST_IN_OVERVIEW = 600


def repairs_near(
    events: Sequence[Event], cleaning: Cleaning, recording: Recording, view: View, selected: object
) -> dict[str, Any]:
    """`events` are in order of time, and `selected` is the id of the one that the user is on."""
    indices = {name: index for index, name in enumerate(recording.names)}
    first, last = (bisect_left(events, t, key=lambda e: e.onset) for t in (view.begin, view.end))
    numbers = {n for n, e in enumerate(events[:first]) if e.end > view.begin}
    numbers |= {*spread_out(range(first, last), _MOST_IN_VIEW)}
    numbers |= {*range(max(0, first - _NEIGHBOURS), min(first + _NEIGHBOURS, last))}
    numbers |= {*range(last, min(last + _NEIGHBOURS, len(events)))}
    current = next((n for n, event in enumerate(events) if _id(event) == selected), None)
    if current is not None:
        numbers |= {*range(max(0, current - 1), min(current + 2, len(events)))}
    near = []
    for event in (events[number] for number in sorted(numbers)):
        repaired = still_repaired(event, tuple(cleaning.undo))
        near.append(
            {
                "id": _id(event),
                "onset": event.onset,
                "duration": event.duration,
                "kind": event.kind,
                "name": KINDS[event.kind],
                "channels": [indices[name] for name in repaired or event.channels],
                "undone": not repaired,
            }
        )
    focus = recording.names[view.focus]
    return {
        "near": near,
        "onsets": [event.onset for event in spread_out(events, _MOST_IN_OVERVIEW)],
        "selected": None if current is None else _offer(events, current, cleaning, focus),
    }


def _id(event: Event) -> str:
    return f"{event.kind} {event.onset:.6f} {event.channels[0]}"


def _offer(events: Sequence[Event], number: int, cleaning: Cleaning, focus: str) -> dict[str, Any]:
    """What the bar says of a repair, and its buttons: this one, its kind, and its channel."""
    event = events[number]
    middle = round(event.onset + event.duration / 2, 5)
    if event.kind == "channel":
        own = Undo(kind=event.kind, channel=event.channels[0])
        when = f"from {event.onset:,.0f} to {event.end:,.0f} s"
    else:
        own, when = Undo(kind=event.kind, at=middle), f"at {middle:,.1f} s"
    channel = focus if focus in event.channels else event.channels[0]
    choices = []
    for undo in own, Undo(kind=event.kind), Undo(channel=channel):
        is_undone = undo in cleaning.undo
        what = "this" if undo is own else describe_undo(undo)
        label = f"{'Redo' if is_undone else 'Undo'} {what}"
        choices.append({"label": label, "undo": asdict(undo), "isUndone": not is_undone})
    state = "" if still_repaired(event, tuple(cleaning.undo)) else ", undone"
    text = (
        f"{number + 1:,} of {len(events):,}: {KINDS[event.kind]} {when} "
        f"on {listed(event.channels)}{state}"
    )
    return {"id": _id(event), "text": text, "choices": choices}


def describe_undo(undo: Undo) -> str:
    """Such as "every blink on Fp1", or "the blink at 3.1 s"."""
    if undo.kind == "channel" and undo.channel:
        return f"the rebuilding of {undo.channel}"
    noun = KINDS[undo.kind] if undo.kind else "repair"
    what = f"every {noun}" if undo.at is None else f"the {noun} at {undo.at:,.1f} s"
    return f"{what} on {undo.channel}" if undo.channel else what


def set_undone(desk: Desk, undo: Undo, *, is_undone: bool) -> None:
    if cleaning := desk.by_hand.cleaning:
        others = tuple(each for each in cleaning.undo if each != undo)
        desk.change_cleaning(undo=(*others, undo) if is_undone else others)
