"""Figures of many signals, one under another."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import plotly.graph_objects as go

from esr_core.drawing import palette, styles
from esr_core.drawing.figures import add_line, new_figure, themed
from esr_core.drawing.text import escape_plotly
from esr_core.drawing.thinning import thinned
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray, number, positive

MOST_ROWS = 32
_BINS = 1500
_MOST_SPANS, _MOST_LABELS = 200, 12

# When something begins and ends, on the x axis, and what it is.
Span = tuple[float, float, str]


@dataclass(frozen=True, eq=False)
class Row:
    """One signal of a stack, over its `original` if it has one. Rows of one unit share a scale."""

    label: str
    x: FloatArray
    signal: FloatArray
    original: FloatArray | None = None
    unit: str = ""


def channels_figure(
    signals: FloatArray,
    originals: FloatArray | None,
    x: FloatArray,
    *,
    axis: str = "Sample",
    labels: Sequence[object] | None = None,
    name: str = "Denoised",
    spans: Sequence[Span] = (),
) -> go.Figure:
    """The first rows of arrays that have time on their last axis, stacked and themed."""
    places = list(np.ndindex(signals.shape[:-1]))
    if labels is None:
        labels = [", ".join(map(str, place)) for place in places]
    rows = (
        Row(str(label), x, signals[place], None if originals is None else originals[place])
        for label, place in zip(labels, places[:MOST_ROWS], strict=False)
    )
    return themed(stack_figure(rows, x=axis, name=name, spans=spans), first_of(len(places)))


def first_of(count: int) -> str:
    """A title that says so, if only some of `count` channels are drawn."""
    return f"The first {MOST_ROWS} of {count:,} channels" if count > MOST_ROWS else ""


def stretch(first: float, last: float, start: float | None, seconds: float) -> tuple[float, float]:
    """`seconds` from `start`, or from the beginning, of what lasts from `first` to `last`."""
    start = first if start is None else number(start, "start")
    if not first <= start < last:
        raise EsrError(f"start must be from {first:g} to below {last:g}, not {start:g}.")
    return start, min(last, start + float(positive(number(seconds, "seconds"), "seconds")))


def stack_figure(
    rows: Iterable[Row], *, x: str, name: str = "Denoised", spans: Sequence[Span] = ()
) -> go.Figure:
    """Signals one under another, as EEG is read. `rows` may be read one at a time."""
    measured = [_measured(row) for row in rows]
    if not measured:
        raise EsrError("There is no channel to draw.")
    figure = new_figure(x=x, y="", height=150 + 34 * max(len(measured), 5))
    labels = []
    for place, (row, centre, _) in enumerate(measured):
        alike = [swing for other, _, swing in measured if other.unit == row.unit and swing]
        height = float(f"{1.3 * np.median(alike or [1 / 1.3]):.1g}")
        label, unit = escape_plotly(row.label), escape_plotly(row.unit)
        labels.append(f"{label} (↕ {height:g} {unit}".rstrip() + ")")
        thin = styles.line(name, palette.DENOISED, 1.2)
        for style, values in (styles.ORIGINAL, row.original), (thin, row.signal):
            if values is not None:
                add_line(
                    figure,
                    row.x,
                    ((values - centre) / height - place).astype(np.float32),
                    style,
                    customdata=values,
                    hovertemplate=f"{label}: %{{customdata:.6~g}} {unit} at %{{x:.6~g}}",
                    legendgroup=style["name"],
                    showlegend=place == 0 and row.original is not None,
                )
    places = -np.arange(len(measured))
    figure.update_yaxes(tickvals=places, ticktext=labels, range=[places[-1] - 0.8, 1.2])
    figure.update_yaxes(showgrid=False, zeroline=False, ticklabelstandoff=6)
    ends = np.concatenate([row.x for row, _, _ in measured])
    first, last = np.nanmin(ends), np.nanmax(ends)
    figure.update_xaxes(range=[first, last], exponentformat="none", zeroline=False)
    _mark(figure, [(max(a, first), b, text) for a, b, text in spans if a <= last and b >= first])
    return figure


def _measured(row: Row) -> tuple[Row, float, float]:
    """The row thinned, its middle, and how far it usually swings."""
    known = row.signal[:: 1 + row.signal.size // 2**16]
    known = known[np.isfinite(known)]
    low, centre, high = np.percentile(known, [1, 50, 99]) if known.size else (0, 0, 0)
    original = row.original
    if original is not None:
        original = thinned(original, _BINS)
    x, signal = thinned(row.x, _BINS), thinned(row.signal, _BINS)
    return replace(row, x=x, signal=signal, original=original), float(centre), float(high - low)


def _mark(figure: go.Figure, spans: Sequence[Span]) -> None:
    tint = palette.translucent(palette.TRUTH, 0.1)
    across = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    look = {**across, "fillcolor": tint, "line": {"color": tint, "width": 1}}
    words = {"y": 1, "yref": "paper", "yanchor": "top", "xanchor": "left", "showarrow": False}
    figure.update_layout(
        shapes=[{**look, "x0": start, "x1": stop} for start, stop, _ in spans[:_MOST_SPANS]],
        annotations=[
            {**words, "x": start, "text": escape_plotly(text[:24]), "font": {"size": 11}}
            for start, _, text in (spans if len(spans) <= _MOST_LABELS else ())
        ],
    )
