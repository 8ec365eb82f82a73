"""Figures of a rule, its risk, and the coefficients that it shrinks."""

from collections.abc import Callable, Mapping

import numpy as np
import plotly.graph_objects as go

from esr_core.drawing import palette, styles
from esr_core.drawing.figures import add_line, new_figure
from esr_core.drawing.thinning import envelope, even_cuts
from esr_core.errors import EsrError
from esr_core.support.checks import FloatArray

_MOST_DOTS = 2000
_MOST_STEMS = 512


def rule_figure(
    rule: Callable[[FloatArray], FloatArray], before: FloatArray, after: FloatArray, sigma: float
) -> go.Figure:
    """A rule, with a dot for what it did to each coefficient."""
    before, after = before.ravel(), after.ravel()
    reach = max(1.15 * np.nanmax(np.abs(before), initial=0), 7 * sigma) or 1.0
    d = np.union1d(np.linspace(-reach, reach, 401), np.linspace(-7, 7, 281) * sigma)
    figure = new_figure(x="Observed coefficient d", y="Estimate δ(d)", height=420)
    add_line(figure, [-reach, reach], [-reach, reach], styles.NO_SHRINKAGE)
    # Of very many, the largest and an even sample of the crowd.
    order = np.argsort(np.abs(before))
    shown = np.union1d(order[-_MOST_DOTS // 2 :], order[:: 1 + 2 * order.size // _MOST_DOTS])
    dots = {"color": palette.ORIGINAL, "size": 6}
    figure.add_scatter(
        x=before[shown], y=after[shown], name="Coefficients", mode="markers", marker=dots
    )
    add_line(figure, d, rule(d), styles.line("Rule", palette.DENOISED, 2.5))
    return figure


def risk_figure(
    theta: FloatArray, squared_bias: FloatArray, variance: FloatArray, risk: FloatArray
) -> go.Figure:
    if theta.size < 2:
        raise EsrError("A risk curve needs at least 2 values of theta to be drawn.")
    figure = new_figure(x="True coefficient θ", y="Squared error")
    order = np.argsort(theta, axis=None)
    for style, y in (styles.RISK, risk), (styles.BIAS, squared_bias), (styles.VARIANCE, variance):
        add_line(figure, theta.ravel()[order], y.ravel()[order], style)
    return figure.update_layout(hovermode="x unified")


def coefficients_figure(heights: Mapping[int, FloatArray], samples: int, color: str) -> go.Figure:
    """A row of stems for each level j. A height of 1 reaches halfway to the next row."""
    figure = new_figure(x="Position (sample)", y="Level j", height=420)
    for j, values in heights.items():
        places, ends = _stems(0.48 * values)
        add_line(
            figure,
            np.repeat(places * samples, 3),
            np.column_stack([j - ends, np.full(places.size, np.nan)]).ravel(),
            styles.line(f"Level {j}", color, 1 if places.size > 64 else 2),
            hoverinfo="skip",
        )
    figure.update_xaxes(range=[0, samples], showgrid=False, exponentformat="none")
    figure.update_yaxes(range=[max(heights) + 0.6, min(heights) - 0.6], dtick=1, zeroline=False)
    return figure.update_layout(showlegend=False)


def _stems(heights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Places from 0 to 1, and both ends of each stem. Crowded stems merge into their extremes."""
    count = min(heights.size, _MOST_STEMS)
    extremes = np.sort(envelope(heights, even_cuts(heights.size, count)).reshape(-1, 2))
    ends = np.column_stack([np.minimum(extremes[:, 0], 0), np.maximum(extremes[:, 1], 0)])
    return (np.arange(count) + 0.5) / count, ends
