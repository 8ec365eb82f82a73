"""The live pictures of the lessons about one coefficient."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from esr_core.dashboard.learn.parts import Lesson, from_zero, knob_fields
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.links import Fields, Number
from esr_core.dashboard.live.picture import Panel, Picture, Readout, Trace
from esr_core.drawing import palette
from esr_core.rules import epanechnikov_density, esr_rule
from esr_core.teaching.curves import odd
from esr_core.teaching.experiments import THRESHOLDS, threshold_risk
from esr_core.teaching.posterior import posterior

_REACH = 8.0
_D = np.linspace(-_REACH, _REACH, 201)
_THETA = np.linspace(0, _REACH, 49)


def threshold_traces(eta: float, reach: float) -> list[Trace]:
    """Drawn through their corners alone, so that a jump slides rather than fades."""
    end = max(reach, 2 * eta)
    d = odd(np.array([0, eta, np.nextafter(eta, np.inf), end]))
    styles = {"hard": (palette.HARD, "solid"), "soft": (palette.SOFT, "dashdot")}
    return [
        Trace(kind.title(), d, THRESHOLDS[kind](d, eta), color, key=kind, width=2.5, dash=dash)
        for kind, (color, dash) in styles.items()
    ]


class Thresholds(Lesson):
    fields: ClassVar[Fields] = {"eta": Number(1.5, 0, 8)}

    def picture(self) -> Picture:
        eta = self.state["eta"]
        rules = panels.rule_panel("The two rules", _REACH, threshold_traces(eta, _REACH), span=6)
        curves = {kind: threshold_risk(kind, eta, _THETA) for kind in THRESHOLDS}
        traces = {
            kind: [replace(t, key=f"{kind} {t.key}") for t in panels.risk_traces(odd(_THETA), each)]
            for kind, each in curves.items()
        }
        # The soft rule's risk tends to 1 + η², which is 10 at the slider's end.
        axes = panels.theta_axis(_REACH), from_zero("Squared error", 10.5, traces["soft"])
        risks = [Panel(kind, f"Risk of the {kind} rule", *axes, traces[kind]) for kind in traces]
        readouts = [
            Readout(
                f"{kind.title()}, risk at θ = {theta}",
                np.interp(theta, _THETA, each.risk),
                key=f"{kind} at {theta}",
                decimals=decimals,
            )
            for theta, decimals in ((0, 3), (7, 2))
            for kind, each in curves.items()
        ]
        slider = self.slider("eta", "η", "threshold, in units of σ", np.linspace(0, 3, 31))
        return Picture([slider], [rules, *risks], readouts)


class Prior(Lesson):
    fields: ClassVar[Fields] = {"d": Number(3, -_REACH, _REACH), **knob_fields(alpha=0.9)}
    saves_every_setting = True

    def picture(self) -> Picture:
        d, alpha, beta, lam = self.state["d"], self.state["alpha"], 6, 1
        belief = posterior(d, alpha, beta, lam)
        traces = [
            panels.marker("Your d", d, belief.mean, palette.BIAS, legend=True),
            Trace("ESR", _D, esr_rule(_D, alpha, beta, lam), palette.DENOISED, key="rule", width=3),
        ]
        plots = [
            *panels.posterior_panels(belief, d, alpha, reach=_REACH, top=0.85),
            panels.rule_panel("Every d at once: the rule", _REACH, traces, span=6),
        ]
        readouts = [
            Readout("P(θ = 0 | d)", belief.zero_probability, key="zero", decimals=3),
            Readout("P(θ ≠ 0 | d)", 1 - belief.zero_probability, key="not zero", decimals=3),
            Readout("Mean if θ ≠ 0", belief.slab_mean, key="slab mean", decimals=2),
            Readout("δ(d)", belief.mean, key="mean", decimals=2, color=palette.BIAS),
        ]
        slider = self.slider("d", "d", "observed coefficient", np.linspace(-_REACH, _REACH, 33))
        return Picture([slider, *self.knobs()], plots, readouts)


class Knobs(Lesson):
    fields: ClassVar[Fields] = knob_fields(alpha=0.9, beta=6, lam=1)

    def picture(self) -> Picture:
        alpha, beta = self.state["alpha"], self.state["beta"]
        at_3, ceiling = esr_rule([3, beta], **self.state)
        rule = [
            panels.marker("δ(3)", 3, at_3, palette.BIAS),
            Trace("ESR", _D, esr_rule(_D, **self.state), palette.DENOISED, key="rule", width=3),
            Trace("β", _D[[0, -1]], np.full(2, beta), palette.PRIOR, key="limit", dash="dash"),
        ]
        support = beta * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 61))
        density = epanechnikov_density(support, beta)
        slab = [Trace("Slab", support, density, palette.PRIOR, key="slab", kind="area")]
        risk = panels.risk_traces(odd(_THETA), self.esr_risk(_THETA, 1, **self.state))
        theta = panels.theta_axis(_REACH)
        errors = from_zero("Squared error", 15, risk)
        plots = [
            Panel(
                "prior", "The prior, if θ is not zero", theta, from_zero("Density", 0.4, slab), slab
            ),
            panels.rule_panel("The rule", _REACH, rule),
            Panel("risk", "Its risk, under Gaussian noise of SD 1", theta, errors, risk, span=6),
        ]
        readouts = [
            Readout("Prior P(θ = 0)", alpha, key="spike", decimals=3),
            Readout("δ(3)", at_3, key="at 3", decimals=2, color=palette.BIAS),
            Readout("Largest estimate", ceiling, key="ceiling", decimals=2, color=palette.DENOISED),
        ]
        return Picture(self.knobs(), plots, readouts)
