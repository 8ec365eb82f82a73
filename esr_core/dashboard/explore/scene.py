"""Explore's picture: the rule on one level, its risk, and the denoised signal."""

from dataclasses import replace

import numpy as np

from esr_core.dashboard.explore import details, inputs, settings
from esr_core.dashboard.explore.exploration import KEY_FRAMES, RULE_FRAMES, Exploration, Overlay
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.links import State
from esr_core.dashboard.live.picture import Axis, Panel, Picture, Readout, Trace
from esr_core.dashboard.live.scene import Scene, Sweep, moving_parts, stack
from esr_core.drawing import palette
from esr_core.drawing.text import escape_plotly
from esr_core.methods import METHODS
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import even, halving_point, odd, rough_risk
from esr_core.teaching.scores import gain_db

_MOST_TICKS = 128


class Explore(Scene):
    fields = settings.FIELDS

    @classmethod
    def is_quick(cls, state: State) -> bool:
        only_esr = state["method"] == "esr" and "method" not in (state["pin"] or "")
        short = state["signal"] != settings.UPLOAD and state["n"] <= 2048
        return only_esr and short and not state["adaptive"]

    def picture(self) -> Picture:
        shown = self._shown()
        overlays = [] if self.rough else shown.overlays()
        rule = shown.level.rule(shown.d)
        plots = [
            _rule_panel(shown, rule, overlays),
            _risk_panel(shown, rule, overlays, rough=self.rough),
            _signal_panel(shown, overlays),
        ]
        readouts = _readouts(shown, overlays)
        if self._shows_posterior(shown):
            below = details.posterior_picture(shown)
            plots += below.panels
            readouts += below.readouts
        captions = {
            "summary": _summary(shown, rule),
            "about": _about(shown),
            "view-caption": details.caption(shown),
        }
        return Picture(inputs.controls(shown), plots, readouts, captions, details.is_late(shown))

    def late_panels(self) -> list[Panel]:
        return details.late_panels(self._shown())

    def sweep(self, name: str) -> Sweep:
        shown = self._shown()
        frames: Sweep = {}
        if name in settings.KNOBS and settings.has_knobs(self.state):
            frames, stops = _knob_sweep(shown, name), shown.stops(name, KEY_FRAMES)
        elif name == "d" and self._shows_posterior(shown):
            stops = details.d_stops(shown)
        else:
            return super().sweep(name)
        if self._shows_posterior(shown):
            pictures = (details.posterior_picture(shown, **{name: stop}) for stop in stops)
            frames |= stack([moving_parts(picture) for picture in pictures])
        return frames

    def _shown(self) -> Exploration:
        return Exploration(self.state, self.upload, self.notices)

    def _shows_posterior(self, shown: Exploration) -> bool:
        return self.state["view"] == "posterior" and details.chosen_d(shown) is not None


def _knob_sweep(shown: Exploration, name: str) -> Sweep:
    def along(count: int) -> dict[str, FloatArray | float]:
        return {**shown.by_hand, name: shown.stops(name, count)[:, None]}

    rules = np.atleast_2d(shown.tuning.rule(shown.j, shown.d, along(RULE_FRAMES)))
    curves = rough_risk(shown.d, rules, shown.theta, sigma=shown.sigma, noise=shown.state["law"])
    signals = np.atleast_2d(shown.tuning.rough_signals(along(KEY_FRAMES)))
    scores = {key: values[:, None] for key, values in _scores(shown, signals).items()}
    return {"rule": odd(rules), **panels.risk_parts(curves), "signal": signals, **scores}


def _scores(shown: Exploration, signal: FloatArray) -> Sweep:
    score = shown.score(signal)
    if shown.sample.truth is None:
        return {"score": score}
    return {"score": score, "gain": gain_db(shown.score(shown.sample.noisy), score)}


def _readouts(shown: Exploration, overlays: list[Overlay]) -> list[Readout]:
    scores, blue, unit = _scores(shown, shown.signal), palette.DENOISED, shown.sample.unit
    if shown.sample.truth is None:
        found = [
            Readout("Noise estimate σ", shown.sigma, unit=unit),
            Readout("RMS removed", scores["score"], key="score", unit=unit, color=blue),
        ]
    else:
        found = [
            Readout("Noisy MSE", shown.score(shown.sample.noisy)),
            Readout("Denoised MSE", scores["score"], key="score", color=blue),
            Readout("Gain", scores["gain"], key="gain", unit="dB", decimals=1, color=blue),
        ]
    return found + [
        Readout(o.name, shown.score(o.signal), unit=unit, color=o.color) for o in overlays
    ]


def _rule_panel(shown: Exploration, rule: FloatArray, overlays: list[Overlay]) -> Panel:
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


def _risk_panel(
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


def _signal_panel(shown: Exploration, overlays: list[Overlay]) -> Panel:
    sample = shown.sample
    traces = panels.signal_traces(sample.x, sample.noisy, sample.truth, shown.signal)
    traces[1:1] = [
        Trace(o.name, sample.x, o.signal, o.color, width=1.2) for o in overlays if o.shows_signal
    ]
    start, step = sample.x
    x = Axis(sample.x_title, start - step, start + step * (sample.noisy.size - 1))
    y = panels.axis_around(panels.in_unit("Amplitude", escape_plotly(sample.unit)), sample.noisy)
    title = sample.name + (": no known truth, so no MSE" if sample.truth is None else "")
    return Panel("signal", title, x, y, traces, span=6)


def _summary(shown: Exploration, rule: FloatArray) -> str:
    if not shown.level.parameters:
        return f"Level {shown.j} passes unchanged."
    half = halving_point(shown.d, rule)
    if half is None:
        return f"Level {shown.j}: every d is more than halved."
    if half == 0:
        return f"Level {shown.j}: even a small d keeps over half its size."
    return (
        f"Level {shown.j}: any d below {half:.3g} ({half / shown.sigma:.1f}σ) is more than halved."
    )


def _about(shown: Exploration) -> str:
    """What the sliders do not already say about the method and the values in force."""
    state = shown.state
    method = METHODS[state["method"]]
    said = [] if method.name == "esr" else [method.summary]
    if not shown.by_hand:
        said += shown.tuning.fitted.warnings
    if method.blends_frames:
        drawn = "The curves show its prior as fitted in this one wavelet; the result uses several."
        return " ".join([*said, drawn])
    numbers = [
        f"{name.replace('_', ' ')} = {value:.3g}"
        for name, value in shown.level.parameters.items()
        if isinstance(value, float)
    ]
    if numbers and not settings.has_knobs(state):
        said.append(f"On level {shown.j}: {', '.join(numbers)}.")
    return " ".join(said)
