"""Power spectra before and after."""

from collections.abc import Iterable

import numpy as np
import plotly.graph_objects as go

from esr_core.drawing import palette, styles
from esr_core.drawing.figures import add_line, new_figure
from esr_core.drawing.text import escape_plotly
from esr_core.drawing.thinning import thinned
from esr_core.support.checks import FloatArray

_BINS = 1024
_DECIBELS_SHOWN = 25

# Frequencies from 0, and the power density at each.
Power = tuple[FloatArray, FloatArray]


def spectra_figure(
    before: Power,
    after: Power | None,
    removed: Power | None = None,
    *,
    unit: str = "",
    in_hertz: bool = True,
    edges: Iterable[float] = (),
    name: str = "Denoised",
) -> go.Figure:
    """`edges` are frequencies to mark, and `name` is that of `after`."""
    figure = new_figure(
        x="Frequency (Hz)" if in_hertz else "Frequency (cycles per sample)",
        y=f"Power (dB re 1 {escape_plotly(unit or 'unit')}²{'/Hz' if in_hertz else ''})",
        height=300,
    )
    curves = [
        (removed, styles.line("Removed", palette.REMOVED, 1.2)),
        (before, styles.line("Original", palette.ORIGINAL, 2.6)),
        (after, styles.line(name, palette.DENOISED, 1.6)),
    ]
    for rank, (power, style) in enumerate(curves):
        if power is not None:
            x, y = _in_decibels(power)
            add_line(figure, x, y, style, legendrank=rank or 3, hovertemplate="%{y:.1f} dB")
    if np.isfinite(y := _in_decibels(before)[1]).any():
        low = np.nanpercentile(y, 5) - _DECIBELS_SHOWN
        figure.update_yaxes(range=[low, np.nanmax(y) + 5], zeroline=False)
    dotted = {"color": palette.translucent(palette.GUIDE, 0.6), "width": 1, "dash": "dot"}
    shapes = [
        {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": dotted}
        for x in sorted(set(edges))
    ]
    figure.update_xaxes(showgrid=not shapes)
    return figure.update_layout(hovermode="x unified", shapes=shapes)


def _in_decibels(power: Power) -> Power:
    frequencies, density = (thinned(values[1:], _BINS) for values in power)
    return frequencies, 10 * np.log10(np.where(density > 0, density, np.nan))
