"""The closer look at what was removed."""

import numpy as np

from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.live.panels import guide, in_unit
from esr_core.dashboard.live.picture import Axis, Panel, Picture, Trace
from esr_core.drawing import palette
from esr_core.drawing.text import escape_plotly
from esr_core.risk import NOISE_LAWS
from esr_core.teaching.residuals import REACH, ResidualCheck, check_residual


def picture(shown: Exploration) -> Picture:
    check = check_residual(shown.sample.noisy, shown.signal)
    if check is None:
        too_little = "Too little was removed, or the signal is too short, to judge the residual."
        return Picture((), (), captions={"view-caption": too_little})
    panels = [_histogram(check), _correlations(check), _spread(shown, check)]
    return Picture((), panels, captions={"view-caption": check.verdict})


def _panel(key: str, title: str, x: Axis, y: Axis, traces: list[Trace]) -> Panel:
    return Panel(f"residual-{key}", title, x, y, traces, span=2, slot="view-plots")


def _histogram(check: ResidualCheck) -> Panel:
    half = (check.bins[1] - check.bins[0]) / 2
    steps = (check.bins[:, None] + [-half, half]).ravel(), np.repeat(check.density, 2)
    z = np.linspace(-REACH, REACH, 101)
    traces = [
        Trace("Gaussian", z, NOISE_LAWS["gaussian"].density(z), palette.GUIDE, dash="dash"),
        Trace("Residual", *steps, palette.REMOVED, kind="area", width=1.5),
    ]
    y = Axis("Density", 0, 1.1 * max(check.density.max(), 0.4))
    return _panel("histogram", "Histogram", Axis("Residual over its SD", -REACH, REACH), y, traces)


def _correlations(check: ResidualCheck) -> Panel:
    lags = np.arange(1.0, check.correlations.size + 1)
    ends, limit = np.array([0, lags[-1] + 1]), np.full(2, check.chance)
    traces = [
        Trace("Residual", lags, check.correlations, palette.REMOVED, kind="dots", width=7),
        Trace("White noise, 95%", ends, limit, palette.GUIDE, kind="band", low=-limit),
    ]
    top = max(1.15 * np.abs(check.correlations).max(), 4 * check.chance)
    axes = Axis("Lag, in samples", *ends), Axis("Correlation", -top, top)
    return _panel("autocorrelation", "Autocorrelation", *axes, traces)


def _spread(shown: Exploration, check: ResidualCheck) -> Panel:
    sample = shown.sample
    x = sample.places[check.windows.astype(int)]
    traces = [
        Trace("Local SD", x, check.spreads, palette.REMOVED),
        guide("Overall", [sample.x_axis.low, sample.x_axis.high], [check.sd] * 2),
    ]
    y = Axis(in_unit("SD", escape_plotly(sample.unit)), 0, 1.3 * check.spreads.max())
    return _panel("spread", "Spread", sample.x_axis, y, traces)
