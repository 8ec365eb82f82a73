"""The figures of Barrios and Sousa, opening at the paper's values."""

from typing import ClassVar

import numpy as np

from esr_core.dashboard.explore.settings import KNOBS, VARIANT_LABELS
from esr_core.dashboard.learn.parts import Lesson, from_zero, knob_fields, time_grid
from esr_core.dashboard.learn.rule_lessons import threshold_traces
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.links import Fields, Number, OneOf
from esr_core.dashboard.live.picture import Axis, Panel, Picture, Trace
from esr_core.drawing import palette
from esr_core.elicitation import elicit_lambda
from esr_core.rules import epanechnikov_density, esr_rule
from esr_core.signals import FUNCTIONS, VARIANTS, donoho_johnstone
from esr_core.teaching.curves import odd


class Densities(Lesson):
    fields: ClassVar[Fields] = {}

    def picture(self) -> Picture:
        theta = np.linspace(-7, 7, 281)
        traces = [
            Trace(f"β = {beta}", theta, epanechnikov_density(theta, beta), color, width=2.5)
            for beta, color in zip((3, 4, 5, 6), palette.SERIES, strict=False)
        ]
        axes = panels.theta_axis(7), Axis("Density g(θ)", 0, 0.27)
        return Picture([], [Panel("densities", "The Epanechnikov density", *axes, traces, span=6)])


class _Family(Lesson):
    """Rule, variance, squared bias and risk for four values of one hyperparameter."""

    varied: ClassVar[str]
    values: ClassVar[tuple[float, ...]]
    # The usual tops of the axes of variance, and of squared bias and risk.
    tops: ClassVar[tuple[float, float]]

    def picture(self) -> Picture:
        d, theta = np.linspace(-8, 8, 241), np.linspace(0, 6, 61)
        traces: dict[str, list[Trace]] = {"rule": [], "variance": [], "bias": [], "risk": []}
        for value, color in zip(self.values, palette.SERIES, strict=False):
            knobs, name = {**self.state, self.varied: value}, f"{KNOBS[self.varied][0]} = {value:g}"
            parts = panels.risk_parts(self.esr_risk(theta, knobs["lam"] ** -0.5, **knobs))
            for part, y in {"rule": esr_rule(d, **knobs), **parts}.items():
                x = d if part == "rule" else odd(theta)
                traces[part].append(Trace(name, x, y, color, key=f"{part} {name}"))

        def panel(part: str, title: str, top: float) -> Panel:
            y = from_zero(title, top, traces[part])
            return Panel(part, title, panels.theta_axis(6), y, traces[part])

        rule = panels.rule_panel("The rule", 8, traces["rule"])
        low, high = self.tops
        others = (
            ("variance", "Variance", low),
            ("bias", "Squared bias", high),
            ("risk", "Risk", high),
        )
        return Picture(self.knobs(), [rule, *(panel(*each) for each in others)])


class AlphaFamily(_Family):
    fields: ClassVar[Fields] = knob_fields(beta=6, lam=3)
    varied, values, tops = "alpha", (0.6, 0.8, 0.95, 0.99), (1.4, 4)


class LambdaFamily(_Family):
    fields: ClassVar[Fields] = knob_fields(alpha=0.95, beta=6)
    varied, values, tops = "lam", (1.5, 3, 5, 7), (1.6, 4)


class AgainstThresholds(Lesson):
    fields: ClassVar[Fields] = {**knob_fields(beta=8, lam=1), "eta": Number(3.5, 0, 8)}

    def picture(self) -> Picture:
        d, beta, lam = np.linspace(-8, 8, 241), self.state["beta"], self.state["lam"]
        traces = [
            Trace(
                f"α = {alpha}", d, esr_rule(d, alpha, beta, lam), color, key=f"{alpha}", width=2.5
            )
            for alpha, color in zip((0.65, 0.95, 0.99), palette.SERIES, strict=False)
        ]
        traces += threshold_traces(self.state["eta"], 8)
        slider = self.slider("eta", "η", "threshold", np.linspace(0, 8, 17))
        return Picture(
            [*self.knobs(), slider], [panels.rule_panel("Five rules", 8, traces, span=6)]
        )


class LambdaOfS(Lesson):
    fields: ClassVar[Fields] = {"c": Number(1, 0, 100), "tau": Number(2, 0.01, 100)}

    def picture(self) -> Picture:
        s = np.geomspace(0.4, 10, 160)
        traces = [
            Trace("λ(s)", s, elicit_lambda(s, **self.state), palette.DENOISED, key="lam", width=3),
            Trace("1/s² alone", s, elicit_lambda(s, c=0), palette.GUIDE, dash="dash"),
        ]
        axes = Axis("SD of the finest level, s", 0, 10), Axis("λ", 0, 4)
        sliders = [
            self.slider("c", "c", "size of the second term", np.linspace(0, 10, 11)),
            self.slider("tau", "τ", "its reach", np.geomspace(0.2, 20, 31)),
        ]
        return Picture(sliders, [Panel("lambda", "λ from the noise level", *axes, traces, span=6)])


class Functions(Lesson):
    fields: ClassVar[Fields] = {"variant": OneOf(VARIANTS[0], VARIANTS)}

    def picture(self) -> Picture:
        plots = []
        for name in FUNCTIONS:
            truth = donoho_johnstone(name, 2048, variant=self.state["variant"])
            trace = Trace(name.title(), time_grid(truth), truth, palette.TRUTH, legend=False)
            axes = Axis("Time x", 0, 1), panels.axis_around("f(x)", truth)
            plots.append(Panel(name, name.title(), *axes, [trace]))
        return Picture([self.menu("variant", "Form", VARIANT_LABELS)], plots)
