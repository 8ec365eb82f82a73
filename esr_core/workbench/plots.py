"""The report's plots, as SVG that needs no script. Colours come from classes of the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from esr_core.cleaning import Event
from esr_core.drawing.thinning import thinned
from esr_core.support.checks import FloatArray
from esr_core.wavelets.gaps import runs
from esr_core.workbench.report import pretty_unit

KEY = '<b class="before">Grey</b> is the original and <b class="after">blue</b> the result.'
_WIDTH, _LEFT, _RIGHT, _AXIS = 960, 112, 16, 40
_SPAN = _WIDTH - _LEFT - _RIGHT
_LONGEST_LABEL = 13
# How many rows a trace may overshoot.
_REACH = 1.5
# An original whose middle half is taller than so many rows would hide them, so it is drawn smaller.
_TALLEST_ORIGINAL = 1.2


@dataclass(frozen=True, eq=False)
class Trace:
    name: str
    unit: str
    times: FloatArray
    before: FloatArray
    after: FloatArray


def height_for_original(y: FloatArray, row: float) -> float | None:
    """The height that holds an original, or None if it can be drawn on a row of this height."""
    known = y[np.isfinite(y)]
    least, lower, upper, most = np.percentile(known if known.size else [0], [3, 25, 75, 97])
    return float(1.3 * (most - least)) if upper - lower > _TALLEST_ORIGINAL * row else None


def traces_plot(traces: Sequence[Trace], events: Sequence[Event], axis: str) -> str:
    """Rows are scaled to the result, so that an artefact in the original overshoots its row."""
    pitch, top = (44 if len(traces) > 3 else 90), 28
    height = pitch * len(traces) + 2 * top
    longest = max((each.times for each in traces), key=len)
    limits = longest[0], longest[-1]
    shades, originals, body = [], [], []
    for event in events:
        left, right = _across(np.clip([event.onset, event.end], *limits), limits)
        shades.append(_box(left, 0, max(right - left, 2), height, "mark", event.kind))
    for row, trace in enumerate(traces):
        middle, size = top + pitch * (row + 0.5), _row_height(trace.after, trace.before)
        x, level = _across(trace.times, limits), _median(trace.after)
        shift = _median(trace.before - trace.after)
        shrunk = float(f"{(height_for_original(trace.before, size) or size) / size:.2g}")
        before, after = (
            np.clip(middle - pitch * np.clip(y / size, -_REACH, _REACH), 0, height)
            for y in ((trace.before - shift - level) / shrunk, trace.after - level)
        )
        originals.append(_line(x, before, "before"))
        body.append(_line(x, after, "after"))
        body.append(_text(_LEFT - 8, middle - 1, _short(trace.name), "end"))
        scale = f"{size:g} {pretty_unit(trace.unit)}"[:16]
        body.append(_text(_LEFT - 8, middle + 10, scale, "end", "faint"))
        if shrunk > 1:
            body.append(_text(_LEFT - 8, middle + 20, f"grey shrunk {shrunk:g}×", "end", "faint"))
    # As groups they fade together, so overlaps get no darker and never hide the result.
    behind = ['<g opacity=".13">', *shades, '</g><g opacity=".6">', *originals, "</g>"]
    return _figure(behind + body, height, limits, axis, "Traces before and after")


def spectra_plot(frequencies: FloatArray, before: FloatArray, after: FloatArray, unit: str) -> str:
    """The curves are in decibels, and `unit` is that of the frequencies."""
    height, limits = 240, (0.0, float(frequencies[-1]))
    known = before[np.isfinite(before)]
    low, high = np.percentile(known, 2) - 20, known.max() + 4

    def down(decibels: FloatArray) -> FloatArray:
        return np.clip((high - decibels) / (high - low), 0, 1) * height

    body = []
    for tick in _ticks(low, high, 5):
        y = float(down(np.array(tick)))
        body.append(f'<path class="grid" d="M{_LEFT} {y:.0f}h{_SPAN}"/>')
        body.append(_text(_LEFT - 8, max(y + 4, 10), f"{tick:g} dB", "end"))
    x = _across(frequencies, limits)
    body += [_line(x, down(before), "before wide"), _line(x, down(after), "after")]
    return _figure(body, height, limits, f"Frequency ({unit})", "Spectra before and after")


def timeline_plot(events: Sequence[Event], limits: tuple[float, float]) -> str:
    """A row for each kind, with a mark wherever it was repaired."""
    kinds, pitch = list(dict.fromkeys(event.kind for event in events)), 22
    body = []
    for row, kind in enumerate(kinds):
        times = [(e.onset, e.end) for e in events if e.kind == kind]
        # Marks that fall on the same pixels are drawn once, however long the recording is.
        for left, right in np.unique(_across(np.clip(times, *limits), limits).round(), axis=0):
            body.append(_box(left, row * pitch + 3, max(right - left, 1.5), pitch - 6, "mark"))
        body.append(_text(_LEFT - 8, row * pitch + 15, kind, "end"))
    return _figure(body, pitch * len(kinds) + 4, limits, "Time (s)", "When repairs were made")


def _median(y: FloatArray) -> float:
    return float(np.nanmedian(y)) if np.isfinite(y).any() else 0.0


def _row_height(*choices: FloatArray) -> float:
    for y in choices:
        if np.isfinite(y).any() and (size := np.ptp(np.nanpercentile(y, [1, 99]))) > 0:
            return float(f"{1.5 * size:.2g}")
    return 1.0


def _across(values: FloatArray, limits: tuple[float, float]) -> FloatArray:
    return _LEFT + (values - limits[0]) / ((limits[1] - limits[0]) or 1) * _SPAN


def _ticks(low: float, high: float, most: int) -> list[float]:
    rough = ((high - low) or 1) / most
    power = 10 ** np.floor(np.log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
    return (np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step + 0.0).tolist()


def _line(x: FloatArray, y: FloatArray, kind: str) -> str:
    """In steps of whole tenths of a pixel, which take a third of the room of coordinates."""
    points = np.rint(10 * np.column_stack([thinned(x, _SPAN), thinned(y, _SPAN)]))
    path = ""
    for start, stop in zip(*runs(np.isfinite(points[:, 1])), strict=True):
        steps = np.diff(points[start:stop], axis=0).astype(int).ravel().tolist() or [0, 0]
        path += "M{:.0f} {:.0f}l".format(*points[start]) + " ".join(map(str, steps))
    return f'<path class="{kind}" transform="scale(.1)" d="{path.replace(" -", "-")}"/>'


def _box(x: float, y: float, width: float, height: float, kind: str, title: str = "") -> str:
    place = f'x="{x:.1f}" y="{y:.0f}" width="{width:.1f}" height="{height:.0f}"'
    return f'<rect class="{kind}" {place}>{title and f"<title>{escape(title)}</title>"}</rect>'


def _text(x: float, y: float, text: str, anchor: str, kind: str = "") -> str:
    place = f'x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"'
    return f'<text class="{kind}" {place}>{escape(text)}</text>'


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"


def _figure(body: list[str], height: int, limits: tuple[float, float], axis: str, alt: str) -> str:
    body.append(f'<path class="grid" d="M{_LEFT} {height}h{_SPAN}"/>')
    for tick in _ticks(min(limits), max(limits), 10):
        body.append(
            _text(float(_across(np.array(tick), limits)), height + 16, f"{tick:.8g}", "middle")
        )
    body.append(_text(_LEFT + _SPAN / 2, height + 34, axis, "middle"))
    view = f'viewBox="0 0 {_WIDTH} {height + _AXIS}"'
    return f'<svg {view} role="img" aria-label="{alt}">{"".join(body)}</svg>'
