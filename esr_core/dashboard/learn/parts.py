"""What the scenes on Learn have in common."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from esr_core.dashboard.explore.settings import KNOBS
from esr_core.dashboard.live.controls import Choice, Slider
from esr_core.dashboard.live.links import Fields, Number
from esr_core.dashboard.live.picture import Axis, Panel, Trace
from esr_core.dashboard.live.scene import Scene
from esr_core.risk import RiskCurves, risk_curves
from esr_core.rules import esr_rule
from esr_core.signals import FUNCTIONS
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import half_grid, rough_risk

FUNCTION_LABELS = {name: name.title() for name in FUNCTIONS}
_STOPS = {
    "alpha": 1 - np.geomspace(1, 0.001, 13),
    "beta": np.geomspace(2, 100, 18),
    "lam": np.geomspace(0.1, 10, 13),
}


def knob_fields(**values: float) -> Fields:
    limits = {"alpha": (0, 0.9999), "beta": (0.1, 1000), "lam": (0.01, 100)}
    return {name: Number(value, *limits[name]) for name, value in values.items()}


class Lesson(Scene):
    # Whether pictures are cheap and few enough for a saved copy to hold every pair of stops.
    saves_every_setting: ClassVar[bool] = False

    def slider(self, name: str, symbol: str, label: str, stops: np.ndarray) -> Slider:
        return Slider(name, symbol, label, self.state[name], stops, self.fields[name])

    def knobs(self) -> list[Slider]:
        """A slider for each of α, β and λ that is among the fields."""
        return [
            self.slider(name, *KNOBS[name], _STOPS[name]) for name in KNOBS if name in self.fields
        ]

    def menu(self, name: str, label: str, options: Mapping[str, str]) -> Choice:
        return Choice(name, label, self.state[name], list(options.items()))

    def tabs(self, name: str, label: str, options: Mapping[str, str]) -> Choice:
        return replace(self.menu(name, label, options), kind="tabs")

    def signal_menu(self, options: Mapping[str, str] = FUNCTION_LABELS) -> Choice:
        return self.menu("signal", "Signal", options)

    def esr_risk(self, theta: FloatArray, sigma: float, **knobs: float) -> RiskCurves:
        """For θ ≥ 0 under Gaussian noise."""
        if not self.rough:
            return risk_curves(theta, sigma=sigma, noise="gaussian", **knobs)
        d = half_grid(theta[-1] + 6 * sigma, sigma, 160)
        return rough_risk(d, esr_rule(d, **knobs), theta, sigma=sigma, noise="gaussian")


def from_zero(title: str, usual: float, traces: Iterable[Trace]) -> Axis:
    """An axis that keeps its `usual` top unless the traces need more."""
    return Axis(title, 0, max(usual, *(1.03 * float(trace.y.max()) for trace in traces)))


def decades(title: str, low: float, high: float) -> Axis:
    powers = range(int(np.ceil(np.log10(low))), int(np.log10(high)) + 1)
    return Axis(title, low, high, log=True, ticks=[(10.0**p, f"{10.0**p:g}") for p in powers])


def time_grid(signal: FloatArray) -> tuple[float, float]:
    return 1 / signal.size, 1 / signal.size


def signal_panel(title: str, traces: list[Trace], y: Axis) -> Panel:
    return Panel("signal", title, Axis("Time x", 0, 1), y, traces, span=6)
