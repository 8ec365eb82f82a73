"""What all figures are made of."""

from typing import Any

import plotly.graph_objects as go
from numpy.typing import ArrayLike

from esr_core.drawing import palette
from esr_core.drawing.styles import Style
from esr_core.drawing.text import escape_plotly


def new_figure(*, x: str, y: str, height: int = 340) -> go.Figure:
    """An empty figure with labelled axes. Fonts and greys come from the page, or from `themed`."""
    axes = {"xaxis": {"title": {"text": x}}, "yaxis": {"title": {"text": y}}}
    return go.Figure(layout={"template": {}, "height": height, **axes})


def add_line(figure: go.Figure, x: ArrayLike, y: ArrayLike, style: Style, **more: Any) -> None:
    look = {"color": style["color"], "width": style["width"], "dash": style["dash"]}
    figure.add_scatter(x=x, y=y, name=style["name"], mode="lines", line=look, **more)


def themed(figure: go.Figure, title: str = "") -> go.Figure:
    """`figure` in the light theme, for use away from the dashboard. `title` is plain text."""
    axis = {
        "gridcolor": palette.translucent(palette.GUIDE, 0.2),
        "linecolor": palette.GUIDE,
        "zerolinecolor": palette.translucent(palette.GUIDE, 0.4),
        "showline": True,
        "automargin": True,
        "exponentformat": "power",
    }
    look = {
        "font": {"family": "Source Sans, Arial, sans-serif", "color": palette.TEXT, "size": 13},
        "paper_bgcolor": palette.PAPER,
        "plot_bgcolor": palette.PAPER,
        "margin": {"l": 60, "r": 20, "t": 64 if title else 36, "b": 48},
        "title": {"x": 0, "xref": "paper", "y": 1, "yanchor": "top", "pad": {"t": 12}},
        "legend": {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
        "xaxis": axis,
        "yaxis": axis,
    }
    return figure.update_layout(template={"layout": look}, title_text=escape_plotly(title))
