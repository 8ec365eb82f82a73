"""A result and its levels in a notebook: their summaries and plots."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from esr_core.drawing.figures import themed
from esr_core.drawing.rules import rule_figure
from esr_core.drawing.signals import signal_figure
from esr_core.drawing.stacks import channels_figure
from esr_core.drawing.summary import summary_html
from esr_core.methods import METHODS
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


def result_figure(
    signal: FloatArray,
    original: FloatArray | None,
    lower: FloatArray | None,
    upper: FloatArray | None,
    labels: Sequence[object] | None = None,
) -> go.Figure:
    """The arrays have time on their last axis."""
    if signal.ndim > 1:
        x = np.arange(signal.shape[-1], dtype=float)
        return channels_figure(signal, original, x, labels=labels)
    band = None if lower is None or upper is None else (lower, upper)
    return themed(signal_figure(signal, original, band=band))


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
