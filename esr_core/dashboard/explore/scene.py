"""Explore's picture: the rule on one level, its risk, and the denoised signal."""

from dataclasses import replace

import numpy as np

from esr_core.arrays import FloatArray
from esr_core.dashboard import palette
from esr_core.dashboard.explore import details, inputs, settings
from esr_core.dashboard.explore.study import KEY_FRAMES, RULE_FRAMES, Overlay, Study
from esr_core.dashboard.live import panels
from esr_core.dashboard.live.links import State
from esr_core.dashboard.live.picture import Axis, Panel, Picture, Readout, Trace
from esr_core.dashboard.live.scene import Scene, Sweep, moving_parts, stack
from esr_core.dashboard.messages import escape_plotly
from esr_core.methods import METHODS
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
        study = self._study()
        overlays = [] if self.rough else study.overlays()
        rule = study.level.rule(study.d)
        plots = [
            _rule_panel(study, rule, overlays),
            _risk_panel(study, rule, overlays, rough=self.rough),
            _signal_panel(study, overlays),
        ]
        readouts = _readouts(study, overlays)
        if self._shows_posterior(study):
            below = details.posterior_picture(study)
            plots += below.panels
            readouts += below.readouts
        captions = {
            "summary": _summary(study, rule),
            "about": _about(study),
            "view-caption": details.caption(study),
        }
        return Picture(inputs.controls(study), plots, readouts, captions, details.is_late(study))

    def late_panels(self) -> list[Panel]:
        return details.late_panels(self._study())

    def sweep(self, name: str) -> Sweep:
        study = self._study()
        frames: Sweep = {}
        if name in settings.KNOBS and settings.has_knobs(self.state):
            frames, stops = _knob_sweep(study, name), study.stops(name, KEY_FRAMES)
        elif name == "d" and self._shows_posterior(study):
            stops = details.d_stops(study)
        else:
            return super().sweep(name)
        if self._shows_posterior(study):
            pictures = (details.posterior_picture(study, **{name: stop}) for stop in stops)
            frames |= stack([moving_parts(picture) for picture in pictures])
        return frames

    def _study(self) -> Study:
        return Study(self.state, self.upload, self.notices)

    def _shows_posterior(self, study: Study) -> bool:
        return self.state["view"] == "posterior" and details.chosen_d(study) is not None


def _knob_sweep(study: Study, name: str) -> Sweep:
    def along(count: int) -> dict[str, FloatArray | float]:
        return {**study.by_hand, name: study.stops(name, count)[:, None]}

    rules = np.atleast_2d(study.tuning.rule(study.j, study.d, along(RULE_FRAMES)))
    curves = rough_risk(study.d, rules, study.theta, sigma=study.sigma, noise=study.state["law"])
    signals = np.atleast_2d(study.tuning.rough_signals(along(KEY_FRAMES)))
    scores = {key: values[:, None] for key, values in _scores(study, signals).items()}
    return {"rule": odd(rules), **panels.risk_parts(curves), "signal": signals, **scores}


def _scores(study: Study, signal: FloatArray) -> Sweep:
    score = study.score(signal)
    if study.sample.truth is None:
        return {"score": score}
    return {"score": score, "gain": gain_db(study.score(study.sample.noisy), score)}


def _readouts(study: Study, overlays: list[Overlay]) -> list[Readout]:
    scores, blue, unit = _scores(study, study.signal), palette.DENOISED, study.sample.unit
    if study.sample.truth is None:
        found = [
            Readout("Noise estimate σ", study.sigma, unit=unit),
            Readout("RMS removed", scores["score"], key="score", unit=unit, color=blue),
        ]
    else:
        found = [
            Readout("Noisy MSE", study.score(study.sample.noisy)),
            Readout("Denoised MSE", scores["score"], key="score", color=blue),
            Readout("Gain", scores["gain"], key="gain", unit="dB", decimals=1, color=blue),
        ]
    return found + [
        Readout(o.name, study.score(o.signal), unit=unit, color=o.color) for o in overlays
    ]


