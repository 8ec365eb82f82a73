"""The controls of Explore."""

import numpy as np

from esr_core.dashboard.explore.details import chosen_d, d_stops
from esr_core.dashboard.explore.exploration import KEY_FRAMES, Exploration
from esr_core.dashboard.explore.settings import (
    FIELDS,
    KNOBS,
    MAPS,
    RULE_FIELDS,
    SIZES,
    UPLOAD,
    VARIANT_LABELS,
    VIEWS,
    has_knobs,
)
from esr_core.dashboard.live.controls import Box, Button, Choice, Control, Slider, Switch
from esr_core.dashboard.live.links import State, write_link
from esr_core.methods import METHODS
from esr_core.signals import FUNCTIONS
from esr_core.wavelets.transform import WAVELETS

_STRENGTHS = np.geomspace(0.25, 4, KEY_FRAMES)
_FORMULA_BOXES = {"j0": "J₀", "ell": "l", "gamma": "γ", "c": "c", "tau": "τ"}


def controls(shown: Exploration) -> list[Control]:
    state = shown.state
    levels = [(level.j, str(level.j)) for level in shown.levels]
    return [
        *_signal(shown),
        _menu(
            state, "method", "Method", {name: row.label for name, row in METHODS.items()}, "method"
        ),
        *_sliders(shown),
        Choice(
            "level", "Level in view, coarse to fine", shown.j, levels, slot="level", kind="tabs"
        ),
        *(Switch(name, name.title(), state[name]) for name in ("hard", "soft", "adaptive")),
        *_buttons(state),
        *_options(shown),
        Choice("view", "Closer look", state["view"], list(VIEWS.items()), slot="view", kind="tabs"),
        *_for_the_view(shown),
    ]


def _menu(state: State, name: str, label: str, options: dict, slot: str = "options") -> Choice:
    return Choice(name, label, state[name], list(options.items()), slot=slot)


def _signal(shown: Exploration) -> list[Control]:
    state, signals = shown.state, {name: name.title() for name in FUNCTIONS}
    if shown.upload:
        signals[UPLOAD] = shown.upload.name
    found: list[Control] = [_menu(state, "signal", "Signal", signals, "data")]
    if state["signal"] != UPLOAD:
        found += [
            _menu(state, "n", "n", {n: str(n) for n in SIZES}, "data"),
            Box("snr", "SNR", state["snr"], FIELDS["snr"], slot="data"),
            Box("seed", "Seed", state["seed"], FIELDS["seed"], slot="data"),
        ]
    found.append(_menu(state, "wavelet", "Wavelet", {name: name for name in WAVELETS}, "data"))
    return found


def _sliders(shown: Exploration) -> list[Control]:
    state = shown.state
    if not has_knobs(state):
        label = "the noise estimate"
        return [Slider("strength", "×", label, state["strength"], _STRENGTHS, FIELDS["strength"])]
    in_force = {**shown.level.parameters, **shown.by_hand}
    return [
        Slider(
            name,
            symbol,
            meaning,
            in_force.get(name),
            shown.stops(name),
            FIELDS[name],
            by_formula=state[name] is None,
            source="from the paper's formula, per level" if state[name] is None else "set by hand",
            source_when_moved="set by hand",
        )
        for name, (symbol, meaning) in KNOBS.items()
    ]


def _buttons(state: State) -> list[Control]:
    pin = Button("pin", "Pin curves", {"pin": write_link(state, RULE_FIELDS)})
    unpin = Button("pin", "Unpin", {"pin": None})
    kept = ("signal", "boundary") if state["signal"] == UPLOAD else ()
    reset = Button("reset", "Reset", {name: None for name in FIELDS if name not in kept})
    return [unpin if state["pin"] else pin, reset]


def _options(shown: Exploration) -> list[Control]:
    state = shown.state
    found: list[Control] = [
        _menu(state, "law", "Noise in risk curves", {"gaussian": "Gaussian", "laplace": "Laplace"}),
        _menu(state, "boundary", "Boundary", {"periodic": "Periodic", "symmetric": "Symmetric"}),
        _menu(state, "variant", "Test functions", VARIANT_LABELS),
        Box("eta", "Hard and soft threshold η", state["eta"], FIELDS["eta"], hint="universal"),
    ]
    if has_knobs(state):
        estimates = {"sd": "Sample SD", "mad": "MAD"}
        found.append(_menu(state, "sigma", "Noise estimate s", estimates, "formula"))
        found += [
            Box(name, label, state[name], FIELDS[name], slot="formula")
            for name, label in _FORMULA_BOXES.items()
        ]
    return found


def _for_the_view(shown: Exploration) -> list[Control]:
    state = shown.state
    if state["view"] == "posterior" and (d := chosen_d(shown)) is not None:
        stops = d_stops(shown)
        return [Slider("d", "d", "observed coefficient", d, stops, FIELDS["d"], slot="view-inputs")]
    if state["view"] == "map" and has_knobs(state) and shown.sample.truth is not None:
        pairs = {pair: " and ".join(KNOBS[name][0] for name in pair.split("-")) for pair in MAPS}
        return [_menu(state, "map", "Vary", pairs, "view-inputs")]
    return []
