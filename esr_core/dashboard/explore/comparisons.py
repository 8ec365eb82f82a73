"""What is drawn beside the rule in force: pins, thresholding and the adaptive method."""

from dataclasses import dataclass, replace
from functools import partial

from esr_core.dashboard.explore import settings
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.explore.samples import Denoiser, Sample
from esr_core.dashboard.live.links import State, read_link
from esr_core.dashboard.method_styles import method_style
from esr_core.drawing import palette
from esr_core.methods import METHODS
from esr_core.risk import rule_risk
from esr_core.rules import hard_threshold, soft_threshold
from esr_core.support.checks import FloatArray

_THRESHOLDS = {
    "hard": (hard_threshold, palette.HARD, "solid"),
    "soft": (soft_threshold, palette.SOFT, "dashdot"),
}
_PIN_STYLES = (
    (palette.PINNED, "solid"),
    (palette.PRIOR, "solid"),
    (palette.PINNED, "dash"),
    (palette.PRIOR, "dash"),
)


@dataclass(frozen=True)
class Overlay:
    """Something to compare with. Its rule and risk are on the shown's grids, from 0 upward."""

    name: str
    color: str
    dash: str
    score: float
    signal: FloatArray | None
    rule: FloatArray | None = None
    risk: FloatArray | None = None
    # The link parameter that holds it, if it is a pin.
    pin: str = ""


def overlays(shown: Exploration) -> list[Overlay]:
    state, memo = shown.state, shown.sample.memo
    context = (*shown.options.values(), shown.j, state["law"])
    found = []
    for place, pin in enumerate(settings.PINS):
        if link := state[pin]:
            pinned = memo.get((link, *context), partial(_pinned, shown, link))
            name = state[f"{pin}_name"] or pinned.name + (f" {place + 1}" if place else "")
            color, dash = _PIN_STYLES[place]
            found.append(replace(pinned, name=name, color=color, dash=dash, pin=pin))
    for name in _THRESHOLDS:
        if state[name]:
            key = (name, shown.threshold, *context)
            found.append(memo.get(key, partial(_thresholded, shown, name)))
    if state["adaptive"] and state["method"] != "adaptive":
        denoiser = _denoiser({**state, "method": "adaptive", "strength": 1})
        signal, color = denoiser(shown.sample), method_style("adaptive").color
        found.append(Overlay("Adaptive", color, "solid", _score(shown, denoiser, signal), signal))
    return found


def pinned_state(shown: Exploration, link: str) -> State:
    state, _ = read_link(link, settings.RULE_FIELDS)
    return {**state, "j0": min(state["j0"], shown.finest)}


def _denoiser(state: State) -> Denoiser:
    def redo(sample: Sample) -> FloatArray:
        tuning = sample.tuning(**settings.fit_options(state))
        return tuning.signal(settings.knobs(state, len(tuning.fitted.levels)))

    return redo


def _score(shown: Exploration, denoiser: Denoiser, signal: FloatArray | None = None) -> float:
    return float(shown.score(denoiser, signal))


def _pinned(shown: Exploration, link: str) -> Overlay:
    state = pinned_state(shown, link)
    method = "" if state["method"] == shown.state["method"] else METHODS[state["method"]].label
    denoiser = _denoiser(state)
    signal = denoiser(shown.sample)
    pinned = Overlay(f"Pinned {method}".strip(), "", "", _score(shown, denoiser, signal), signal)
    tuning = shown.sample.tuning(**settings.fit_options(state))
    if shown.j >= len(tuning.fitted.levels):
        return pinned
    level = tuning.level(shown.j, settings.knobs(state, len(tuning.fitted.levels)))
    curves = level.risk_curves(shown.theta, noise=shown.state["law"], sigma=shown.sigma)
    return replace(pinned, rule=level.rule(shown.d), risk=curves.risk)


def _thresholded(shown: Exploration, name: str) -> Overlay:
    rule, color, dash = _THRESHOLDS[name]
    eta, options = shown.threshold, settings.fit_options({**shown.state, "method": "esr"})

    def denoiser(sample: Sample) -> FloatArray:
        plain = sample.tuning(**options)
        levels = [level for level in plain.fitted.levels if level.parameters]
        return plain.with_levels({each.j: rule(each.before, eta * each.scale) for each in levels})

    at_eta, law = partial(rule, threshold=eta), shown.state["law"]
    risk = rule_risk(at_eta, shown.theta, sigma=shown.sigma, noise=law, breaks=[eta]).risk
    return Overlay(name.title(), color, dash, _score(shown, denoiser), None, at_eta(shown.d), risk)
