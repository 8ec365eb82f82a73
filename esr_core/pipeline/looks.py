"""A result and its levels in a notebook: their summaries and plots."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from esr_core.drawing.figures import themed
from esr_core.drawing.rules import rule_figure
from esr_core.drawing.signals import signal_figure
from esr_core.drawing.stacks import channels_figure
from esr_core.drawing.summary import summary_html
from esr_core.drawing.text import escape_plotly
from esr_core.methods import METHODS
from esr_core.pipeline.inputs import Form
from esr_core.results import DenoiseResult, Level
from esr_core.support.checks import FloatArray

_SYMBOLS = {"alpha": "α", "beta": "β", "lam": "λ"}


def level_summary(level: Level) -> str:
    return summary_html(_title(level), _facts(level))


def level_figure(level: Level) -> go.Figure:
    return themed(rule_figure(level.rule, level.before, level.after, level.sigma), _title(level))


def result_summary(result: DenoiseResult) -> str:
    levels = (result.channels[0] if result.channels else result).levels
    low, high = np.min(result.sigma), np.max(result.sigma)
    facts = {
        "Shape": " × ".join(f"{length:,}" for length in result.signal.shape),
        "Method": METHODS[levels[0].method].label if levels else None,
        "Noise σ": low if low == high else f"{low:.4g} to {high:.4g}",
    }
    table = [{"Level": level.j, **_facts(level)} for level in reversed(result.levels)]
    return summary_html("Denoised signal", facts, table=table, warnings=result.warnings)


def result_figure(result: DenoiseResult, form: Form) -> go.Figure:
    signal = form.time_last(result.signal)
    original = None if result.residual is None else signal + form.time_last(result.residual)
    index = form.labels[form.axis] if form.labels else None
    x, axis, is_dated = _x_of(index, signal.shape[-1])
    if signal.ndim > 1:
        figure = channels_figure(signal, original, x, axis=axis, labels=form.channel_names)
    else:
        lower, upper = result.lower, result.upper
        band = None if lower is None or upper is None else (lower, upper)
        figure = themed(signal_figure(signal, original, x, axis=axis, band=band))
    if is_dated:
        for trace in figure.data:
            trace.hovertemplate = trace.hovertemplate and trace.hovertemplate.replace(
                "%{x:.6~g}", "%{x}"
            )
        figure.update_xaxes(type="date")
    return figure


def _x_of(index: Any, size: int) -> tuple[FloatArray, str, bool]:
    """A pandas index of numbers or dates, or else samples; its title; and whether it has dates."""
    kind = None if index is None else index.dtype.kind
    is_ordered = kind and (index.is_monotonic_increasing or index.is_monotonic_decreasing)
    if not is_ordered or kind not in ("i", "u", "f", "m", "M"):
        return np.arange(size, dtype=float), "Sample", False
    name = escape_plotly("" if index.name is None else str(index.name))
    if kind == "M":
        # Plotly counts dates in milliseconds, on the wall clock.
        since = index.tz_localize(None).to_numpy() - np.datetime64("1970-01-01")
        return since / np.timedelta64(1, "ms"), name, True
    if kind == "m":
        return index.total_seconds().to_numpy(), f"{name or 'Time'} (s)", False
    return index.to_numpy(dtype=float), name or "Index", False


def _title(level: Level) -> str:
    return f"Level {level.j}: {METHODS[level.method].label if level.parameters else 'unchanged'}"


def _facts(level: Level) -> dict[str, object]:
    # In units of the largest, so that no square overflows.
    unit = np.max(np.abs(level.before), initial=0)
    kept = np.sum((level.after / unit) ** 2) / np.sum((level.before / unit) ** 2) if unit else None
    return {
        "Coefficients": level.before.size,
        "Energy kept": None if kept is None else f"{kept:.1%}",
        "σ": level.sigma,
        **{
            _SYMBOLS.get(name, name): value
            for name, value in level.parameters.items()
            if name != "sigma" and not name.startswith("slab_")
        },
    }
