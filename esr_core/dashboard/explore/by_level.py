"""α, β and λ against level: a strip above the levels' numbers, and a closer look."""

import numpy as np

from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.settings import KNOBS
from esr_core.dashboard.live.picture import Axis, Panel, Picks, Trace
from esr_core.dashboard.live.scene import Sweep
from esr_core.drawing import palette
from esr_core.support.checks import FloatArray
from esr_core.teaching.knobs import Knob
from esr_core.teaching.sliders import short

CAPTION = "The values in force on each level, beside the formulas'. Click one to view its level."
# The strip's rows, by the height that their stems rise from.
_ROWS = {"alpha": 1.3, "beta": 0.0}
# Keeps a value of 0 in sight.
_LEAST_HEIGHT = 0.06
_QUIET = palette.translucent(palette.NOISY, 0.6)


def frames(shown: Exploration, name: str, knobs: Knob | list[Knob]) -> Sweep:
    """The moving traces, for one knob or for each of a sweep's."""
    values = shown.tuning.in_force(name, knobs)
    values[..., [level.j for level in shown.levels if not level.parameters]] = np.nan
    found = {f"{name} by level": values} if shown.state["view"] == "values" else {}
    if name in _ROWS:
        found[f"{name} strip"] = np.clip(_heights(shown, name, values), _LEAST_HEIGHT, 1)
    return found


def _heights(shown: Exploration, name: str, values: FloatArray) -> FloatArray:
    """α as it is. β on a log scale, from σ to twice the largest coefficient."""
    if name == "alpha":
        return values
    sigma = shown.tuning.fitted.sigma
    top = max(2 * shown.tuning.largest.max() / sigma, 10)
    return np.log(np.maximum(values / sigma, 1)) / np.log(top)


def strip(shown: Exploration) -> Panel:
    traces, said = [], []
    for name, base in _ROWS.items():
        symbol, knob = KNOBS[name][0], shown.knobs[name]
        key, color = f"{name} strip", _QUIET if knob.is_formula else palette.DENOISED
        heights = frames(shown, name, knob)[key]
        traces.append(
            Trace(symbol, (0, 1), heights, color, key=key, kind="stems", width=4, base=base)
        )
        values = shown.tuning.in_force(name, knob)[shown.state["j0"] :].tolist()
        said.append(f"{symbol} by level: " + ", ".join(f"{short(name, v, 3):g}" for v in values))
    x, y = Axis("", -0.5, len(shown.levels) - 0.5), Axis("", 0, max(_ROWS.values()) + 1)
    return Panel("by-level", ". ".join(said), x, y, traces, slot="strip", bare=True)


def _log_axis(title: str, low: float, high: float) -> Axis:
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    places = [step * 10.0**power for power in powers for step in (1, 3)]
    ticks = [(place, f"{place:g}") for place in places] if len(powers) < 7 else None
    return Axis(title, low, high, log=True, ticks=ticks)


def closer_panels(shown: Exploration) -> list[Panel]:
    return [_panel(shown, name) for name in KNOBS]


def _panel(shown: Exploration, name: str) -> Panel:
    key, (symbol, meaning) = f"{name} by level", KNOBS[name]
    values, formula = (frames(shown, name, knob)[key] for knob in (shown.knobs[name], Knob(name)))
    picks = Picks("level", chosen=shown.j)
    traces = [
        Trace(
            "In force", (0, 1), values, palette.DENOISED, key=key, kind="dots", width=9, picks=picks
        ),
        Trace("Formula", (0, 1), formula, palette.GUIDE, width=1.5, dash="dash"),
    ]
    both = np.append(values, formula)
    positive = both[both > 0]
    if name == "alpha" or not positive.size:
        y = Axis(symbol, -0.04, 1.04)
    else:
        y = _log_axis(symbol, positive.min() / 4, positive.max() * 4)
    x = Axis("Level j", -0.5, values.size - 0.5)
    return Panel(
        f"{name}-by-level", f"{symbol}, {meaning}", x, y, traces, span=2, slot="view-plots"
    )
