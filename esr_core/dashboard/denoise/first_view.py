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


def first_view(treatment: Treatment) -> dict[str, Any]:
    """Without a repair to show, it is the start of the first channel that changes."""
    chosen = treatment.chosen or range(len(treatment.recording.channels))
    lanes = min(_LANES, chosen[-1] - chosen[0] + 1)
    view = {"begin": extent(treatment.recording)[0], "focus": chosen[0], "lanes": lanes}
    # A failure is told where the lanes meet it.
    with suppress(EsrError):
        view |= _most_telling(treatment, lanes)
    return view


def _most_telling(treatment: Treatment, lanes: int) -> dict[str, Any]:
    recording = treatment.recording
    (first, last), page, names = extent(recording), page_length(recording), recording.names
    events = treatment.found(first, first + _SECONDS_SEARCHED).events
    candidates = []
    for begin in np.arange(first, min(last, first + _SECONDS_SEARCHED), page)[:_MOST_PAGES]:
        begin = max(first, min(float(begin), last - page))
        inside = [
            e for e in events if _is_brief(e) and begin < e.onset + e.duration / 2 < begin + page
        ]
        for index in {names.index(event.channels[0]) for event in inside}:
            own = [event for event in inside if names[index] in event.channels]
            worth = _flattening(treatment, index, begin, begin + page) * _variety(own, inside)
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


def _flattening(treatment: Treatment, index: int, begin: float, end: float) -> float:
    """How many times smaller the page's swing has become, drift apart."""
    start, stop = treatment.span(index, begin, end)
    before = _swing(treatment.recording.channels[index].read(start, stop))
    after = _swing(treatment.window(index, start, stop).samples)
    return min(4, before / after) if after else 0


def _swing(y: FloatArray) -> float:
    known = y[np.isfinite(y)]
    if known.size < 3:
        return 0
    x = np.linspace(-1, 1, known.size)
    return float(np.ptp(known - x * (x @ known) / (x @ x)))
