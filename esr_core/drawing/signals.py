"""The figure of one denoised signal."""

import numpy as np
import plotly.graph_objects as go

from esr_core.drawing import palette, styles
from esr_core.drawing.figures import add_line, new_figure
from esr_core.drawing.thinning import even_cuts, thinned
from esr_core.support.checks import FloatArray

_BINS = 4096


def signal_figure(
    signal: FloatArray,
    original: FloatArray | None,
    x: FloatArray,
    *,
    axis: str = "Sample",
    band: tuple[FloatArray, FloatArray] | None = None,
) -> go.Figure:
    """A denoised signal, over its original and between its lower and upper limits."""
    figure = new_figure(x=axis, y="Amplitude")
    drawn = thinned(x, _BINS)
    if original is not None:
        add_line(figure, drawn, thinned(original, _BINS), styles.ORIGINAL)
    if band is not None:
        _add_band(figure, x, *band)
    add_line(figure, drawn, thinned(signal, _BINS), styles.DENOISED)
    figure.update_xaxes(exponentformat="none", zeroline=False)
    return figure.update_layout(hovermode="x unified", legend_traceorder="reversed")


def _add_band(figure: go.Figure, places: FloatArray, lower: FloatArray, upper: FloatArray) -> None:
    starts = even_cuts(lower.size, min(lower.size, 2 * _BINS))[:-1]
    lower, upper = np.fmin.reduceat(lower, starts), np.fmax.reduceat(upper, starts)
    # An outline for each unbroken stretch, so that gaps stay empty.
    known = np.isfinite(lower) & np.isfinite(upper)
    runs = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    places, x, y = places[starts], [], []
    for start, stop in runs:
        x += [*places[start:stop], *places[start:stop][::-1], np.nan]
        y += [*upper[start:stop], *lower[start:stop][::-1], np.nan]
    tint = palette.translucent(palette.DENOISED, 0.2)
    style = styles.line("Band", tint, 0)
    add_line(
        figure, np.array(x), np.array(y), style, fill="toself", fillcolor=tint, hoverinfo="skip"
    )
