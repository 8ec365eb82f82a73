"""Plotly figures in the dashboard's look, each with SVG, PNG and CSV downloads."""

import plotly.graph_objects as go

from esr_core.dashboard.components import mount


def show_figure(figure: go.Figure, *, key: str, title: str = "") -> None:
    """Draw `figure` under a plain-text `title`. `key` also names the downloaded files."""
    mount("figure", key=key, data={"figure": figure.to_json(), "name": key, "title": title})
