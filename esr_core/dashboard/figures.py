"""Plotly figures in the dashboard's look, each with SVG, PNG and CSV downloads."""

import plotly.graph_objects as go

from esr_core.dashboard.components import mount


def new_figure(*, x: str, y: str, height: int = 340) -> go.Figure:
    """An empty figure with labelled axes. Fonts and greys follow the theme, in the browser."""
    axes = {"xaxis": {"title": {"text": x}}, "yaxis": {"title": {"text": y}}}
    return go.Figure(layout={"template": {}, "height": height, **axes})


def show_figure(figure: go.Figure, *, key: str, title: str = "") -> None:
    """Draw `figure` under a plain-text `title`. `key` also names the downloaded files."""
    mount("figure", key=key, data={"figure": figure.to_json(), "name": key, "title": title})
