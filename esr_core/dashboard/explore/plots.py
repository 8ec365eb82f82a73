"""Explore's main plots: the rule on one level, its risk, the signal, and an upload's overview."""

from dataclasses import replace

import numpy as np

from esr_core.dashboard.explore import coefficients
from esr_core.dashboard.explore.comparisons import Overlay
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.stretches import Stretch
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.picture import Axis, Panel, Picks, Trace
from esr_core.drawing import palette
from esr_core.drawing.text import escape_plotly
from esr_core.methods import METHODS
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import even, odd, rough_risk

_MOST_TICKS = 128


def rule_panel(shown: Exploration, rule: FloatArray, overlays: list[Overlay]) -> Panel:
    d, label = odd(shown.d), METHODS[shown.state["method"]].label
    traces = [Trace(label, d, odd(rule), palette.DENOISED, key="rule", width=3)]
    traces += [
        Trace(o.name, d, odd(o.rule), o.color, width=1.5, dash=o.dash)
        for o in overlays
        if o.rule is not None
    ]
    if seen := shown.level.before.size:
        some = np.sort(shown.level.before)[
            np.linspace(0, seen - 1, min(seen, _MOST_TICKS), dtype=int)
        ]
        height = np.full(some.size, 0.08 * shown.reach)
        traces.append(
            Trace("Data", some, height, palette.NOISY, kind="stems", width=1, base=-shown.reach)
        )
    unit = escape_plotly(shown.sample.unit)
    return panels.rule_panel(f"The rule on level {shown.j}", shown.reach, traces, unit=unit)


def risk_panel(
    shown: Exploration, rule: FloatArray, overlays: list[Overlay], *, rough: bool
) -> Panel:
    law, sigma, theta = shown.state["law"], shown.sigma, odd(shown.theta)
    if rough:
        curves = rough_risk(shown.d, rule, shown.theta, sigma=sigma, noise=law)
    else:
        curves = shown.level.risk_curves(shown.theta, noise=law, sigma=sigma)
    traces = panels.risk_traces(theta, curves)
    traces += [
        Trace(o.name, theta, even(o.risk), o.color, width=1.5, dash=o.dash)
        for o in overlays
        if o.risk is not None
    ]
    untouched = panels.guide("No shrinkage", [-shown.reach, shown.reach], [sigma**2] * 2)
    traces.append(replace(untouched, legend=len(traces) == 3))

    # Past the rule's largest output the bias grows without bound, so that part may leave the plot.
    within = shown.theta <= max(rule.max() - sigma, 4 * sigma)
    risks = [curves.risk, *(o.risk for o in overlays if o.risk is not None)]
    peak = max(risk[within].max() for risk in risks)
    top = sigma**2 * 2 ** np.ceil(np.log2(max(1.25 * peak / sigma**2, 4)))
    unit = escape_plotly(shown.sample.unit)
    y = Axis(panels.in_unit("Squared error", unit, squared=True), 0, top)
    title = f"Its risk under {law.title()} noise, σ = {sigma:.3g}"
    return Panel("risk", title, panels.theta_axis(shown.reach, unit), y, traces)


def signal_panel(shown: Exploration, overlays: list[Overlay]) -> Panel:
    sample, result = shown.sample, shown.result
    traces = panels.signal_traces(sample.x, sample.noisy, sample.truth, shown.signal)
    traces[1:1] = [
        Trace(o.name, sample.x, o.signal, o.color, width=1.2, dash=o.dash)
        for o in overlays
        if o.signal is not None
    ]
    if result.upper is not None:
        name = f"{100 * shown.band:g}% band"
        band = Trace(name, sample.x, result.upper, palette.DENOISED, key="band", kind="band")
        traces.append(replace(band, low=result.lower))
    if shown.state["k"] is not None:
        traces.insert(0, coefficients.wave_trace(shown))
    title = sample.name + (": no known truth" if sample.truth is None else "")
    return Panel("signal", title, sample.x_axis, sample.y_axis, traces, span=6)


def noise_panel(shown: Exploration, local_sigma: FloatArray) -> Panel:
    sample = shown.sample
    traces = [Trace("σ(t)", sample.x, local_sigma, palette.REMOVED, key="sigma", legend=False)]
    title = panels.in_unit("σ(t)", escape_plotly(sample.unit))
    top = float(np.nanmax(local_sigma))
    # The plot is too low for more ticks.
    y = Axis(title, 0, 1.1 * top, ticks=[(0, "0"), (top, f"{top:.3g}")])
    return Panel("noise", "The noise's SD, as estimated", sample.x_axis, y, traces, slot="thin")


def overview_panel(stretch: Stretch) -> Panel:
    view, outline = stretch.view, stretch.view.outline
    y = panels.axis_around("", np.append(outline.low, outline.high))
    x, heights = np.repeat(outline.places[:-1], 2), np.c_[outline.low, outline.high].ravel()
    middles = np.repeat((outline.edges[:-1] + outline.edges[1:]) // 2, 2).astype(float)
    whole = Trace(view.name, x, heights, palette.NOISY, width=1, legend=False)

    ends = stretch.sample.places[[0, -1, -1, 0, 0]]
    corners = np.array([y.low, y.low, y.high, y.high, y.low])
    window = Trace("On show", ends, corners, palette.DENOISED, key="window", kind="area")
    here = np.abs(middles - (stretch.start + stretch.stop) / 2).argmin()
    traces = [
        replace(window, legend=False),
        replace(whole, picks=Picks("centre", middles, chosen=int(here))),
    ]
    return Panel(
        "overview",
        f"All of {view.name}: click to move the stretch, or drag over a new one",
        view.x_axis(outline.places),
        replace(y, ticks=[]),
        traces,
        slot="thin",
        selects=("from_x", "to_x"),
    )