def _rule_panel(study: Study, rule: FloatArray, overlays: list[Overlay]) -> Panel:
    d, label = odd(study.d), METHODS[study.state["method"]].label
    traces = [Trace(label, d, odd(rule), palette.DENOISED, key="rule", width=3)]
    traces += [
        Trace(o.name, d, odd(o.rule), o.color, width=1.5, dash=o.dash)
        for o in overlays
        if o.rule is not None
    ]
    if seen := study.level.before.size:
        some = np.sort(study.level.before)[
            np.linspace(0, seen - 1, min(seen, _MOST_TICKS), dtype=int)
        ]
        height = np.full(some.size, 0.08 * study.reach)
        traces.append(
            Trace("Data", some, height, palette.NOISY, kind="stems", width=1, base=-study.reach)
        )
    unit = escape_plotly(study.sample.unit)
    return panels.rule_panel(f"The rule on level {study.j}", study.reach, traces, unit=unit)


def _risk_panel(study: Study, rule: FloatArray, overlays: list[Overlay], *, rough: bool) -> Panel:
    law, sigma, theta = study.state["law"], study.sigma, odd(study.theta)
    if rough:
        curves = rough_risk(study.d, rule, study.theta, sigma=sigma, noise=law)
    else:
        curves = study.level.risk_curves(study.theta, noise=law, sigma=sigma)
    traces = panels.risk_traces(theta, curves)
    traces += [
        Trace(o.name, theta, even(o.risk), o.color, width=1.5, dash=o.dash)
        for o in overlays
        if o.risk is not None
    ]
    untouched = panels.guide("No shrinkage", [-study.reach, study.reach], [sigma**2] * 2)
    traces.append(replace(untouched, legend=len(traces) == 3))

    # Past the rule's largest output the bias grows without bound, so that part may leave the plot.
    within = study.theta <= max(rule.max() - sigma, 4 * sigma)
    risks = [curves.risk, *(o.risk for o in overlays if o.risk is not None)]
    peak = max(risk[within].max() for risk in risks)
    top = sigma**2 * 2 ** np.ceil(np.log2(max(1.25 * peak / sigma**2, 4)))
    unit = escape_plotly(study.sample.unit)
    y = Axis(panels.in_unit("Squared error", unit, squared=True), 0, top)
    title = f"Its risk under {law.title()} noise, σ = {sigma:.3g}"
    return Panel("risk", title, panels.theta_axis(study.reach, unit), y, traces)


def _signal_panel(study: Study, overlays: list[Overlay]) -> Panel:
    sample = study.sample
    traces = panels.signal_traces(sample.x, sample.noisy, sample.truth, study.signal)
    traces[1:1] = [
        Trace(o.name, sample.x, o.signal, o.color, width=1.2) for o in overlays if o.shows_signal
    ]
    start, step = sample.x
    x = Axis(sample.x_title, start - step, start + step * (sample.noisy.size - 1))
    y = panels.axis_around(panels.in_unit("Amplitude", escape_plotly(sample.unit)), sample.noisy)
    title = sample.name + (": no known truth, so no MSE" if sample.truth is None else "")
    return Panel("signal", title, x, y, traces, span=6)


def _summary(study: Study, rule: FloatArray) -> str:
    if not study.level.parameters:
        return f"Level {study.j} passes unchanged."
    half = halving_point(study.d, rule)
    if half is None:
        return f"Level {study.j}: every d is more than halved."
    if half == 0:
        return f"Level {study.j}: even a small d keeps over half its size."
    return (
        f"Level {study.j}: any d below {half:.3g} ({half / study.sigma:.1f}σ) is more than halved."
    )


def _about(study: Study) -> str:
    """What the sliders do not already say about the method and the values in force."""
    state = study.state
    method = METHODS[state["method"]]
    said = [] if method.name == "esr" else [method.summary]
    if not study.by_hand:
        said += study.tuning.fitted.warnings
    if method.smoother:
        drawn = "The curves show its prior as fitted in this one wavelet; the result uses several."
        return " ".join([*said, drawn])
    numbers = [
        f"{name.replace('_', ' ')} = {value:.3g}"
        for name, value in study.level.parameters.items()
        if isinstance(value, float)
    ]
    if numbers and not settings.has_knobs(state):
        said.append(f"On level {study.j}: {', '.join(numbers)}.")
    return " ".join(said)
