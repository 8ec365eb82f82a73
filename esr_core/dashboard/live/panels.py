"""The kinds of plot that Explore and the lessons have in common."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from esr_core.dashboard.live.picture import Axis, Panel, Trace
from esr_core.dashboard.live.scene import Sweep
from esr_core.drawing import palette, styles
from esr_core.risk import RiskCurves
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import even
from esr_core.teaching.posterior import Curve, Posterior


def in_unit(title: str, unit: str, *, squared: bool = False) -> str:
    return f"{title} ({unit}{'²' if squared else ''})" if unit else title


def axis_around(title: str, values: FloatArray, *, margin: float = 0.05) -> Axis:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    return Axis(title, low - margin * (high - low), high + margin * (high - low))


def guide(name: str, x: Sequence[float], y: Sequence[float], *, key: str | None = None) -> Trace:
    """A thin line to compare with."""
    return Trace(name, np.array(x), np.array(y), palette.GUIDE, key=key, width=1, dash="dot")


def marker(name: str, x: float, y: float, color: str, *, legend: bool = False) -> Trace:
    """One moving dot."""
    place = np.array([x], float), np.array([y], float)
    return Trace(name, *place, color, key=name, kind="dots", width=11, legend=legend)


def rule_panel(
    title: str, reach: float, traces: Sequence[Trace], *, unit: str = "", span: int = 3
) -> Panel:
    x = Axis(in_unit("Observed coefficient d", unit), -reach, reach)
    y = Axis(in_unit("Estimate δ(d)", unit), -reach, reach)
    untouched = guide("No shrinkage", [-reach, reach], [-reach, reach])
    return Panel(
        "rule", title, x, y, [*traces, replace(untouched, legend=len(traces) < 4)], span=span
    )


def theta_axis(reach: float, unit: str = "") -> Axis:
    return Axis(in_unit("True coefficient θ", unit), -reach, reach)


def risk_parts(curves: RiskCurves) -> Sweep:
    """Curves for θ ≥ 0, continued to both sides."""
    return {
        "bias": even(curves.squared_bias),
        "variance": even(curves.variance),
        "risk": even(curves.risk),
    }


def risk_traces(theta: FloatArray, curves: RiskCurves) -> list[Trace]:
    parts = risk_parts(curves)
    return [
        Trace(x=theta, y=parts["risk"], key="risk", **styles.RISK),
        Trace(x=theta, y=parts["bias"], key="bias", **styles.BIAS),
        Trace(x=theta, y=parts["variance"], key="variance", **styles.VARIANCE),
    ]


def signal_traces(
    x: FloatArray | tuple[float, float],
    noisy: FloatArray,
    truth: FloatArray | None,
    denoised: FloatArray,
    *,
    name: str = "Denoised",
) -> list[Trace]:
    """In the legend's order. The first is drawn on top."""
    grey = palette.translucent(palette.NOISY, 0.55)
    return [
        Trace(name, x, denoised, palette.DENOISED, key="signal"),
        *([] if truth is None else [Trace("Truth", x, truth, palette.TRUTH)]),
        Trace("Original" if truth is None else "Noisy", x, noisy, grey, width=1),
    ]


def posterior_panels(
    belief: Posterior, d: float, alpha: float, *, reach: float, top: float, unit: str = ""
) -> list[Panel]:
    """Whether θ is zero, and where it is if not. `top` is the highest density on show."""

    def bar(name: str, place: float, height: float, color: str) -> Trace:
        x, y = place + np.array([-0.3, 0.3]), np.full(2, height)
        return Trace(name, x, y, color, key=f"{name} bar", kind="area", width=3, legend=False)

    def upright(name: str, place: float, color: str, dash: str) -> Trace:
        return Trace(name, np.full(2, place), np.array([0, top]), color, key=name, dash=dash)

    bars = [
        bar("Prior", 0, alpha, palette.PRIOR),
        bar("Posterior", 1, belief.zero_probability, palette.DENOISED),
    ]
    styles: dict[str, tuple[Curve, str, dict[str, Any]]] = {
        "Prior slab": (belief.prior, palette.PRIOR, {"kind": "area"}),
        "Likelihood": (belief.likelihood, palette.INK, {"dash": "dash", "width": 1.5}),
        "Posterior slab": (belief.slab, palette.DENOISED, {"kind": "area", "width": 2.5}),
    }
    curves = [
        Trace(name, curve.theta, curve.density, color, key=name, **style)
        for name, (curve, color, style) in styles.items()
    ]
    marks = [
        replace(upright("d", d, palette.NOISY, "dot"), legend=False),
        upright("δ(d)", belief.mean, palette.BIAS, "solid"),
    ]
    stages = Axis("Belief", -0.6, 1.6, ticks=[(0, "Prior"), (1, "Posterior")])
    density = Axis(f"Density (per {unit})" if unit else "Density", 0, top)
    return [
        Panel("spike", "Is θ zero?", stages, Axis("P(θ = 0)", 0, 1.04), bars, span=2),
        Panel(
            "slab",
            "If θ is not zero, where is it?",
            theta_axis(reach, unit),
            density,
            curves + marks,
            span=4,
        ),
    ]
