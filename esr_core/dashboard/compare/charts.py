"""The page's plots. Students who look at the same results share them."""

import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
import plotly.graph_objects as go

from esr_core.dashboard.method_styles import method_style
from esr_core.drawing import palette
from esr_core.drawing.figures import new_figure
from esr_core.drawing.palette import translucent
from esr_core.study import Case, Run, Study, StudyResults
from esr_core.study.simulation import fit

Drawn = TypeVar("Drawn")


def _shared(draw: Callable[..., Drawn]) -> Callable[..., Drawn]:
    """Cached, and behind a lock, so that a class that arrives together draws a plot only once."""
    cached, lock = lru_cache(maxsize=16)(draw), threading.Lock()

    def draw_once(*arguments: Any) -> Drawn:
        with lock:
            return cached(*arguments)

    return draw_once


def _by_method(*, x: str, rows: int) -> go.Figure:
    """A row for each method, so that the names are easy to read at any width."""
    figure = new_figure(x=x, y="", height=max(260, 80 + 30 * rows))
    downward = {"type": "category", "range": [rows - 0.5, -0.5], "ticklabelstandoff": 6}
    return figure.update_layout(showlegend=False, yaxis=downward, margin={"t": 8})


@_shared
def box_plots(results: StudyResults, case: Case) -> go.Figure:
    runs = results.runs(case)
    figure = _by_method(x="MSE", rows=len(runs))
    for run in runs:
        color = method_style(run.method).color
        figure.add_box(
            x=results.mse[run],
            name=run.label,
            line={"color": color, "width": 1.5},
            fillcolor=translucent(color, 0.25),
            marker={"size": 4},
            xhoverformat=".4g",
            hoveron="points",
        )
    return figure


@_shared
def paired_differences(results: StudyResults, reference: Run) -> go.Figure:
    runs = results.runs(reference.case)
    figure = _by_method(x=f"MSE − MSE of {reference.label} (left is better)", rows=len(runs))
    for run in runs:
        style, gap = method_style(run.method), results.difference(run, reference)
        # The interval's ends are points of the trace, so that its CSV holds them too.
        figure.add_scatter(
            x=[gap.low, gap.mean, gap.high],
            y=[run.label] * 3,
            name=run.label,
            mode="lines+markers",
            line={"color": style.color, "width": 2},
            marker={
                "symbol": ["line-ns", style.symbol, "line-ns"],
                "size": [10, 9, 10],
                "line": {"color": style.color, "width": [2, 0, 2]},
            },
            hovertemplate=f"{gap.mean:+.3g} ({gap.low:+.3g} to {gap.high:+.3g})",
        )
    return figure.update_xaxes(zeroline=True, zerolinecolor=palette.GUIDE, zerolinewidth=1.5)


@_shared
def amse_against_snr(results: StudyResults, function: str, n: int) -> go.Figure:
    cases = [case for case in results.cases if (case.function, case.n) == (function, n)]
    snrs = [case.snr for case in cases]
    figure = new_figure(x="SNR = SD(f)/σ", y="AMSE", height=300 + 16 * len(results.study.labels))
    for runs in zip(*map(results.runs, cases), strict=True):
        style = method_style(runs[0].method)
        figure.add_scatter(
            x=snrs,
            y=[results.amse(run) for run in runs],
            name=runs[0].label,
            mode="lines+markers",
            line={"color": style.color, "dash": style.dash, "width": 2},
            marker={"symbol": style.symbol, "size": 8},
            hovertemplate="%{y:.4g}",
        )
    figure.update_xaxes(type="log", tickvals=snrs)
    # Over a wide range, a label at every digit would overlap the next.
    wide = np.ptp(np.log10([trace.y for trace in figure.data])) > 0.7
    ticks = {"dtick": "D2" if wide else None, "tickformat": "~g", "minorloglabels": "complete"}
    return figure.update_yaxes(type="log", **ticks)


@_shared
def fit_panels(study: Study, case: Case, replication: int) -> list[tuple[str, str, go.Figure]]:
    """The key, title and figure of the data and of each method's fit. The fits share their axes."""
    fits = fit(study, case, [replication])
    every = np.concatenate([fits.truth, *(each[0] for each in fits.estimates.values())])
    margin = 0.05 * np.ptp(every)
    span = [every.min() - margin, every.max() + margin]
    data = _panel(fits.truth, fits.noisy[0], "Data", {"color": palette.NOISY, "width": 1}, None)
    panels = [("fit-data", "Data", data)]
    for run, mse in fits.mse.items():
        line = {"color": palette.DENOISED, "width": 1.6}
        figure = _panel(fits.truth, fits.estimates[run][0], run.label, line, span)
        panels.append((f"fit-{run.method}", f"{run.label}: MSE {mse[0]:.3g}", figure))
    return panels


def _panel(truth: Any, curve: Any, name: str, line: dict[str, Any], span: Any) -> go.Figure:
    """The curve lies over the truth, but the data, which has no `span`, under it."""
    figure = new_figure(x="x", y="f(x)", height=200)
    traces = [("True function", truth, {"color": palette.TRUTH, "width": 1.3}), (name, curve, line)]
    for label, values, style in traces if span else reversed(traces):
        step = 1 / values.size
        figure.add_scatter(
            x0=step, dx=step, y=values.astype(np.float32), name=label, mode="lines", line=style
        )
    return figure.update_layout(showlegend=False, yaxis_range=span, margin={"t": 4, "b": 36})
