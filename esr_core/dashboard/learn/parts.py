"""What the scenes on Learn have in common."""

import numpy as np

from esr_core.dashboard.explore.settings import KNOBS
from esr_core.dashboard.live.controls import Choice, Slider
from esr_core.dashboard.live.links import Fields, Number
from esr_core.dashboard.live.picture import Axis, Panel, Trace
from esr_core.dashboard.live.scene import Scene
from esr_core.risk import RiskCurves, risk_curves
from esr_core.rules import esr_rule
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import half_grid, rough_risk

_STOPS = {
    "alpha": 1 - np.geomspace(1, 0.001, 13),
    "beta": np.geomspace(1, 100, 21),
    "lam": np.geomspace(0.1, 10, 13),
}


def knob_fields(**values: float) -> Fields:
    limits = {"alpha": (0, 0.9999), "beta": (0.1, 1000), "lam": (0.01, 100)}
    return {name: Number(value, *limits[name]) for name, value in values.items()}


class Lesson(Scene):
    def slider(self, name: str, symbol: str, label: str, stops: np.ndarray) -> Slider:
        return Slider(name, symbol, label, self.state[name], stops, self.fields[name])

    def knobs(self) -> list[Slider]:
        """A slider for each of α, β and λ that is among the fields."""
        return [
            self.slider(name, *KNOBS[name], _STOPS[name]) for name in KNOBS if name in self.fields
        ]

    def signal_menu(self, options: dict[str, str]) -> Choice:
        return Choice("signal", "Signal", self.state["signal"], list(options.items()))

    def esr_risk(self, theta: FloatArray, sigma: float, **knobs: float) -> RiskCurves:
        """For θ ≥ 0 under Gaussian noise."""
        if not self.rough:
            return risk_curves(theta, sigma=sigma, noise="gaussian", **knobs)
        d = half_grid(theta[-1] + 6 * sigma, sigma, 160)
        return rough_risk(d, esr_rule(d, **knobs), theta, sigma=sigma, noise="gaussian")


def time_grid(signal: FloatArray) -> tuple[float, float]:
    return 1 / signal.size, 1 / signal.size


def signal_panel(title: str, traces: list[Trace], y: Axis) -> Panel:
    return Panel("signal", title, Axis("Time x", 0, 1), y, traces, span=6)
