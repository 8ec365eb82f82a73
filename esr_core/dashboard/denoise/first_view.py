"""Where the viewer opens: on the channels and the page where the cleaning shows best."""

from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from esr_core.cleaning import Event
from esr_core.dashboard.denoise.backdrop import extent, page_length
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray
from esr_core.workbench.treatment import Treatment

_LANES = 4
# These lie in the cleaning's first block, which any first view needs.
_SECONDS_SEARCHED = 60
_MOST_PAGES = 12
# A spectrum or a series of dates is read whole, if it has no more samples than this.
_MOST_SHOWN_WHOLE = 2**16


def first_view(treatment: Treatment) -> dict[str, Any]:
    """Without a repair to show, it is the start of the first channel that changes."""
    recording = treatment.recording
    chosen = treatment.chosen or range(len(recording.channels))
    lanes = min(_LANES, chosen[-1] - chosen[0] + 1)
    (begin, end), channel = extent(recording), recording.channels[chosen[0]]
    view = {"begin": begin, "focus": chosen[0], "lanes": lanes}
    if recording.axis and (channel.rate or 0) < 1 and len(channel) <= _MOST_SHOWN_WHOLE:
        view["end"] = end
    # A failure is told where the lanes meet it.
    with suppress(EsrError):
        view |= _most_telling(treatment, lanes)
    return view


def _most_telling(treatment: Treatment, lanes: int) -> dict[str, Any]:
    recording = treatment.recording
    (first, last), page, names = extent(recording), page_length(recording), recording.names
    events = treatment.found(first, first + _SECONDS_SEARCHED).events
    starts = np.arange(first, min(last, first + _SECONDS_SEARCHED), page)[:_MOST_PAGES]
    begins = [max(first, min(float(start), last - page)) for start in starts]
    leading = {names.index(event.channels[0]) for event in events if _is_brief(event)}
    # Page by page, since the channels of one page are cleaned together.
    swings = {(b, i): _swings(treatment, i, b, b + page) for b in begins for i in leading}
    candidates = []
    for begin in begins:
        inside = [
            e for e in events if _is_brief(e) and begin < e.onset + e.duration / 2 < begin + page
        ]
        for index in {names.index(event.channels[0]) for event in inside}:
            own = [event for event in inside if names[index] in event.channels]
            usual = float(np.median([swings[each, index][1] for each in begins]))
            worth = _improvement(*swings[begin, index], usual) * _variety(own, inside)
            candidates.append((worth, -begin, index, own))
    if not candidates:
        return {}
    _, begin, focus, own = max(candidates, key=lambda candidate: candidate[:3])
    named = Counter(name for event in own for name in event.channels)
    parts = [named[name] + (index in treatment.chosen) for index, name in enumerate(names)]
    tops = range(max(0, focus - lanes + 1), focus + 1)
    top = max(tops, key=lambda top: sum(parts[top : top + lanes]))
    return {"begin": -begin, "focus": focus, "top": top}


def _is_brief(event: Event) -> bool:
    return event.kind not in ("channel", "glitch")


def _variety(own: list[Event], on_page: list[Event]) -> float:
    """Blinks are what everyone knows at a glance, and a mix of kinds says more."""
    return min(3, sum(event.kind == "blink" for event in own)) + len({e.kind for e in on_page})


def _improvement(before: float, after: float, usual: float) -> float:
    """How many times smaller a page's swing has become. One that is still wild counts for less."""
    return min(4, before / after) * min(1, usual / after) if after else 0


def _swings(treatment: Treatment, index: int, begin: float, end: float) -> tuple[float, float]:
    """Before and after, drift apart."""
    start, stop = treatment.span(index, begin, end)
    before = _swing(treatment.recording.channels[index].read(start, stop))
    return before, _swing(treatment.window(index, start, stop).samples)


def _swing(y: FloatArray) -> float:
    known = y[np.isfinite(y)]
    if known.size < 3:
        return 0
    x = np.linspace(-1, 1, known.size)
    return float(np.ptp(known - x * (x @ known) / (x @ x)))
