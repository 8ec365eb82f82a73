"""The ESR's sliders and rule, beside the viewer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st

from esr_core.dashboard.components import mount
from esr_core.dashboard.denoise.desk import Desk
from esr_core.dashboard.denoise.knob_moves import (
    KNOB_OPTIONS,
    KNOBS,
    SCOPES,
    moved,
    position,
)
from esr_core.dashboard.denoise.lanes import View
from esr_core.dashboard.denoise.opened import Opened
from esr_core.dashboard.denoise.traces import samples_before
from esr_core.drawing import palette, styles
from esr_core.drawing.figures import add_line, new_figure
from esr_core.drawing.text import escape_plotly
from esr_core.elicitation import fit_esr
from esr_core.methods import METHODS
from esr_core.recordings import Channel, microvolts_per_unit
from esr_core.results import Level
from esr_core.workbench.report import pretty_unit
from esr_core.workbench.settings import Settings
from esr_core.workbench.treatment import Treatment

_KEY = "denoise-knobs"
_STATE = "denoise-knobs-state"
# The finest levels hold little but noise, so their rules are all but flat.
_OPENING_LEVEL = -3


@dataclass
class _State:
    """Levels count from the finest. `formula` is what the sliders were last measured from."""

    level: int = _OPENING_LEVEL
    scope: str = next(iter(SCOPES))
    turn: int = 0
    formula: Mapping[int, Level] | None = None


def has_knobs(settings: Settings) -> bool:
    shrinks = settings.cleaning is None or settings.cleaning.noise
    return shrinks and METHODS[settings.method].fit is fit_esr


def show_knobs(desk: Desk, opened: Opened, view: View) -> None:
    state: _State = st.session_state.setdefault(_STATE, _State())
    settings, channel = desk.settings, opened.recording.channels[view.focus]
    formula, in_force = _levels(opened, settings, view)
    if not formula:
        st.caption("This channel is flat or too short here, so it has no rule to show.")
        return
    state.formula, state.level = formula, max(state.level, min(formula))
    plain, level = formula[state.level], in_force[state.level]
    levels = [[j, _level_name(formula[j], j, channel)] for j in sorted(formula, reverse=True)]
    data = {
        "turn": state.turn,
        "title": f"Rule on {opened.recording.names[view.focus]}",
        "figure": _figure(plain, level, channel),
        "byFormula": not settings.options.keys() & KNOB_OPTIONS,
        "menus": [
            {"name": "level", "label": "Level", "choices": levels, "value": state.level},
            {
                "name": "scope",
                "label": "Move",
                "choices": list(SCOPES.items()),
                "value": state.scope,
            },
        ],
        "sliders": [
            {
                "name": name,
                "symbol": knob.symbol,
                "meaning": knob.meaning,
                "min": knob.lowest,
                "max": knob.highest,
                "step": knob.step,
                "position": position(name, settings.options, plain, level),
                "text": f"{level.parameters[name]:.4g}",
            }
            for name, knob in KNOBS.items()
        ],
    }
    mount("viewer.knobs", key=_KEY, data=data, on_move_change=lambda: _take_move(desk, state))


def _take_move(desk: Desk, state: _State) -> None:
    if not (move := st.session_state[_KEY].get("move")) or not state.formula:
        return
    name, value, options = move["name"], move["value"], desk.by_hand.options
    state.turn, desk.dragging = move["turn"], not move["isFinal"]
    if name == "level":
        state.level = int(value)
    elif name == "scope":
        state.scope = value
    elif name == "reset":
        desk.change(options=_without_knobs(options))
    else:
        desk.change(options=moved(options, name, value, state.scope, state.level, state.formula))


def _without_knobs(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in KNOB_OPTIONS}


def _levels(
    opened: Opened, settings: Settings, view: View
) -> tuple[dict[int, Level], dict[int, Level]]:
    """The shrunk levels of the channel in focus: by the formulas, and as they are."""
    plain = replace(settings, options=_without_knobs(settings.options))
    treatment = opened.remembered("rule", plain, lambda: Treatment(opened.recording, plain))
    sample = int(samples_before(opened.recording.channels[view.focus], view.begin))

    def under(name: str, options: Mapping[str, Any]) -> dict[int, Level]:
        key = plain, view.focus, sample, options
        found = opened.remembered(name, key, lambda: treatment.levels(view.focus, sample, options))
        return {level.j - len(found): level for level in found if level.parameters}

    formula = under("formula", plain.options)
    return formula, formula if settings == plain else under("in force", settings.options)


def _level_name(level: Level, from_finest: int, channel: Channel) -> str:
    if channel.rate is None or channel.rate < 1:
        return f"{level.j}{' (finest)' if from_finest == -1 else ''}"
    top = channel.rate * 2.0**from_finest
    return f"{level.j}: {float(f'{top / 2:.3g}'):g}–{float(f'{top:.3g}'):g} Hz"


def _figure(formula: Level, level: Level, channel: Channel) -> str:
    unit = "µV" if microvolts_per_unit(channel.unit) else pretty_unit(channel.unit)
    reach = 1.3 * max(formula.parameters["beta"], 4 / math.sqrt(formula.parameters["lam"]))
    d = np.linspace(-reach, reach, 201)
    figure = new_figure(x=escape_plotly(f"d ({unit})" if unit else "d"), y="δ(d)")
    add_line(figure, d[[0, -1]], d[[0, -1]], styles.NO_SHRINKAGE)
    if level is not formula:
        add_line(figure, d, formula.rule(d), styles.line("By the formulas", palette.GUIDE, 1.5))
    values = ", ".join(f"{k.symbol} = {level.parameters[name]:.4g}" for name, k in KNOBS.items())
    add_line(figure, d, level.rule(d), styles.line(f"Rule: {values}", palette.DENOISED, 2.5))
    figure.update_xaxes(range=[-reach, reach], fixedrange=True, title_standoff=0)
    figure.update_yaxes(range=[-reach, reach], fixedrange=True, title_standoff=0)
    margin = {"l": 40, "r": 4, "t": 4, "b": 36}
    return figure.update_layout(height=None, showlegend=False, margin=margin).to_json()
