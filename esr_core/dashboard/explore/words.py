"""The sentences on Explore."""

import re

from esr_core.dashboard.explore import settings
from esr_core.dashboard.explore.exploration import Exploration
from esr_core.dashboard.live.links import State
from esr_core.methods import METHODS
from esr_core.support.checks import FloatArray
from esr_core.teaching.curves import halving_point
from esr_core.teaching.knobs import Knob
from esr_core.teaching.sliders import Track, short

_FEW_LEVELS = 3


def summary(shown: Exploration, rule: FloatArray) -> str:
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


def about(shown: Exploration) -> str:
    """What the sliders do not already say about the method and the values in force."""
    method = METHODS[shown.state["method"]]
    if method.name == "esr":
        return ""
    if method.blends_frames:
        drawn = "The curves show its prior as fitted in this one wavelet; the result uses several."
        return f"{method.summary} {drawn}"
    numbers = "" if shown.knobs else _parameters(shown)
    return f"{method.summary} On level {shown.j}: {numbers}." if numbers else method.summary


def advice(shown: Exploration) -> str:
    """The library's warnings, with its keywords as the page names them."""
    said = " ".join(shown.result.warnings)
    for name, label in settings.SIGMAS.items():
        said = said.replace(f'sigma="{name}"', f"the noise estimate “{label}”")
    said = re.sub(r"(?<=\. )the noise", "The noise", said)
    return re.sub(r"\bsigma\b", "σ", said)


def source(track: Track) -> str:
    """Where the value on a slider comes from."""
    knob = track.knob
    if knob.is_one_value:
        said = "set by hand, all levels"
    elif track.j in knob.by_level:
        said = "set by hand, this level"
    elif knob.shift:
        said = _move(knob)
    else:
        said = "the formula on this level" if knob.given else "from the paper's formula, per level"
    if track.j == track.in_view or knob.is_one_value:
        return said
    return f"on level {track.j}: " + ("the paper's formula" if knob.is_formula else said)


def source_when_moved(track: Track) -> str:
    if track.is_absolute:
        return "set by hand, all levels"
    return "set by hand, this level" if track.scope == "level" else "all levels in step"


def in_force(state: State, count: int) -> str:
    """The method and how it is set, in a line."""
    options = settings.fit_options(state)
    parts = [_setting(knob) for knob in settings.knobs(state, count).values()]
    if options["strength"] != 1:
        parts.append(f"σ × {options['strength']:g}")
    if options["sigma"] not in (None, "sd"):
        parts.append(f"σ: {options['sigma']}")
    method = f"{METHODS[state['method']].label}, {state['wavelet']}"
    return f"{method}. {'; '.join(parts)}." if parts else f"{method}."


def export_note(shown: Exploration) -> str:
    """What a saved plot says under its title."""
    numbers = _parameters(shown)
    on_level = f"\nOn level {shown.j}: {numbers}." if numbers else ""
    return in_force(shown.state, len(shown.levels)) + on_level


def _parameters(shown: Exploration) -> str:
    symbols = {name: symbol for name, (symbol, _) in settings.KNOBS.items()}
    digits = 4 if shown.knobs else 3
    return ", ".join(
        f"{symbols.get(name, name.replace('_', ' '))} = {short(name, value, digits):.12g}"
        for name, value in shown.level.parameters.items()
        if isinstance(value, float)
    )


def _move(knob: Knob) -> str:
    if knob.name == "alpha":
        return f"formula's log odds {knob.move:+.2f}".replace("-", "−")
    return f"formula × {knob.move:.4g}"


def _setting(knob: Knob) -> str:
    symbol = settings.KNOBS[knob.name][0]
    if knob.is_one_value:
        return f"{symbol} = {knob.given:g} on all levels"
    rest = _move(knob) if knob.shift else "formula"
    if len(knob.by_level) > _FEW_LEVELS:
        return f"{symbol}: set on {len(knob.by_level)} levels"
    own = "".join(f"{value:.4g} on level {j}, " for j, value in knob.by_level.items())
    return f"{symbol}: {own}{'else ' if own else ''}{rest}"
